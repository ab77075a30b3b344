"""Put a record's rows on the hourly grid in local standard time."""

from dataclasses import dataclass

import numpy as np

from heliobase.cleaning.issues import IssueLog
from heliobase.cleaning.series import Series, record_series
from heliobase.models.arrays import Floats, Ints, Times
from heliobase.models.sun import equation_of_time, light_between
from heliobase.records import HOURLY_VARIABLES, RADIATION, Clock, Flag, Position, Record, Timing

_HOUR_S = 3600
_MIN_HOUR_COVERED = 0.5 - 1e-9


@dataclass(frozen=True)
class _Overlaps:
    """Each piece of a row that lies in an hour. In an hour, the piece with the largest `share` of it comes last."""

    row: Ints
    hour: Ints
    share: Floats


def to_hours(record: Record, position: Position, log: IssueLog) -> Series:
    """The hours that the record touches, each once and in order."""
    header = record.header
    stamps = record.table["time"].to_numpy().astype("M8[s]")
    local = _local_time(record, stamps, position)
    rows = record_series(local, record.table, HOURLY_VARIABLES, log)
    seconds = local.astype(np.int64)
    pieces = _nearest_hour(seconds) if header.timing is Timing.REPORT else _hours_covered(seconds, header.timing)
    if header.is_typical:
        year = stamps[:1].astype("M8[Y]")
        first, last = np.concatenate((year, year + 1)).astype("M8[h]").astype(np.int64)
        pieces = _Overlaps(pieces.row, first + (pieces.hour - first) % (last - first), pieces.share)
    if len(pieces.row) == len(seconds) and (pieces.share == 1).all() and (np.diff(pieces.hour) > 0).all():
        rows.time = pieces.hour.astype("M8[h]")  # already on the grid, as most files are
        return rows

    order = np.lexsort((-pieces.row, pieces.share, pieces.hour))
    row, share = pieces.row[order], pieces.share[order]
    hour, slot = np.unique(pieces.hour[order], return_inverse=True)
    hours = Series(hour.astype("M8[h]"), {}, {})
    for variable in rows.values:
        values, flags = rows.values[variable][row], rows.flags[variable][row]
        present = ~np.isnan(values)
        chosen, hour_flags = np.full(len(hour), np.nan), np.zeros(len(hour), dtype=np.int8)
        hour_flags[slot[flags == Flag.REJECTED]] = Flag.REJECTED
        chosen[slot[present]], hour_flags[slot[present]] = values[present], flags[present]
        if header.timing is not Timing.REPORT:
            covered = np.bincount(slot[present], share[present], len(hour))
            covered[covered < _MIN_HOUR_COVERED] = np.nan
            if variable in RADIATION or (header.timing is Timing.SAMPLE and variable != "wind_direction_deg"):
                weight = share
                if header.clock is Clock.SOLAR:
                    weight = _share_of_light(variable, stamps, seconds, pieces, position.latitude)[order]
                chosen = (np.bincount(slot[present], (weight * values)[present], len(hour)) / covered).round(3)
            chosen[np.isnan(covered)] = np.nan
            hour_flags[np.isnan(covered) & (hour_flags != Flag.REJECTED)] = Flag.MISSING
        hours.values[variable], hours.flags[variable] = chosen, hour_flags
    for name, labels in rows.labels.items():
        hours.labels[name] = np.zeros(len(hour), dtype=np.int16)
        hours.labels[name][slot] = labels[row]
    return hours


def _local_time(record: Record, stamps: Times, position: Position) -> Times:
    header = record.header
    if header.clock is Clock.SOLAR:
        ahead_s = 60 * equation_of_time(stamps) + 240 * position.longitude - _HOUR_S * position.utc_offset_h
        # Kiribati and the western Aleutians keep the date of the other side of the date line.
        shift_s = -((ahead_s + 43200) % 86400 - 43200)
    else:
        stamp_offset_h = 0.0 if header.clock is Clock.UTC else header.station.utc_offset_h
        shift_s = np.array(0 if stamp_offset_h is None else (position.utc_offset_h - stamp_offset_h) * _HOUR_S)
    local: Times = stamps + np.rint(shift_s).astype("m8[s]")
    return local


def _nearest_hour(seconds: Ints) -> _Overlaps:
    """A report counts for the hour whose start is nearest, and the more the nearer it is."""
    hour = (seconds + _HOUR_S // 2) // _HOUR_S
    return _Overlaps(np.arange(len(seconds)), hour, 1 - np.abs(seconds - hour * _HOUR_S) / _HOUR_S)


def _hours_covered(seconds: Ints, timing: Timing) -> _Overlaps:
    """A row stands for its hour, and a sample for the time around it. Neither reaches more than two hours."""
    length = _HOUR_S if timing is Timing.HOUR else _sample_spacing(seconds)
    start = seconds if timing is Timing.HOUR else seconds - length // 2
    in_first = np.minimum(_HOUR_S - start % _HOUR_S, length)
    share = np.concatenate((in_first, length - in_first)) / _HOUR_S
    pieces = np.flatnonzero(share > 0)
    row = pieces % len(start)
    return _Overlaps(row, start[row] // _HOUR_S + pieces // len(start), share[pieces])


def _share_of_light(variable: str, solar_start: Times, seconds: Ints, pieces: _Overlaps, latitude: float) -> Floats:
    """Split a solar hour's energy as the sun would, so that none is lost and none lands before sunrise."""
    is_second = np.arange(len(pieces.row)) >= len(seconds)
    start = solar_start[pieces.row] + np.where(is_second, np.rint((1 - pieces.share) * _HOUR_S), 0).astype("m8[s]")
    duration, energy = light_between(start, pieces.share, latitude)
    light = duration if variable == "dni_wh_m2" else energy
    in_row = np.bincount(pieces.row, light)[pieces.row]
    shares: Floats = np.divide(light, in_row, out=pieces.share.copy(), where=in_row > 0)
    return shares


def _sample_spacing(seconds: Ints) -> int:
    steps = np.sort(np.diff(np.unique(seconds))).tolist()
    return int(min(steps[len(steps) // 2], _HOUR_S)) if len(steps) else _HOUR_S
