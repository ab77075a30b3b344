"""Errata and raw tables as their maintainer edits them, on a copy."""

from pathlib import Path

import numpy as np
import pytest

from heliobase.errors import InputError
from heliobase.handbooks import read_handbooks


def add_erratum(folder: Path, line: str) -> None:
    with (folder / "errata.csv").open("a", encoding="utf-8") as stream:
        stream.write(line + "\n")


def edit(path: Path, old: str, new: str) -> None:
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_a_correction_and_a_doubt_reach_the_climate(folder: Path) -> None:
    add_erratum(folder, "lasl-1976,degree_days,2,jan,1183,1200,A test.")
    add_erratum(folder, "lasl-1976,degree_days,2,feb,962,,A test.")
    page = next(climate for climate in read_handbooks(folder).climates if climate.site_id == "page-az")
    np.testing.assert_array_equal(page.hdd65_f_days[:3], [1200, np.nan, 848])


def test_a_doubted_ratio_is_null_with_a_reason(folder: Path) -> None:
    add_erratum(folder, "lasl-1976,ratios_6_cities,1,air_50,154,,A test.")
    rows = read_handbooks(folder).tables["handbook.load_collector_ratios"]
    (row,) = [row for row in rows if row["lcr_btu_dd_ft2"] is None]
    assert (row["site_id"], row["system"], row["solar_fraction"]) == ("phoenix-az", "air", 0.5)
    assert "in doubt" in str(row["null_reason"])


def test_an_erratum_that_no_longer_matches_is_named(folder: Path) -> None:
    edit(folder / "lasl-1976" / "degree_days.tsv", "531\t268", "531\t288")
    message = r"errata.csv, line 2: .*lasl-1976 degree_days row 22, column may expects '268'.* reads '288'"
    with pytest.raises(InputError, match=message):
        read_handbooks(folder)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("lasl-1976,degree_day,2,jan,1183,1200,A test.", "names no table"),
        ("lasl-1976,degree_days,0,jan,1231,1200,A test.", "names no cell"),
        ("lasl-1976,degree_days,99,jan,1183,1200,A test.", "names no cell"),
        ("lasl-1976,degree_days,2,january,1183,1200,A test.", "names no cell"),
        ("lasl-1976,degree_days,Page,jan,1183,1200,A test.", "is not an erratum"),
        ("lasl-1976,degree_days,2,jan,1183,1200,A test, unquoted.", "is not an erratum"),
        ("lasl-1976,degree_days,2,jan,1183,1200,", "gives no evidence"),
        ("lasl-1976,degree_days,2,jan,1183,many,A test.", "'many' is not a whole number"),
        ("lasl-1976,degree_days,22,may,268,278,A test.", "repeats line 2"),
    ],
)
def test_a_faulty_erratum_is_refused(folder: Path, line: str, message: str) -> None:
    add_erratum(folder, line)
    with pytest.raises(InputError, match=rf"errata.csv, line \d+: .*{message}"):
        read_handbooks(folder)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ("2. Miami\tW\t7x", "'7x' is not a number"),
        ("2. Maimi\tW\t70", "'Maimi' is not in the gazetteer"),
        ("2. Portland\tW\t70", "could be portland-me or portland-or"),
        ("2. Miami\tW", "13 cells and the header 14"),
    ],
)
def test_an_unreadable_row_is_refused_by_file_and_line(folder: Path, new: str, message: str) -> None:
    edit(folder / "csu-1978" / "table_8_3.tsv", "2. Miami\tW\t70", new)
    with pytest.raises(InputError, match=f"table_8_3.tsv, line 3: .*{message}"):
        read_handbooks(folder)
