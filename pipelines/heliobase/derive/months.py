"""Sums by calendar month, scaled for what is missing, and their long-term means."""

from dataclasses import dataclass

import numpy as np

from heliobase.models.arrays import Floats, Mask, Times


@dataclass(frozen=True)
class MonthlySums:
    """`sums` has one value for each month of the record along its last axis, NaN where the month does not count."""

    sums: Floats
    coverage: Floats

    @property
    def counts(self) -> Mask:
        counts: Mask = ~np.isnan(self.sums).reshape(-1, len(self.coverage))[0]
        return counts

    @property
    def years_counted(self) -> Floats:
        years: Floats = self.counts.reshape(-1, 12).sum(axis=0).astype(float)
        return years


class Months:
    """The months of whole calendar years, given the date of each of their days."""

    def __init__(self, dates: Times, min_coverage: float) -> None:
        months, self._first_days, self.days = np.unique(dates.astype("M8[M]"), return_index=True, return_counts=True)
        self.year = months.astype(int) // 12 + 1970
        self.month = months.astype(int) % 12 + 1
        self._min_coverage = min_coverage

    def sum(self, values: Floats, weights: Floats | None = None) -> MonthlySums:
        """Sum daily or hourly `values` along their last axis. A gap is worth its share of the month's `weights`."""
        starts = self._first_days * (values.shape[-1] // self.days.sum())
        present = np.asarray(~np.isnan(values.reshape(-1, values.shape[-1])).any(axis=0))
        weights = np.ones(len(present)) if weights is None else weights
        coverage = np.add.reduceat(weights * present, starts) / np.add.reduceat(weights, starts)
        sums = np.add.reduceat(values if present.all() else np.where(present, values, 0), starts, axis=-1)
        return MonthlySums(sums / np.where(coverage >= self._min_coverage, coverage, np.nan), coverage)


def long_term_mean(monthly: Floats) -> Floats:
    """The mean of each calendar month over the years in which it counts."""
    by_year = monthly.reshape(*monthly.shape[:-1], -1, 12)
    years = (~np.isnan(by_year)).sum(axis=-2)
    means: Floats = np.nansum(by_year, axis=-2) / np.where(years > 0, years, np.nan)
    return means
