"""The diffuse part of an hour's global radiation."""

import numpy as np

from heliobase.models.arrays import Floats


def erbs_diffuse(ghi: Floats, ghi_extra: Floats) -> Floats:
    """Diffuse horizontal radiation, in the unit of `ghi`, from the clearness index k = ghi / ghi_extra.

    dhi / ghi = 1 - 0.09 k                                               for k <= 0.22
                0.9511 - 0.1604 k + 4.388 k^2 - 16.638 k^3 + 12.336 k^4  for k <= 0.8
                0.165                                                    above

    `ghi_extra` must be positive. Fitted to hourly data from 31 to 42 degrees north.

    Reference: Erbs, Klein and Duffie (1982), Solar Energy 28(4), 293-302.
    """
    k = np.clip(ghi / ghi_extra, 0, 1)
    partly_cloudy = 0.9511 + k * (-0.1604 + k * (4.388 + k * (-16.638 + k * 12.336)))
    return ghi * np.where(k <= 0.22, 1 - 0.09 * k, np.where(k <= 0.8, partly_cloudy, 0.165))
