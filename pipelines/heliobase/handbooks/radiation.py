"""Radiation columns for both periods, since some books print a mean day and others a month's total."""

from heliobase.handbooks.printed import Record
from heliobase.models.calendar import DAYS_IN_MONTH


def from_daily_mean(quantity: str, month: int, btu_ft2: float | None) -> Record:
    total = None if btu_ft2 is None else round(btu_ft2 * int(DAYS_IN_MONTH[month - 1]), 1)
    return {f"{quantity}_btu_ft2_day": btu_ft2, f"{quantity}_btu_ft2_month": total}


def from_monthly_total(quantity: str, month: int, btu_ft2: float | None) -> Record:
    mean = None if btu_ft2 is None else btu_ft2 / int(DAYS_IN_MONTH[month - 1])
    return {f"{quantity}_btu_ft2_day": mean, f"{quantity}_btu_ft2_month": btu_ft2}
