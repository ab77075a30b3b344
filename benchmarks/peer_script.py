"""What one would write with pvlib and pandas for a TMY3 station: the peer of a whole heliobase build."""

from pathlib import Path

import pandas as pd
from pvlib import iotools, irradiance, solarposition


def summarise(path: Path) -> tuple[pd.DataFrame, pd.Series]:
    weather, station = iotools.read_tmy3(path, coerce_year=2001, map_variables=True)
    weather.index -= pd.Timedelta("30min")
    latitude = station["latitude"]
    sun = solarposition.get_solarposition(weather.index, latitude, station["longitude"], station["altitude"])
    extra = irradiance.get_extra_radiation(weather.index)
    surfaces = [(min(max(latitude + offset, 0), 90), 180) for offset in (-15, 0, 10, 15)]
    surfaces += [(90, azimuth) for azimuth in (180, 90, 270, 0)]
    tilted = {
        (model, *surface): irradiance.get_total_irradiance(
            *surface, sun.apparent_zenith, sun.azimuth, weather.dni, weather.ghi, weather.dhi, extra, model=model
        )
        .poa_global.groupby(weather.index.month)
        .sum()
        for model in ("isotropic", "perez")
        for surface in surfaces
    }
    days = weather.temp_air.resample("D")
    degree_days = (65 - ((days.max() + days.min()) / 2 * 1.8 + 32)).clip(lower=0)
    return pd.DataFrame(tilted), degree_days.resample("MS").sum()
