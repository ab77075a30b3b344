"""Weather files for tests, written from pvlib's Greensboro year as pvlib itself reads it."""

from functools import cache
from pathlib import Path

import pandas as pd
from pvlib.iotools import read_tmy3

from support.paths import GREENSBORO_TMY3

GREENSBORO = {"latitude": 36.1, "longitude": -79.95, "zone": -5, "elevation": 273}


@cache
def _greensboro():
    weather, _ = read_tmy3(GREENSBORO_TMY3, map_variables=True)
    columns = ["ghi", "dni", "dhi", "temp_air", "temp_dew", "wind_speed", "wind_direction", "pressure"]
    return weather[columns].assign(source_year=weather["Date (MM/DD/YYYY)"].str[-4:].astype(int))


def greensboro_year(year=2001):
    """8,760 hours, indexed by their start in local standard time. `year` is not a leap year."""
    return _greensboro().set_axis(pd.date_range(f"{year}-01-01", periods=8760, freq="h"))


def sam_csv(path, weather, *, station="", city="", state="", **place):
    """A real year (or years) in SAM's layout, at Greensboro unless `place` says otherwise."""
    place = GREENSBORO | place
    header = pd.DataFrame(
        [["test", station, city, state, "", place["latitude"], place["longitude"], place["zone"], place["elevation"]]],
        columns=[
            "Source",
            "Location ID",
            "City",
            "State",
            "Country",
            "Latitude",
            "Longitude",
            "Time Zone",
            "Elevation",
        ],
    )
    time = weather.index
    names = {"ghi": "GHI", "dni": "DNI", "dhi": "DHI", "temp_air": "Tdry", "temp_dew": "Tdew", "wind_speed": "Wspd"}
    rows = pd.DataFrame({"Year": time.year, "Month": time.month, "Day": time.day, "Hour": time.hour}, index=time)
    rows = rows.join(weather.filter(names).rename(columns=names))
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(header.to_csv(index=False) + rows.to_csv(index=False), encoding="utf-8")
    return path


def southern_year():
    """Greensboro's weather six months on, as at 36 degrees south."""
    weather = greensboro_year()
    return pd.concat([weather.iloc[182 * 24 :], weather.iloc[: 182 * 24]]).set_axis(weather.index)
