"""The 365-day year of the monthly methods."""

import numpy as np

from heliobase.models.arrays import Ints

HOURS_PER_DAY = 24
DAYS_IN_MONTH: Ints = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], dtype=np.int64)

# Klein (1977): the day of the year whose extraterrestrial radiation is nearest its month's mean.
MEAN_DAYS: Ints = np.array([17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344], dtype=np.int64)

DAYS_IN_MONTH.setflags(write=False)
MEAN_DAYS.setflags(write=False)
