"""The raw files are the scans, cell for cell."""

from pathlib import Path

import pytest

from heliobase.handbooks.books import BOOKS
from heliobase.resources import HANDBOOKS_DIR

SCANS = Path(__file__).resolve().parents[3] / "shared" / "handbooks"

APPENDIX_B_STARTS = (2148, 2168, 2185, 2204, 2223, 2240, 2257, 2278, 2297, 2314, 2333, 2352, 2371, 2388, 2408)
# The first and last line of each stretch of a table in its book's scanned text.
LINES = {
    "lasl-1976/degree_days": [(1764, 1785)],
    "lasl-1976/tilted_radiation": [(1788, 1809)],
    "lasl-1976/horizontal_radiation": [(1814, 1835)],
    "lasl-1976/ratios_18_cities": [(1132, 1153)],
    "lasl-1976/ratios_6_cities": [(1024, 1029)],
    "lasl-1976/energy_delivered": [(342, 363)],
    "lasl-1976/design_years": [(535, 540)],
    "lasl-1976/double_glazing": [(612, 617)],
    "lasl-1976/selective_surface": [(661, 666)],
    "lasl-1976/hot_water_loads": [(1224, 1229)],
    "lasl-1976/hot_water_tilts": [(1253, 1258)],
    "lasl-1976/hot_water_storage": [(1276, 1281)],
    "lasl-1976/fresno_months": [(1548, 1559)],
    "lasl-1976/fresno_years": [(1570, 1582)],
    "cerl-e91/table_1": [(375, 385)],
    "cerl-e91/table_2": [(400, 411)],
    "cerl-e91/table_3": [(573, 576)],
    "alaska-1981-measured/table_2": [(start, start + 2) for start in (299, 303, 307, 311, 315)],
    "alaska-1981/table_1": [(257, 265)],
    "alaska-1981/table_11": [(962, 974)],
    "alaska-1981/table_21": [(1669, 1678)],
    "alaska-1981/table_f1": [(2748, 2751)],
    "alaska-1981/table_f2": [(2757, 2760)],
    "alaska-1981/table_f5": [(2865, 2877)],
    "csu-1978/table_8_3": [(591, 604)],
    "csu-1978/table_8_5": [(803, 887), (893, 977)],
    "csu-1978/denver_load": [(321, 333)],
    "csu-1978/denver_radiation": [(375, 386)],
    "csu-1978/denver_fchart": [(453, 464)],
    "alaska-1981/table_8": [(723, 734)],
    **{f"alaska-1981/table_b{n}": [(start, start + 12)] for n, start in enumerate(APPENDIX_B_STARTS, 1)},
}
# Tables cut out of wider or run-on lines, with the span that holds them.
CUT_OUT = {
    "alaska-1981-measured/table_2_stations": (298, 314),
    "alaska-1981/table_5": (573, 573),
    "alaska-1981/table_7": (626, 638),
    "alaska-1981/table_10": (869, 880),
    "alaska-1981/table_15": (1367, 1381),
    "alaska-1981/table_16": (1394, 1408),
    "alaska-1981/table_19": (1641, 1645),
    "alaska-1981/table_22": (1683, 1692),
    "alaska-1981/table_27": (1903, 1919),
    "alaska-1981/table_f4": (2816, 2860),
}


def scan_of(table: str) -> list[str]:
    book = Path(table).parent.name.removesuffix("-measured")
    return (SCANS / f"{book}.txt").read_text(encoding="utf-8").split("\n")


def test_every_raw_file_is_loaded_and_located_in_its_scan() -> None:
    on_disk = {f"{path.parent.name}/{path.stem}" for path in HANDBOOKS_DIR.glob("*/*.tsv")}
    loaded = {f"{layout.source}/{layout.name}" for book in BOOKS for layout in book.layouts}
    assert on_disk == loaded == {*LINES, *CUT_OUT}


@pytest.mark.skipif(not SCANS.is_dir(), reason="the scanned handbooks are not here")
@pytest.mark.parametrize("table", LINES)
def test_raw_file_matches_the_scan(table: str) -> None:
    scan = scan_of(table)
    expected = [line.rstrip("\t") for first, last in LINES[table] for line in scan[first - 1 : last]]
    _, *rows = (HANDBOOKS_DIR / f"{table}.tsv").read_text(encoding="utf-8").splitlines()
    assert [row.rstrip("\t") for row in rows] == expected


@pytest.mark.skipif(not SCANS.is_dir(), reason="the scanned handbooks are not here")
@pytest.mark.parametrize("table", CUT_OUT)
def test_a_cut_out_row_is_in_the_scan(table: str) -> None:
    first, last = CUT_OUT[table]
    lines = ["".join(line.split()) for line in scan_of(table)[first - 1 : last]]
    # The scan spills some of Table F4's numbers into the row above or below.
    reach = 3 if table.endswith("f4") else 1
    stretches = ["".join(lines[start : start + reach]) for start in range(len(lines))]
    for row in (HANDBOOKS_DIR / f"{table}.tsv").read_text(encoding="utf-8").splitlines()[1:]:
        cells = ["".join(cell.split()) for cell in row.split("\t")]
        assert any(all(cell in stretch for cell in cells) for stretch in stretches), row
