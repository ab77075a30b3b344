"""Put records on the hourly grid in local standard time, and merge them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from heliobase.cleaning.hours import Hours
from heliobase.models.arrays import Floats, Ints
from heliobase.records import HOURLY_VARIABLES, Clock, Flag, Record, Timing, flag_column

_HOUR_S = 3600
_MIN_HOUR_COVERED = 0.5


@dataclass(frozen=True)
class _Gridded:
    """One record by the hour. `hour` counts from 1970."""

    hour: Ints
    values: dict[str, Floats]
    flags: dict[str, NDArray[np.int8]]
    source_year: NDArray[np.int16] | None


def to_grid(records: Sequence[Record], utc_offset_h: float) -> Hours:
    """Where records overlap, the one with more hours wins and the others fill its holes.

    Between equals the later in `records` wins, so the caller must give them in an order of their own.
    """
    gridded = sorted((_by_hour(record, utc_offset_h) for record in records), key=lambda part: len(part.hour))
    days = np.unique(np.concatenate([part.hour for part in gridded]) // 24)
    hours = Hours.empty((np.unique(days.astype("M8[D]").astype("M8[Y]")).astype(int) + 1970).tolist())
    grid = hours.time_start.astype(np.int64)
    for part in gridded:
        position = np.searchsorted(grid, part.hour)
        for variable, values in part.values.items():
            present = ~np.isnan(values)
            hours.values[variable][position[present]] = values[present]
            hours.flags[variable][position[present]] = part.flags[variable][present]
        if part.source_year is not None:
            hours.source_year[position] = part.source_year
    return hours


def _by_hour(record: Record, utc_offset_h: float) -> _Gridded:
    """Each row stands for a stretch of time; an hour is the mean of the rows that cover it, by their shares."""
    header, table = record.header, record.table
    stamp_offset_h = 0.0 if header.clock is Clock.UTC else header.station.utc_offset_h
    shift_s = 0 if stamp_offset_h is None else round((utc_offset_h - stamp_offset_h) * _HOUR_S)
    stamps = table["time"].to_numpy().astype("M8[s]").astype(np.int64)
    seconds = stamps + shift_s
    length = _HOUR_S if header.timing is Timing.HOUR else _sample_spacing(seconds)
    start = seconds if header.timing is Timing.HOUR else seconds - length // 2

    first_share = np.minimum(_HOUR_S - start % _HOUR_S, length) / _HOUR_S
    share = np.concatenate((first_share, length / _HOUR_S - first_share))
    overlaps = np.flatnonzero(share > 0)
    row, share = overlaps % len(start), share[overlaps]
    hour = start[row] // _HOUR_S + overlaps // len(start)
    if header.is_typical:
        year = stamps[:1].astype("M8[s]").astype("M8[Y]")
        first, last = np.concatenate((year, year + 1)).astype("M8[h]").astype(np.int64)
        hour = first + (hour - first) % (last - first)

    # Within an hour the row with the largest share comes last, so that its flag is the one left standing.
    order = np.lexsort((share, hour))
    row, share, hour = row[order], share[order], hour[order]
    hours, slot = np.unique(hour, return_inverse=True)
    values, flags = {}, {}
    for variable in (name for name in HOURLY_VARIABLES if name in table.column_names):
        row_values, row_flags = table[variable].to_numpy()[row], table[flag_column(variable)].to_numpy()[row]
        values[variable], flags[variable] = _mean_by_hour(variable, slot, share, row_values, row_flags)
    has_value = np.any([~np.isnan(value) for value in values.values()], axis=0) | (np.bincount(slot, share) >= 1)
    if not has_value.any():  # a record of a few minutes still needs a year to lie in
        has_value[0] = True

    source_year = None
    if header.is_typical:
        source_year = np.zeros(len(hours), dtype=np.int16)
        source_year[slot] = table["source_year"].to_numpy()[row]
        source_year = source_year[has_value]
    return _Gridded(
        hours[has_value],
        {variable: value[has_value] for variable, value in values.items()},
        {variable: flag[has_value] for variable, flag in flags.items()},
        source_year,
    )


def _mean_by_hour(
    variable: str, slot: Ints, share: Floats, values: Floats, flags: NDArray[np.int8]
) -> tuple[Floats, NDArray[np.int8]]:
    count = int(slot[-1]) + 1
    usable = ~np.isnan(values) & (flags != Flag.REJECTED)
    if count == len(slot):
        return np.where(usable & (share >= _MIN_HOUR_COVERED), values, np.nan), flags
    slot, share, values = slot[usable], share[usable], values[usable]
    covered = np.bincount(slot, share, count)
    means, hour_flags = np.full(count, np.nan), np.zeros(count, dtype=np.int8)
    hour_flags[slot] = flags[usable]
    if variable == "wind_direction_deg":  # the mean of 350 and 10 is not 180
        means[slot] = values
    else:
        np.divide(np.bincount(slot, share * values, count), covered, out=means, where=covered > 0)
    return np.where(covered >= _MIN_HOUR_COVERED - 1e-9, means.round(3), np.nan), hour_flags


def _sample_spacing(seconds: Ints) -> int:
    steps = np.sort(np.diff(np.unique(seconds))).tolist()
    return int(min(steps[len(steps) // 2], _HOUR_S)) if len(steps) else _HOUR_S
