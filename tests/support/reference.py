"""The four systems in plain Python, for the compiled kernels to match.

Everything is for one square foot of collector and one hour: heat in Btu, temperatures in F, capacities in Btu/F.
The parts are sized here from the parameters; only the sunlight absorbed is taken as given.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from heliobase.models.relative_areas import WATER_BTU_PER_GALLON_F


@dataclass
class Hour:
    month: int
    of_day: int
    absorbed: float
    outdoors: float
    wind_m_s: float
    mains: float


def klein_top_loss(plate_f, air_f, wind_m_s, panes, emittance, tilt):
    """CERL's equation C13, which is in SI."""
    plate, air = ((temp - 32) * 5 / 9 + 273.15 for temp in (plate_f, air_f))
    h_wind = 5.7 + 3.8 * min(wind_m_s, 10)
    f = (1 - 0.04 * h_wind + 0.0005 * h_wind**2) * (1 + 0.091 * panes)
    c = 365.9 * (1 - 0.00883 * tilt + 0.0001298 * tilt**2)
    h_gap = c / plate * (max(plate - air, 0.1) / (panes + f)) ** 0.33
    convection = 1 / (panes / h_gap + 1 / h_wind)
    radiation = (5.670374e-8 * (plate + air) * (plate**2 + air**2)) / (
        1 / (emittance + 0.05 * panes * (1 - emittance)) + (2 * panes + f - 1) / 0.88 - panes
    )
    return (convection + radiation) / 5.678263


class Collector:
    """A plate at one temperature, stepped backwards in time:

    capacity (end - start) = absorbed - loss_coefficient (end - outdoors) - heat drawn
    """

    def __init__(self, system, tilt, temp, flow, exchanger=None):
        self.system, self.tilt, self.temp = system, tilt, temp
        self.capacity, self.loss_coefficient = system.collector_capacity_btu_ft2_f, 1.0
        usual_loss = self._loss_coefficient(130, 40, 3)
        efficiency_factor = 1 / (1 + usual_loss / system.plate_to_fluid_btu_h_ft2_f)
        removal_factor = flow / usual_loss * (1 - math.exp(-efficiency_factor * usual_loss / flow))
        if exchanger:  # de Winter's penalty
            effectiveness = 1 - math.exp(-exchanger / flow)
            removal_factor /= 1 + removal_factor * usual_loss / flow * (1 / effectiveness - 1)
        self.resistance_to_sink = (1 - removal_factor) / (removal_factor * usual_loss)

    def _loss_coefficient(self, plate, outdoors, wind_m_s):
        system = self.system
        top = klein_top_loss(plate, outdoors, wind_m_s, system.glazings, system.emittance, self.tilt)
        return top + system.back_loss_btu_h_ft2_f + system.piping_loss_btu_h_ft2_f

    def expose(self, hour, sink):
        self.hour = hour
        if hour.absorbed > 0:
            plate = self.temp if self.temp > sink else (self.temp + sink) / 2
            self.loss_coefficient = self._loss_coefficient(plate, hour.outdoors, hour.wind_m_s)

    def temp_after(self, drawn):
        kept = self.capacity * self.temp + self.hour.absorbed + self.loss_coefficient * self.hour.outdoors - drawn
        return kept / (self.capacity + self.loss_coefficient)

    def offer(self, sink, sink_capacity=math.inf):
        """The heat q that flows from the plate, as q leaves it, to the sink, as half of q warms it."""

        def excess(q):
            return (self.temp_after(q) - (sink + q / 2 / sink_capacity)) / self.resistance_to_sink - q

        return max(0, 1000 * excess(0) / (excess(0) - excess(1000)))  # the root of a straight line

    def draw(self, heat):
        self.temp = self.temp_after(heat)
        return {"absorbed": self.hour.absorbed, "collected": heat, "collector_loss": self.hour.absorbed - heat}


@dataclass
class Tank:
    capacity: float
    temp: float
    wall_loss: float

    @property
    def heat(self):
        return self.capacity * self.temp

    def add(self, heat):
        self.temp += heat / self.capacity

    def heat_to_reach(self, temp):
        return self.capacity * (temp - self.temp)

    def cooling(self, conductance, towards):
        """What an hour's exponential decay would take out."""
        return -self.heat_to_reach(towards) * (1 - math.exp(-conductance / self.capacity))

    def fire_to(self, temp):
        burnt = max(0, self.heat_to_reach(temp))
        self.add(burnt)
        return burnt


class RockBed:
    """Zones from the hot end to the cold. Air leaves each as warm as its rock."""

    def __init__(self, capacity, zones, temp):
        self.capacity, self.zone_capacity, self.temps = capacity, capacity / zones, [temp] * zones

    @property
    def heat(self):
        return self.zone_capacity * sum(self.temps)

    def _blow(self, temps, air, inlet):
        upstream = [inlet, *temps[:-1]]
        return [rock + air * (met - rock) / self.zone_capacity for rock, met in zip(temps, upstream, strict=True)]

    def charge(self, air, heat, hottest):
        """The collector closes a fixed share of the gap from its inlet to `hottest`, and adds no more than at first."""
        first_inlet, puffs, before = self.temps[-1], math.ceil(air / self.zone_capacity), self.heat
        if heat <= 0 or hottest <= first_inlet:
            return 0
        effectiveness = min(1, heat / air / (hottest - first_inlet))
        for _ in range(puffs):
            rise = effectiveness * max(0, hottest - max(first_inlet, self.temps[-1]))
            self.temps = self._blow(self.temps, air / puffs, inlet=self.temps[-1] + rise)
        return self.heat - before

    def discharge(self, air, room, wanted):
        given = 0
        while air > 0 and wanted - given > 1e-12 and (warmth := self.temps[0] - room) > 0.001:
            puff = min(air, self.zone_capacity, (wanted - given) / warmth)
            self.temps = self._blow(self.temps[::-1], puff, inlet=room)[::-1]
            air, given = air - puff, given + puff * warmth
        return given


class House:
    def __init__(self, system, ratio, hours):
        self.room, self.loss = system.room_temp_f, ratio / 24
        coldest = min(-2, *(hour.outdoors for hour in hours))
        self.design_load = self.load(coldest if system.design_air_temp_f is None else system.design_air_temp_f)

    def load(self, outdoors):
        return self.loss * max(0, self.room - outdoors)


def liquid_collector(system, tilt, hours):
    return Collector(system, tilt, hours[0].outdoors, system.flow_btu_h_ft2_f, system.exchanger_btu_h_ft2_f)


def liquid(system, tilt, ratio, hours):
    house, collector = House(system, ratio, hours), liquid_collector(system, tilt, hours)
    tank = Tank(system.storage_btu_ft2_f, house.room, system.storage_loss_btu_h_ft2_f)
    coil = house.design_load / (system.design_water_temp_f - house.room)
    for hour in hours:
        before, load = tank.heat, house.load(hour.outdoors)
        collector.expose(hour, tank.temp)
        expected_draw = min(load, tank.cooling(coil, house.room))
        offered = collector.offer(tank.temp - expected_draw / 2 / tank.capacity, tank.capacity)
        flows = collector.draw(min(offered, tank.heat_to_reach(system.max_storage_temp_f)))
        tank.add(flows["collected"])
        tank.add(-(lost := tank.cooling(tank.wall_loss, house.room)))
        tank.add(-(delivered := min(load, tank.cooling(coil, house.room))))
        yield flows | {
            "storage_loss": lost,
            "stored": tank.heat - before,
            "demand": load,
            "auxiliary": load - delivered,
        }


def air(system, tilt, ratio, hours):
    house, collector_air = House(system, ratio, hours), 1.08 * system.flow_cfm_ft2
    collector = Collector(system, tilt, hours[0].outdoors, collector_air)
    bed = RockBed(system.storage_btu_ft2_f, system.bed_zones, house.room)
    house_air = house.design_load / (system.design_supply_temp_f - house.room)
    for hour in hours:
        before, load = bed.heat, house.load(hour.outdoors)
        collector.expose(hour, house.room)
        offered = collector.offer(house.room)
        direct, to_bed, from_bed = min(offered, load), 0, 0
        if offered > load:
            time_on_house, cold_end = load / offered, bed.temps[-1]
            mean_inlet = time_on_house * house.room + (1 - time_on_house) * cold_end
            spare = collector.offer(mean_inlet) - load
            to_bed = bed.charge(collector_air * (1 - time_on_house), spare, hottest=collector.temp_after(0))
        elif offered < load:
            from_bed = bed.discharge(house_air * (1 - direct / load), house.room, load - direct)
        flows = collector.draw(direct + to_bed)
        yield flows | {"stored": bed.heat - before, "demand": load, "auxiliary": load - direct - from_bed}


def _solar_tank(system, temp):
    wall_ft2 = 0.5 * (system.storage_btu_ft2_f / 15) ** (2 / 3)
    return Tank(system.storage_btu_ft2_f, temp, wall_ft2 * system.tank_insulation_btu_h_ft2_f)


def _pounds_drawn(system, gallons, hour):
    return gallons * WATER_BTU_PER_GALLON_F * system.draw_profile[hour.of_day] / sum(system.draw_profile)


def _collect(collector, tank, hour):
    collector.expose(hour, tank.temp)
    room_left = tank.heat_to_reach(collector.system.max_storage_temp_f)
    flows = collector.draw(min(collector.offer(tank.temp, tank.capacity), room_left))
    tank.add(flows["collected"])
    return flows


def dhw_one_tank(system, tilt, gallons, hours):
    hot, room = system.hot_water_temp_f, system.room_temp_f
    collector, tank = liquid_collector(system, tilt, hours), _solar_tank(system, hot)
    standby = tank.cooling(tank.wall_loss, room)
    for hour in hours:
        before, lost = tank.heat, tank.cooling(tank.wall_loss, room)
        flows = _collect(collector, tank, hour)
        load = _pounds_drawn(system, gallons, hour) * (hot - hour.mains)
        tank.add(-lost - load)
        flows |= {"auxiliary": tank.fire_to(hot), "demand": load + standby, "storage_loss": lost - standby}
        yield flows | {"stored": tank.heat - before}


def dhw(system, tilt, gallons, hours):
    hot, room = system.hot_water_temp_f, system.room_temp_f
    collector, solar = liquid_collector(system, tilt, hours), _solar_tank(system, min(hour.mains for hour in hours))
    fired_pounds = gallons * WATER_BTU_PER_GALLON_F * system.second_tank_days
    fired = Tank(fired_pounds, hot, 0.5 * fired_pounds / 15 * system.tank_insulation_btu_h_ft2_f)
    standby = fired.cooling(fired.wall_loss, room)
    for hour in hours:
        before, burnt = solar.heat + fired.heat, 0
        lost = max(0, min(solar.cooling(solar.wall_loss, room), -solar.heat_to_reach(hour.mains)))
        flows = _collect(collector, solar, hour)
        solar.add(-lost)

        pounds = _pounds_drawn(system, gallons, hour)
        load, parts = pounds * (hot - hour.mains), max(1, math.ceil(pounds / (fired.capacity / 4)))
        for _ in range(parts):
            through_tanks = load / parts / (fired.temp - hour.mains)  # the rest is cold water, to temper it
            preheat = max(0, solar.cooling(through_tanks, hour.mains))
            fired_lost = fired.cooling(fired.wall_loss, room) / parts
            solar.add(-preheat)
            fired.add(preheat - load / parts - fired_lost)
            lost, burnt = lost + fired_lost, burnt + fired.fire_to(hot)
        flows |= {"auxiliary": burnt, "demand": load + standby, "storage_loss": lost - standby}
        yield flows | {"stored": solar.heat + fired.heat - before}


def monthly_flows(simulation, ratio):
    """{month: {flow: Btu/ft2}}, after a rehearsal of the last week."""
    weather, system = simulation.weather, simulation.system
    fixed_mains = getattr(system, "mains_temp_f", None)

    def hour_at(index, mains_month):
        mains = fixed_mains or weather.mains_temp_c[mains_month] * 1.8 + 32
        values = (
            simulation.sunlight.absorbed[index],
            weather.temp_air_c[index] * 1.8 + 32,
            weather.wind_speed_m_s[index],
        )
        return Hour(weather.month[index], index % 24, *map(float, (*values, mains)))

    year = [hour_at(index, weather.month[index]) for index in simulation.hours]
    rehearsal = [hour_at(index, year[-1].month) for index in simulation.hours[-7 * 24 :]]
    run = {"liquid": liquid, "air": air, "dhw": dhw, "dhw_one_tank": dhw_one_tank}[simulation.name]
    flows = list(run(system, simulation.sunlight.surface.tilt, ratio, rehearsal + year))
    months = defaultdict(Counter)
    for hour, flow in zip(year, flows[len(rehearsal) :], strict=True):
        months[hour.month].update(flow)
    return months
