"""The hourly loops, compiled. They are in one file because Numba's cache does not notice changes in another.

Energies are Btu/ft2 of collector, temperatures F, and the step is one hour. Each loop returns a row of TERMS for
each month, and starts with cold storage. tests/support/reference.py spells out the same equations plainly.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numba import njit

from heliobase.models.arrays import Floats, Ints

TERMS = ("absorbed", "collector_loss", "collected", "storage_loss", "stored", "demand", "auxiliary")
WARM_UP = 12  # the month of hours that only bring storage to its usual state

_STEFAN_BOLTZMANN = 5.670374e-8
_W_M2_K_PER_BTU_H_FT2_F = 5.678263
_GLASS_EMITTANCE = 0.88

_Function = TypeVar("_Function", bound=Callable[..., object])


# Reordered arithmetic shortens the chain from one hour's temperatures to the next. Infinities stay legal.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"arcp", "contract", "reassoc", "nsz"}}


def _compiled(function: _Function) -> _Function:
    try:
        return cast(_Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # nowhere to keep the cache, as in a read-only container
        return cast(_Function, njit(**_OPTIONS)(function))


def _inlined(function: _Function) -> _Function:
    """For a helper that takes arrays: a real call would count references to each, every hour."""
    return cast(_Function, njit(inline="always", **_OPTIONS)(function))


class Exposure(NamedTuple):
    """What a collector meets, hour by hour. `month` counts from 0, or is WARM_UP."""

    absorbed: Floats
    air: Floats
    wind_m_s: Floats
    month: Ints


class Plate(NamedTuple):
    """`other_loss` is through the back and the piping. `conductance` is from the plate to what it heats."""

    glazings: float
    emittance: float
    tilt: float
    other_loss: float
    capacity: float
    conductance: float


@_compiled
def top_loss(plate_f: float, air_f: float, wind_m_s: float, plate: Plate) -> float:
    """Klein's 1974 correlation, in Btu/(h ft2 F). Reference: CERL Technical Report E-91, equation C13."""
    n, hot, cold = plate.glazings, (plate_f + 459.67) / 1.8, (air_f + 459.67) / 1.8
    # Fitted up to 10 m/s; past that, f turns upward and a gale would insulate.
    wind = 5.7 + 3.8 * min(wind_m_s, 10.0)
    f = (1 - 0.04 * wind + 0.0005 * wind * wind) * (1 + 0.091 * n)
    c = 365.9 * (1 - 0.00883 * plate.tilt + 0.0001298 * plate.tilt * plate.tilt)
    between_panes = c / hot * (max(hot - cold, 0.1) / (n + f)) ** 0.33
    convection = between_panes * wind / (n * wind + between_panes)
    emittances = 1 / (plate.emittance + 0.05 * n * (1 - plate.emittance)) + (2 * n + f - 1) / _GLASS_EMITTANCE - n
    radiation = _STEFAN_BOLTZMANN * (hot + cold) * (hot * hot + cold * cold) / emittances
    return float(convection + radiation) / _W_M2_K_PER_BTU_H_FT2_F


@_inlined
def _heat_plate(
    exposure: Exposure, hour: int, plate: Plate, temp: float, loss: float, sink: float
) -> tuple[float, float]:
    """The loss coefficient, and where the plate would end the hour with nothing drawn from it.

    The coefficient is taken at the plate's last temperature, or halfway to the sink's while it warms to
    that. In the dark the last one serves.
    """
    absorbed, air = exposure.absorbed[hour], exposure.air[hour]
    if absorbed > 0:
        loss = top_loss(max(temp, (temp + sink) / 2), air, exposure.wind_m_s[hour], plate) + plate.other_loss
    return loss, (plate.capacity * temp + absorbed + loss * air) / (plate.capacity + loss)


@_compiled
def _gain(plate: Plate, loss: float, idle: float, sink: float, storage: float) -> float:
    """Heat from the plate to a sink, which meanwhile warms by half of what it gains."""
    return max(0.0, idle - sink) / (1 / (plate.capacity + loss) + 1 / plate.conductance + 0.5 / storage)


@_inlined
def _book_collector(
    months: Floats, exposure: Exposure, hour: int, plate: Plate, loss: float, before: float, after: float, gain: float
) -> None:
    month = exposure.month[hour]
    months[month, 0] += exposure.absorbed[hour]
    months[month, 1] += loss * (after - exposure.air[hour]) + plate.capacity * (after - before)
    months[month, 2] += gain


@_compiled
def liquid(
    exposure: Exposure,
    plate: Plate,
    storage: float,
    limit: float,
    tank_loss: float,
    room: float,
    ua: float,
    coil: float,
) -> Floats:
    """`ua` is the building's loss and `coil` what the coil gives, for each degree between room and air or tank."""
    months = np.zeros((WARM_UP + 1, len(TERMS)))
    # Over an hour the tank cools towards the room, so neither can take it below that.
    coil = storage * (1 - math.exp(-coil / storage))
    tank_loss = storage * (1 - math.exp(-tank_loss / storage))
    temp, loss, tank = exposure.air[0], 1.0, room
    for hour in range(len(exposure.air)):
        month, start = exposure.month[hour], tank
        load = ua * max(0.0, room - exposure.air[hour])
        drawn_down = tank - 0.5 * min(load, coil * (tank - room)) / storage  # by the middle of the hour
        loss, idle = _heat_plate(exposure, hour, plate, temp, loss, tank)
        gain = min(_gain(plate, loss, idle, drawn_down, storage), storage * (limit - tank))
        before, temp = temp, idle - gain / (plate.capacity + loss)
        _book_collector(months, exposure, hour, plate, loss, before, temp, gain)
        tank += gain / storage

        lost = tank_loss * (tank - room)
        tank -= lost / storage
        delivered = min(load, coil * (tank - room))
        tank -= delivered / storage
        months[month, 3] += lost
        months[month, 4] += storage * (tank - start)
        months[month, 5] += load
        months[month, 6] += load - delivered
    return months[:WARM_UP]


@_compiled
def air(
    exposure: Exposure, plate: Plate, storage: float, zones: int, flow: float, room: float, ua: float, supply: float
) -> Floats:
    """`flow` and `supply` are the air's heat capacity rates through the collector and through the house."""
    months = np.zeros((WARM_UP + 1, len(TERMS)))
    bed, zone = np.full(zones, room), storage / zones  # the hot end first
    temp, loss, held = exposure.air[0], 1.0, room * zones
    for hour in range(len(exposure.air)):
        month = exposure.month[hour]
        load = ua * max(0.0, room - exposure.air[hour])
        loss, idle = _heat_plate(exposure, hour, plate, temp, loss, room)

        # The collector heats the house for as much of the hour as that takes, and the bed for the rest.
        gain = _gain(plate, loss, idle, room, math.inf)
        if gain > load:
            charging = 1 - load / gain
            spare = _gain(plate, loss, idle, room + charging * (bed[-1] - room), math.inf) - load
            gain = load + _charge(bed, zone, flow * charging, spare, idle)
        before, temp = temp, idle - gain / (plate.capacity + loss)
        _book_collector(months, exposure, hour, plate, loss, before, temp, gain)

        unmet = max(0.0, load - gain)
        if unmet > 0:
            unmet -= _discharge(bed, zone, supply * unmet / load, room, unmet)
        before, held = held, bed.sum()
        months[month, 4] += zone * (held - before)
        months[month, 5] += load
        months[month, 6] += unmet
    return months[:WARM_UP]


@_inlined
def _charge(bed: Floats, zone: float, flow: float, heat: float, idle: float) -> float:
    """Air leaves the cold end, takes up `heat`, and enters the hot end. It leaves each zone as warm as the rock.

    As the cold end warms towards `idle` the air takes up less, or a small bed would get hotter than the plate.
    """
    taken, lead = 0.0, idle - bed[-1]
    if heat > 0 and lead > 0:
        steps = math.ceil(flow / zone)
        moved, first_rise = flow / zone / steps, min(heat / flow, lead)
        for _ in range(steps):
            rise = first_rise * max(0.0, min(1.0, (idle - bed[-1]) / lead))
            entering = bed[-1] + rise
            for index in range(len(bed) - 1, 0, -1):
                bed[index] += moved * (bed[index - 1] - bed[index])
            bed[0] += moved * (entering - bed[0])
            taken += rise * flow / steps
    return taken


@_inlined
def _discharge(bed: Floats, zone: float, flow: float, room: float, wanted: float) -> float:
    """Room air goes through the other way, until the heat is `wanted` or the hour's `flow` is spent."""
    given = 0.0
    while flow > 0 and given < wanted and bed[0] > room + 1e-3:
        step = min(flow, zone)
        heat = step * (bed[0] - room)
        if heat >= wanted - given:
            step, heat, flow = (wanted - given) / (bed[0] - room), wanted - given, 0.0
        moved = step / zone
        for index in range(len(bed) - 1):
            bed[index] += moved * (bed[index + 1] - bed[index])
        bed[-1] += moved * (room - bed[-1])
        given += heat
        flow -= step
    return min(given, wanted)


@_compiled
def hot_water(
    exposure: Exposure,
    plate: Plate,
    storage: float,
    limit: float,
    tank_loss: float,
    room: float,
    draw: Floats,
    mains: Floats,
    hot: float,
    second: float,
    second_loss: float,
) -> Floats:
    """`draw` is pounds an hour, by hour of the day. `second` is the fired tank's capacity, or 0 with one tank.

    The demand is what the fired tank would burn with no sun: the water's heat and that tank's own loss.
    A solar tank that is colder than the mains is bypassed.
    """
    months = np.zeros((WARM_UP + 1, len(TERMS)))
    standby = (second_loss if second > 0 else tank_loss) * (hot - room)
    temp, loss, fired = exposure.air[0], 1.0, hot
    tank = mains.min() if second > 0 else hot
    for hour in range(len(exposure.air)):
        month = exposure.month[hour]
        cold = mains[month]
        start = storage * tank + second * fired
        loss, idle = _heat_plate(exposure, hour, plate, temp, loss, tank)
        gain = min(_gain(plate, loss, idle, tank, storage), storage * (limit - tank))
        before, temp = temp, idle - gain / (plate.capacity + loss)
        _book_collector(months, exposure, hour, plate, loss, before, temp, gain)
        lost = tank_loss * (tank - room)
        if second > 0:  # warming the mains with the room's heat, or cooling them, would not be the sun's doing
            lost = max(0.0, min(lost, storage * (tank - cold)))
        tank += (gain - lost) / storage

        # Water hotter than wanted is tempered with cold, so the same heat is drawn in less of it.
        load = draw[hour % 24] * (hot - cold)
        if second > 0:
            auxiliary, steps = 0.0, max(1, math.ceil(4 * draw[hour % 24] / second))  # a quarter of the tank at most
            for _ in range(steps):
                pounds = load / steps / (fired - cold)
                preheat = storage * max(0.0, tank - cold) * (1 - math.exp(-pounds / storage))
                tank -= preheat / storage
                fired_lost = second_loss * (fired - room) / steps
                fired += (preheat - load / steps - fired_lost) / second
                lost += fired_lost
                auxiliary += second * max(0.0, hot - fired)
                fired = max(fired, hot)
        else:
            tank -= load / storage
            auxiliary = storage * max(0.0, hot - tank)
            tank = max(tank, hot)
        months[month, 3] += lost - standby
        months[month, 4] += storage * tank + second * fired - start
        months[month, 5] += load + standby
        months[month, 6] += auxiliary
    return months[:WARM_UP]
