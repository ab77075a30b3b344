"""The real tapes, against their EPW twin and against plain slicing and splitting."""

import gzip

import numpy as np
import pandas as pd
import pytest

from heliobase.readers.registry import read_content
from support.tapes import DUMPS, tmy1_as_solmet


def unpacked(path):
    return gzip.decompress(path.read_bytes())


def only_record(data):
    _, reading = read_content("tape", data)
    assert reading.problems == ()
    (record,) = reading.records
    return record.header, record.table.to_pandas()


@pytest.fixture(scope="module")
def denver(weather_dir):
    return unpacked(weather_dir / "tmy1" / "DRYCOLD.TMY.gz")


def test_denver_agrees_with_its_epw_twin(denver, weather_dir):
    header, hours = only_record(denver)
    twin = pd.read_csv(weather_dir / "epw" / "DRYCOLDTMY.epw.gz", skiprows=8, header=None)
    assert (header.source, header.station.wban, header.is_typical) == ("tmy1", "23062", True)
    assert hours.ghi_wh_m2.sum() / 1000 == pytest.approx(1831.8, abs=0.1)
    assert hours.temp_air_c.mean() == pytest.approx(9.706, abs=0.001)
    np.testing.assert_allclose(hours.ghi_wh_m2, twin[13], atol=0.51)
    np.testing.assert_allclose(hours.dni_wh_m2, twin[14], atol=0.51)
    np.testing.assert_allclose(hours[["temp_air_c", "temp_dew_c", "wind_speed_m_s"]], twin[[6, 7, 21]])
    np.testing.assert_allclose(hours.pressure_hpa, twin[9] / 100)
    assert set(hours.ghi_basis) == {1}
    assert "dhi_wh_m2" not in hours


@pytest.mark.parametrize("rewrite", [bytes, tmy1_as_solmet], ids=["tmy1", "solmet"])
def test_denver_in_each_dump(denver, rewrite):
    _, expected = only_record(denver)
    data = rewrite(denver)
    for kind, dump in DUMPS.items():
        header, hours = only_record(dump(data))
        assert header.is_typical, kind
        assert hours.equals(expected), kind


@pytest.mark.parametrize(
    ("name", "city", "dry_bulb_word"),
    [
        ("03928_78.sam", "WICHITA", 15),
        ("14734.DAT", "NEWARK", 7),
        ("23185-84.sam", "RENO", 7),
        ("93814-75.SAM", "COVINGTON", 7),
    ],
)
def test_samson(weather_dir, name, city, dry_bulb_word):
    data = unpacked(weather_dir / "samson" / f"{name}.gz")
    header, hours = only_record(data)
    words = [line.split() for line in data.splitlines()[2:]]
    assert (header.station.name, header.station.wban) == (city, name[:5])
    assert list(hours.temp_air_c) == [float(line[dry_bulb_word]) for line in words]
    assert ("ghi_wh_m2" in hours) == (city == "WICHITA")
    if city == "WICHITA":
        assert list(hours.ghi_wh_m2) == [float(line[7]) for line in words]


@pytest.mark.parametrize("name", ["S1473588.144", "S9381985.MET"])
def test_cd144(weather_dir, name):
    data = unpacked(weather_dir / "cd144" / f"{name}.gz")
    header, hours = only_record(data)
    assert (header.source, header.station.wban) == ("cd144", name[1:6])
    np.testing.assert_allclose(hours.temp_air_c * 1.8 + 32, [int(line[46:49]) for line in data.splitlines()], atol=1e-9)
    cards = b"\n".join(line[:80].ljust(80) for line in data.splitlines())
    assert only_record(DUMPS["ebcdic"](cards))[1].equals(hours)
