"""SAM's solar water heater, set up as heliobase's two-tank hot-water system. Needs the extra `benchmarks`."""

import math
import tempfile
from pathlib import Path

import numpy as np
from PySAM import Swh

from heliobase.models.simulation.glazing import transmittance_absorptance
from heliobase.models.simulation.kernels import top_loss
from heliobase.models.simulation.systems import Simulation
from heliobase.models.units import KWH_M2_PER_BTU_FT2, M_PER_FT, f_to_c
from heliobase.readers.containers import Unpacker

AREA_FT2 = 60.0
GALLONS_A_DAY = 80.0

_KG_PER_LB = 0.45359237
_W_M2_K = KWH_M2_PER_BTU_FT2 * 1000 * 1.8  # in one Btu/(h ft2 F)
_WATER_J_KG_K = 4182.0


def matched_model(simulation: Simulation, weather_file: Path) -> Swh.Swh:
    """SAM takes a collector's test figures, so ours are those of the simulated collector in one steady state."""
    system, plate, weather = simulation.system, simulation.plate, simulation.weather
    area_m2 = AREA_FT2 * M_PER_FT**2
    loss = top_loss(130.0, float(weather.temp_air_c.mean() * 1.8 + 32), float(weather.wind_speed_m_s.mean()), plate)
    loss += plate.other_loss
    # The exchanger and the piping are in these two figures, so SAM's own are made perfect.
    removal = plate.conductance / (plate.conductance + loss)
    normal, slanted = transmittance_absorptance(
        np.array([1.0, 0.5]), system.glazings, system.glass_transmittance, system.absorptance
    )
    flow_kg_s = system.flow_btu_h_ft2_f * _W_M2_K * area_m2 / _WATER_J_KG_K
    volume_m3 = system.storage_btu_ft2_f * AREA_FT2 * _KG_PER_LB / 1000
    sams_wall_m2 = 2.5 * math.pi * (2 * volume_m3 / math.pi) ** (2 / 3)  # a cylinder twice as high as wide
    draw = np.array(system.draw_profile) / sum(system.draw_profile) * GALLONS_A_DAY * 8.34 * _KG_PER_LB

    model = Swh.default("SolarWaterHeatingNone")
    model.SolarResource.solar_resource_file = str(weather_file)
    model.SWH.assign(
        {
            "area_coll": area_m2,
            "ncoll": 1,
            "tilt": simulation.sunlight.surface.tilt,
            "azimuth": simulation.sunlight.surface.azimuth,
            "albedo": 0.2,
            "sky_model": 0,
            "irrad_mode": 0,
            "FRta": removal * normal,
            "FRUL": removal * loss * _W_M2_K,
            "iam": 1 - slanted / normal,
            "fluid": 0,
            "test_fluid": 0,
            "mdot": flow_kg_s,
            "test_flow": flow_kg_s,
            "hx_eff": 1,
            "pipe_length": 1e-3,
            "pump_power": 1e-3,
            "V_tank": volume_m3,
            "tank_h2d_ratio": 2,
            "U_tank": system.tank_insulation_btu_h_ft2_f * _W_M2_K * 0.5 * area_m2 / sams_wall_m2,
            "T_room": f_to_c(system.room_temp_f),
            "T_set": f_to_c(system.hot_water_temp_f),
            "T_tank_max": f_to_c(system.max_storage_temp_f),
            "scaled_draw": np.tile(draw + 1e-6, 365).tolist(),  # an hour with no draw at all makes its tank NaN
            "use_custom_mains": 1,
            "custom_mains": weather.mains_temp_c[weather.month].tolist(),
        }
    )
    return model


def sam_solar_fraction(simulation: Simulation, tmy3: Path) -> float:
    with tempfile.TemporaryDirectory() as folder:
        model = matched_model(simulation, unpacked(tmy3, Path(folder)))
        model.execute()
        return 1 - model.Outputs.annual_Q_aux / model.Outputs.annual_Q_auxonly


def unpacked(tmy3: Path, folder: Path) -> Path:
    """SAM reads no gzip, and goes by a file's extension."""
    ((_, content),) = Unpacker().members(tmy3.read_bytes())
    (folder / "weather.csv").write_bytes(content)
    return folder / "weather.csv"
