"""The text of a weather file in each format, from a frame like `greensboro_year()`.

A frame is indexed by each row's start in local standard time. NaN is written as the format's missing-value code.
"""

import io
import zipfile
from functools import cache, reduce
from operator import add

import numpy as np
import pandas as pd

from heliobase.records import flag_column
from support.years import GREENSBORO, greensboro_year

COLUMNS = {
    "ghi": "ghi_wh_m2",
    "dni": "dni_wh_m2",
    "dhi": "dhi_wh_m2",
    "temp_air": "temp_air_c",
    "temp_dew": "temp_dew_c",
    "wind_speed": "wind_speed_m_s",
    "wind_direction": "wind_direction_deg",
    "pressure": "pressure_hpa",
}


def real_year(year=2019):
    """Greensboro's weather as one calendar year's. A leap day repeats 28 February."""
    weather = greensboro_year()
    time = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")
    if len(time) > len(weather):
        weather = pd.concat([weather.iloc[: 59 * 24], weather.iloc[58 * 24 :]])
    return weather.set_axis(time).assign(source_year=year)


def tmy2(weather):
    def field(values, width, scale=1):
        return (values * scale).round().fillna(10**width - 1).astype(int).astype(str).str.zfill(width)

    time = weather.index.to_series().dt
    parts = [
        " " + field(weather.source_year % 100, 2),
        *(field(part, 2) for part in (time.month, time.day, time.hour + 1)),
        "00000000",
        *(field(weather[name], 4) + "E4" for name in ("ghi", "dni", "dhi")),
        "0000?0" * 4 + "07A703A7",
        *(field(weather[name], 4, 10) + "A7" for name in ("temp_air", "temp_dew")),
        "073A7" + field(weather.pressure, 4) + "A7",
        field(weather.wind_direction, 3) + "A7" + field(weather.wind_speed, 3, 10) + "A7",
        "0161A777777A70999999999013F8062F8000A788E7\n",
    ]
    return " 13723 GREENSBORO             NC  -5 N 36  6 W  79 57   273\n" + "".join(reduce(add, parts))


def tmy3(weather):
    """Only the columns that heliobase reads."""
    time = weather.index.to_series().dt
    month, day, hour = (part.astype(str).str.zfill(2) for part in (time.month, time.day, time.hour + 1))
    rows = {
        "Date (MM/DD/YYYY)": month + "/" + day + "/" + weather.source_year.astype(str),
        "Time (HH:MM)": hour + ":00",
        "GHI (W/m^2)": weather.ghi,
        "GHI source": 1,
        "DNI (W/m^2)": weather.dni,
        "DHI (W/m^2)": weather.dhi,
        "Dry-bulb (C)": weather.temp_air,
        "Dry-bulb source": "A",
        "Dew-point (C)": weather.temp_dew,
        "Pressure (mbar)": weather.pressure,
        "Wdir (degrees)": weather.wind_direction,
        "Wspd (m/s)": weather.wind_speed,
    }
    return '723170,"GREENSBORO PIEDMONT TRIAD INT",NC,-5.0,36.100,-79.950,273\n' + _csv(rows, na_rep="-9900")


def epw(weather, *, edition="TMY3", per_hour=1, city="Greensboro", **place):
    place, time = GREENSBORO | place, weather.index
    header = [
        "LOCATION,{},NC,USA,{},723170,{latitude},{longitude},{zone},{elevation}".format(city, edition, **place),
        "DESIGN CONDITIONS,0",
        "TYPICAL/EXTREME PERIODS,0",
        "GROUND TEMPERATURES,0",
        f"HOLIDAYS/DAYLIGHT SAVINGS,{'Yes' if time.day_of_year.max() == 366 else 'No'},0,0,0",
        "COMMENTS 1,Written for a test; not for design",
        "COMMENTS 2,",
        f"DATA PERIODS,1,{per_hour},Data,Sunday,{time[0].month}/{time[0].day},{time[-1].month}/{time[-1].day}",
    ]
    rows = dict.fromkeys(range(35), 0)
    rows |= enumerate([weather.source_year, time.month, time.day, time.hour + 1, time.minute + 60 // per_hour, "?9"])
    rows |= {6: weather.temp_air.fillna(99.9), 7: weather.temp_dew.fillna(99.9)}
    rows |= {9: (weather.pressure * 100).fillna(999999)}
    rows |= {13: weather.ghi.fillna(9999), 14: weather.dni.fillna(9999), 15: weather.dhi.fillna(9999)}
    rows |= {20: weather.wind_direction.fillna(999), 21: weather.wind_speed.fillna(999)}
    return "\n".join(header) + "\n" + _csv(rows, header=False)


def sam(weather):
    time = weather.index
    rows = {"Year": weather.source_year, "Month": time.month, "Day": time.day, "Hour": time.hour}
    rows |= zip(["GHI", "DNI", "DHI", "Tdry", "Tdew", "Wspd", "Wdir", "Pres"], map(weather.get, COLUMNS), strict=True)
    return (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation\n"
        "TMY3,723170,Greensboro,NC,USA,{latitude},{longitude},{zone},{elevation}\n".format(**GREENSBORO)
    ) + _csv(rows, na_rep="-999")


def nsrdb(samples, *, stamp_zone=None, **place):
    """`samples` is indexed by each sample's instant on the clock of `stamp_zone`, by default the local one."""
    place, time = GREENSBORO | place, samples.index
    rows = {"Year": samples.source_year, "Month": time.month, "Day": time.day, "Hour": time.hour, "Minute": time.minute}
    names = ["GHI", "DNI", "DHI", "Temperature", "Dew Point", "Wind Speed", "Wind Direction", "Pressure"]
    rows |= zip(names, map(samples.get, COLUMNS), strict=True)
    stamp_zone = place["zone"] if stamp_zone is None else stamp_zone
    return (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,Version\n"
        "NSRDB,1000,-,-,-,{latitude},{longitude},{},{elevation},{zone},4.0\n".format(stamp_zone, **place)
    ) + _csv(rows, na_rep="-9999")


def at_half_past(weather):
    return weather.shift(freq="30min")


def in_utc(samples, zone=GREENSBORO["zone"]):
    """The same year as a download in UTC has it: what the change of clock pushes off one end is at the other."""
    return pd.DataFrame(np.roll(samples, -zone, axis=0), samples.index, samples.columns).astype(samples.dtypes)


WRITERS = {
    "tmy2": tmy2,
    "tmy3": tmy3,
    "epw": epw,
    "sam_csv": sam,
    "nsrdb": lambda weather: nsrdb(at_half_past(weather)),
}


@cache
def typical_text(name):
    """Greensboro's typical year in one of `WRITERS`."""
    return WRITERS[name](greensboro_year())


def _csv(columns, **options):
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n", **options)


def assert_same_weather(frame, weather):
    """`frame`, from `read_weather`, has the hours and the values of `weather`."""
    np.testing.assert_array_equal(frame.time_start, weather.index)
    as_read = [frame[name].where(frame[flag_column(name)].isin(["measured", "modelled"])) for name in COLUMNS.values()]
    np.testing.assert_allclose(np.transpose(as_read), weather[list(COLUMNS)], atol=2e-3)


def edit_line(text, line, change):
    lines = text.split("\n")
    lines[line - 1] = change(lines[line - 1])
    return "\n".join(lines)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method, compresslevel=1)
    return buffer.getvalue()
