"""The climate of a dataset from its days, and the tables by day and by month of the record."""

from dataclasses import dataclass

import numpy as np

from heliobase.derive.climate import Climate, Columns
from heliobase.derive.months import MonthlySums, Months, long_term_mean
from heliobase.models.arrays import Floats, Mask, Times


@dataclass(frozen=True)
class Days:
    """Every day of each calendar year that has data. `in_record` marks those to publish."""

    date: Times
    in_record: Mask
    temp_max_c: Floats
    temp_min_c: Floats
    temp_air_c: Floats
    ghi_kwh_m2: Floats
    hdd65_f_days: Floats
    cdd65_f_days: Floats
    load_hdd_f_days: Floats


def summarise_days(
    days: Days, months: Months, ghi_kwh_m2: MonthlySums, latitude: float, albedo: Floats
) -> tuple[Climate, dict[str, Columns]]:
    temperature = months.sum(days.temp_air_c)
    monthly = {
        "ghi_kwh_m2_day": ghi_kwh_m2.sums / months.days,
        "temp_air_c": temperature.sums / months.days,
        "hdd65_f_days": months.sum(days.hdd65_f_days).sums,
        "cdd65_f_days": months.sum(days.cdd65_f_days).sums,
    }
    in_record = months.sum(days.in_record.astype(float)).sums > 0
    counts = temperature.counts | ghi_kwh_m2.counts
    climate = Climate(
        latitude=latitude,
        albedo=albedo,
        ghi_kwh_m2_day=long_term_mean(monthly["ghi_kwh_m2_day"]),
        temp_air_c=long_term_mean(monthly["temp_air_c"]),
        hdd65_f_days=long_term_mean(monthly["hdd65_f_days"]),
        cdd65_f_days=long_term_mean(monthly["cdd65_f_days"]),
        load_hdd_f_days=long_term_mean(months.sum(days.load_hdd_f_days).sums),
        ghi_years=ghi_kwh_m2.years_counted,
        temp_years=temperature.years_counted,
        # A few hours that a change of clock pushed into another year do not make it a year of the record.
        years=tuple(np.unique(months.year[counts if counts.any() else in_record]).tolist()),
    )
    monthly |= {
        "year": months.year,
        "month": months.month,
        "ghi_coverage": ghi_kwh_m2.coverage,
        "temp_coverage": temperature.coverage,
    }
    daily = ("date", "temp_max_c", "temp_min_c", "temp_air_c", "ghi_kwh_m2", "hdd65_f_days", "cdd65_f_days")
    return climate, {
        "daily_weather": {name: getattr(days, name)[days.in_record] for name in daily},
        "monthly_weather": {name: values[in_record] for name, values in monthly.items()},
    }
