"""How much of the light on a glazed collector its plate absorbs."""

import numpy as np

from heliobase.models.arrays import Floats

_REFRACTIVE_INDEX = 1.526
# Of light that the plate reflects, the share that one, two or three panes send back to it.
_DIFFUSE_REFLECTANCE = {1: 0.16, 2: 0.24, 3: 0.29}


def transmittance_absorptance(cos_incidence: Floats, glazings: int, transmittance: float, absorptance: float) -> Floats:
    """The share absorbed at each angle, given one pane's `transmittance` at normal incidence.

    tau = (1 - r) / (1 + (2N - 1) r) exp(-N KL / cos refracted);  (tau alpha) = tau alpha / (1 - (1 - alpha) rd)

    r is Fresnel's reflectance for unpolarised light, and KL whatever gives `transmittance`.

    Reference: CERL Technical Report E-91, Appendix C, equation C14.
    """
    reflectance, clear = _pane(cos_incidence, transmittance)
    tau = (1 - reflectance) / (1 + (2 * glazings - 1) * reflectance) * clear**glazings
    absorbed: Floats = tau * absorptance / (1 - (1 - absorptance) * _DIFFUSE_REFLECTANCE[glazings])
    return absorbed


def saved_by_warm_glass(cos_incidence: Floats, glazings: int, transmittance: float, outer_share: float) -> Floats:
    """The share of the light that the panes absorb, and that stays with the plate as heat it does not lose.

    Of a pane's heat, that is the share of the top's thermal resistance that lies outside the pane: `outer_share`
    for the outermost, with the rest spread evenly over the gaps.

    Reference: Duffie and Beckman, Solar Engineering of Thermal Processes, section 6.10.
    """
    reflectance, clear = _pane(cos_incidence, transmittance)
    passed = (1 - reflectance) / (1 + reflectance) * clear
    shares = (passed**pane * (outer_share + (1 - outer_share) * pane / glazings) for pane in range(glazings))
    saved: Floats = (1 - reflectance) * (1 - clear) * sum(shares)
    return saved


def diffuse_incidence(tilt: float) -> Floats:
    """Cosines of the angles at which a beam would pass as sky light and as ground light do.

    Reference: Brandemuehl and Beckman (1980), Solar Energy 24, 511-513.
    """
    sky, ground = 59.7 - 0.1388 * tilt + 0.001497 * tilt**2, 90 - 0.5788 * tilt + 0.002693 * tilt**2
    return np.cos(np.radians([sky, ground]))


def _pane(cos_incidence: Floats, transmittance: float) -> tuple[Floats, Floats]:
    """The reflectance of one surface, and the share of light that is not absorbed on its way through."""
    n = _REFRACTIVE_INDEX
    cos_in = np.clip(cos_incidence, 0, 1)
    cos_out = np.sqrt(1 - (1 - cos_in**2) / n**2)
    across, along = (cos_in - n * cos_out) / (cos_in + n * cos_out), (n * cos_in - cos_out) / (n * cos_in + cos_out)
    reflectance = (across**2 + along**2) / 2
    at_normal = ((n - 1) / (n + 1)) ** 2
    extinction = np.log((1 - at_normal) / (1 + at_normal) / transmittance)
    return reflectance, np.exp(-extinction / cos_out)
