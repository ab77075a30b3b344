"""The climate and the tables of a dataset that has hourly weather."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from heliobase.cleaning.hours import Hours
from heliobase.derive.climate import Climate, Columns, is_whole
from heliobase.derive.from_days import Days, summarise_days
from heliobase.derive.months import Months, long_term_mean
from heliobase.models.arrays import Floats, Mask
from heliobase.models.degree_days import cooling_degree_days, design_temperatures, heating_degree_days
from heliobase.models.sun import Sun
from heliobase.models.surfaces import standard_surfaces
from heliobase.models.transposition import hourly_poa
from heliobase.records import RADIATION, Flag, flag_column
from heliobase.settings import Settings

# With more hours missing than this, a day's maximum or minimum may be among them.
_MIN_HOURS_IN_DAY = 20
# Dark hours weigh next to nothing in a month's coverage, but decide it in the polar night.
_NIGHT_WEIGHT = 1e-6
_FLAG_NAMES = pa.array([flag.name.lower() for flag in Flag])


def summarise_hours(
    hours: Hours, sun: Sun, latitude: float, albedo: Floats, settings: Settings
) -> tuple[Climate, dict[str, Columns]]:
    in_record = hours.in_record()
    days = _days(hours, sun, in_record, settings)
    months = Months(days.date, settings.min_month_coverage)
    # A missing hour is worth its share of the month's radiation above the atmosphere.
    weights = sun.ghi_extra + _NIGHT_WEIGHT
    climate, tables = summarise_days(
        days, months, months.sum(hours.values["ghi_wh_m2"] / 1000, weights), latitude, albedo
    )

    poa = {}
    if climate.ghi_years.any():
        surfaces = standard_surfaces(latitude)
        hourly_albedo = np.repeat(albedo[months.month - 1], months.days * 24)
        ghi, dni, dhi = (hours.values[variable] for variable in RADIATION)
        for model, values in hourly_poa(surfaces, sun, ghi, dni, dhi, hourly_albedo).items():
            means = long_term_mean(months.sum(values, weights).sums / 1000 / months.days)
            poa[model] = {surface.name: mean for surface, mean in zip(surfaces, means, strict=True)}
    climate = replace(climate, poa=poa)
    if is_whole(climate.temp_air_c):
        climate = replace(climate, design_temps_c=_design_temperatures(hours, days, months))
    return climate, tables | {"hourly_weather": hourly_columns(hours, sun, in_record)}


def hourly_columns(hours: Hours, sun: Sun, keep: Mask) -> Columns:
    columns: dict[str, object] = {
        "time_start": hours.time_start[keep].astype("M8[us]"),
        "source_year": hours.source_year[keep],
        "solar_zenith_deg": sun.zenith[keep].round(3),
        "solar_azimuth_deg": sun.azimuth[keep].round(3),
        "ghi_extra_wh_m2": sun.ghi_extra[keep].round(1),
    }
    for variable, values in hours.values.items():
        flags = hours.flags[variable][keep]
        columns[variable] = values[keep]
        columns[flag_column(variable)] = pa.DictionaryArray.from_arrays(flags, _FLAG_NAMES, mask=flags == Flag.MISSING)
    return columns


def _days(hours: Hours, sun: Sun, in_record: Mask, settings: Settings) -> Days:
    temp = hours.values["temp_air_c"].reshape(-1, 24)
    hours_present = (~np.isnan(temp)).sum(axis=1)
    divisor = np.where(hours_present >= _MIN_HOURS_IN_DAY, hours_present, np.nan)
    highest, lowest = (
        np.where(np.isnan(divisor), np.nan, extreme.reduce(temp, axis=1)) for extreme in (np.fmax, np.fmin)
    )
    mean = np.nansum(temp, axis=1) / divisor

    def degree_days(of_temperature: Floats) -> Floats:
        return np.nansum(of_temperature, axis=1) / divisor if of_temperature.ndim == 2 else of_temperature

    basis = {"max_min": (highest + lowest) / 2, "daily_mean": mean, "hourly": temp}[settings.degree_day_method]
    ghi = hours.values["ghi_wh_m2"].reshape(-1, 24)
    lacks_daylight = (np.isnan(ghi) & (sun.ghi_extra.reshape(-1, 24) > 0)).any(axis=1) | np.isnan(ghi).all(axis=1)
    return Days(
        date=hours.time_start[::24].astype("M8[D]"),
        in_record=np.asarray(in_record.reshape(-1, 24).any(axis=1)),
        temp_max_c=highest,
        temp_min_c=lowest,
        temp_air_c=mean,
        ghi_kwh_m2=np.where(lacks_daylight, np.nan, np.nansum(ghi, axis=1) / 1000),
        hdd65_f_days=degree_days(heating_degree_days(basis)),
        cdd65_f_days=degree_days(cooling_degree_days(basis)),
        load_hdd_f_days=degree_days(heating_degree_days(basis, settings.degree_day_base_f)),
    )


def _design_temperatures(hours: Hours, days: Days, months: Months) -> tuple[float, float]:
    """From the months that count, weighted so that a record with more winters than summers is not colder."""
    temperature = months.sum(days.temp_air_c)
    weight = temperature.counts / (temperature.years_counted[months.month - 1] * np.fmax(temperature.coverage, 1e-9))
    return design_temperatures(hours.values["temp_air_c"], np.repeat(weight, months.days * 24))
