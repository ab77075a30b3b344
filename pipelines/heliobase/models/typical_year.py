"""Sandia's choice of typical months (Hall and others 1978), as NREL's TMY2 manual describes it."""

from collections.abc import Mapping

import numpy as np

from heliobase.models.arrays import Floats, Ints, Mask

SHORTLIST = 5
SMOOTHED_HOURS = 6
# variable, what is taken of each day's hours, weight out of 24
INDICES = (
    ("temp_air_c", np.max, 1),
    ("temp_air_c", np.min, 1),
    ("temp_air_c", np.mean, 2),
    ("temp_dew_c", np.max, 1),
    ("temp_dew_c", np.min, 1),
    ("temp_dew_c", np.mean, 2),
    ("wind_speed_m_s", np.max, 2),
    ("wind_speed_m_s", np.mean, 2),
    ("ghi_wh_m2", np.sum, 12),
)

Months = Mapping[str, Floats]
"""One calendar month in each candidate year: for each variable an array of years by days by 24 hours, with NaN gaps."""


def finkelstein_schafer(days: Floats, long_term: Floats) -> float:
    """The mean gap between the two cumulative distributions, taken at each of `days`. NaN is left out."""
    own, whole = (np.sort(values[~np.isnan(values)]) for values in (days, long_term))
    own_share, whole_share = (np.searchsorted(values, own, side="right") / len(values) for values in (own, whole))
    return float(np.abs(own_share - whole_share).mean())


def weighted_sums(months: Months) -> Floats:
    """Each year's weighted statistic. An index counts only if every year has it on half its days, so sums compare."""
    statistics, weights = [], []
    for variable, of_day, weight in INDICES:
        daily = of_day(months[variable], axis=2)
        if (np.isnan(daily).mean(axis=1) <= 0.5).all():
            statistics.append([finkelstein_schafer(days, daily) for days in daily])
            weights.append(weight)
    sums: Floats = np.average(statistics, axis=0, weights=weights)
    return sums


def typical_month(months: Months) -> int:
    """The index of the most typical year. Each needs temperature and radiation on at least half its days.

    Fewer than five years make no shortlist to rank and screen, so the lowest weighted sum wins.
    """
    shortlist = np.argsort(weighted_sums(months), kind="stable")[:SHORTLIST]
    if len(shortlist) < SHORTLIST:
        return int(shortlist[0])
    temp, ghi = months["temp_air_c"].mean(axis=2), months["ghi_wh_m2"].sum(axis=2)
    distance = np.maximum(_off_centre(temp), _off_centre(ghi))
    ranked = shortlist[np.argsort(distance[shortlist], kind="stable")]
    spells = (temp > np.nanpercentile(temp, 67), temp < np.nanpercentile(temp, 33), ghi < np.nanpercentile(ghi, 33))
    # If none passes, argmax gives the first in rank.
    return int(ranked[np.argmax(passes_persistence(np.stack(spells, axis=1)[ranked]))])


def passes_persistence(spells: Mask) -> Mask:
    """From years by kinds of spell by days: all but those with the longest run, the most runs, or no run.

    A run is two days or more. A maximum that every year shares rules none out.
    """
    runs = [np.concatenate([_run_lengths(days) for days in year]) for year in spells]
    count, longest = np.array([(len(lengths), lengths.max(initial=0)) for lengths in runs]).T
    passes: Mask = count > 0
    for measure in (count, longest):
        passes &= (measure < measure.max()) | (measure.min() == measure.max())
    return passes


def smooth_joins(values: Floats, joins: Ints) -> Floats:
    """Spread the step before each index in `joins` over six hours on either side, which keeps the night's shape."""
    smoothed = values.copy()
    step = np.nan_to_num(values[joins] - values[joins - 1])[:, np.newaxis]
    hours = np.arange(SMOOTHED_HOURS)
    share = (SMOOTHED_HOURS - hours) / (2 * SMOOTHED_HOURS + 1)
    smoothed[joins[:, np.newaxis] - 1 - hours] += step * share
    smoothed[joins[:, np.newaxis] + hours] -= step * share
    return smoothed


def _off_centre(daily: Floats) -> Floats:
    """How far each year's mean or median is from the long term's, in the days' standard deviations."""
    gaps = [np.abs(centre(daily, axis=1) - centre(daily)) for centre in (np.nanmean, np.nanmedian)]
    distance: Floats = np.max(gaps, axis=0) / (np.nanstd(daily) or 1)
    return distance


def _run_lengths(days: Mask) -> Ints:
    edges = np.flatnonzero(np.diff(days, prepend=False, append=False))
    lengths = edges[1::2] - edges[::2]
    return lengths[lengths > 1]
