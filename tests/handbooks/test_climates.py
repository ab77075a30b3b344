import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

from heliobase.handbooks import PrintedClimate, load_handbooks

BTU_FT2_PER_KWH_M2 = 316.998
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


MEASURED = "alaska-1981-measured"


def climate_of(site_id: str, *, measured: bool = False) -> PrintedClimate:
    (climate,) = [c for c in load_handbooks().climates if c.site_id == site_id and (c.source == MEASURED) == measured]
    return climate


def test_one_climate_per_dataset() -> None:
    climates = load_handbooks().climates
    assert Counter(climate.source for climate in climates) == {
        "lasl-1976": 18,
        "csu-1978": 1,
        "alaska-1981": 15,
        MEASURED: 5,
    }
    assert [climate.site_id for climate in climates if climate.tilted_kwh_m2_day] == ["denver-co"]
    assert all(path.is_file() for climate in climates for path in climate.files)
    assert all(np.isfinite(climate.hdd65_f_days).all() for climate in climates if climate.source != MEASURED)


def test_lasl_prints_monthly_totals_and_no_temperature() -> None:
    spokane = climate_of("spokane-wa")
    assert spokane.latitude == 48
    assert spokane.ghi_kwh_m2_day[1] == pytest.approx(20867 / 28 / BTU_FT2_PER_KWH_M2, rel=1e-5)
    assert spokane.hdd65_f_days.sum() == 6655
    assert np.isnan(spokane.temp_air_c).all()
    assert {path.stem for path in spokane.files} == {
        "degree_days",
        "horizontal_radiation",
        "ratios_18_cities",
        "errata",
    }


def test_denver_has_tilted_radiation_only() -> None:
    denver = climate_of("denver-co")
    assert np.isnan(denver.ghi_kwh_m2_day).all()
    assert denver.tilted_kwh_m2_day["lat+15"][0] == pytest.approx(1975 / BTU_FT2_PER_KWH_M2, rel=1e-5)
    assert denver.temp_air_c[[0, 6]] == pytest.approx([(212 - 182 - 32) / 1.8, (212 - 139 - 32) / 1.8])
    assert denver.hdd65_f_days.sum() == 6283


def test_alaska_prints_daily_means() -> None:
    fairbanks = climate_of("fairbanks-ak")
    assert fairbanks.latitude == pytest.approx(64 + 49 / 60, abs=0.001)
    assert fairbanks.ghi_kwh_m2_day[6] == pytest.approx(1542.5 / BTU_FT2_PER_KWH_M2, rel=1e-5)
    assert fairbanks.temp_air_c[0] == pytest.approx(-24)


def test_measured_radiation_is_a_climate_of_its_own() -> None:
    matanuska = climate_of("matanuska-ak", measured=True)
    np.testing.assert_allclose(matanuska.ghi_kwh_m2_day[:3] * BTU_FT2_PER_KWH_M2, [119.2, 345, np.nan], rtol=1e-5)
    assert np.isnan(matanuska.temp_air_c).all(), "a daytime mean is not the day's mean"


def test_polar_night_falls_on_the_arctic_sites() -> None:
    dark = {climate.site_id for climate in load_handbooks().climates if climate.ghi_kwh_m2_day[11] == 0}
    assert dark == {"barrow-ak", "bettles-ak", "kotzebue-ak"}


def test_alaskan_degree_days_follow_the_mean_temperature() -> None:
    for climate in load_handbooks().climates:
        if climate.source == "alaska-1981":
            below_65_f = 65 - (climate.temp_air_c * 1.8 + 32)
            np.testing.assert_allclose(climate.hdd65_f_days / DAYS, below_65_f, atol=1.7, err_msg=climate.site_id)


def test_alaska_albedo() -> None:
    expected = [0.6, 0.6, 0.6, 0.4, 0.2, 0.2, 0.2, 0.2, 0.2, 0.4, 0.6, 0.6]
    assert load_handbooks().alaska_albedo.tolist() == expected


def test_cached_arrays_cannot_be_changed() -> None:
    with pytest.raises(ValueError, match="read-only"):
        climate_of("nome-ak").temp_air_c[0] = 0


def test_loading_needs_no_heavy_library() -> None:
    code = "import sys, heliobase.handbooks as h; h.load_handbooks(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "prefect", "pvlib"} & set(modules.split())
