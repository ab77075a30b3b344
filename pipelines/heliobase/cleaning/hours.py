"""A dataset's values on the hourly grid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from heliobase.models.arrays import Floats, Mask, Times
from heliobase.records import HOURLY_VARIABLES


@dataclass
class Hours:
    """Every hour of each calendar year that has data, in local standard time. NaN is missing."""

    time_start: Times
    values: dict[str, Floats]
    flags: dict[str, NDArray[np.int8]]
    source_year: NDArray[np.int16]

    @classmethod
    def empty(cls, years: list[int]) -> "Hours":
        time_start = np.concatenate([np.arange(f"{year}", f"{year + 1}", dtype="M8[h]") for year in years])
        count = len(time_start)
        return cls(
            time_start,
            {variable: np.full(count, np.nan) for variable in HOURLY_VARIABLES},
            {variable: np.zeros(count, dtype=np.int8) for variable in HOURLY_VARIABLES},
            np.concatenate([np.full(_hours_in(year), year, dtype=np.int16) for year in years]),
        )

    def in_record(self) -> Mask:
        """The hours worth publishing: all but the empty ends, and gaps of a year or more."""
        has_data = np.flatnonzero(np.any(list(self.flags.values()), axis=0))
        keep = np.zeros(len(self.time_start), dtype=bool)
        breaks = np.flatnonzero(np.diff(self.time_start[has_data]) > np.timedelta64(365, "D")) + 1
        for stretch in np.split(has_data, breaks) if len(has_data) else ():
            keep[stretch[0] : stretch[-1] + 1] = True
        return keep


def _hours_in(year: int) -> int:
    return int((np.datetime64(f"{year + 1}", "h") - np.datetime64(f"{year}", "h")).astype(int))
