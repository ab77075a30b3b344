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
    "csu-1978/table_8_3": [(591, 604)],
    "csu-1978/table_8_5": [(803, 887), (893, 977)],
    "csu-1978/denver_load": [(321, 333)],
    "csu-1978/denver_radiation": [(375, 386)],
    "csu-1978/denver_fchart": [(453, 464)],
    "alaska-1981/table_8": [(723, 734)],
    **{f"alaska-1981/table_b{n}": [(start, start + 12)] for n, start in enumerate(APPENDIX_B_STARTS, 1)},
}


def test_every_raw_file_is_loaded_and_located_in_its_scan() -> None:
    on_disk = {f"{path.parent.name}/{path.stem}" for path in HANDBOOKS_DIR.glob("*/*.tsv")}
    loaded = {f"{layout.source}/{layout.name}" for book in BOOKS for layout in book.layouts}
    assert on_disk == loaded == set(LINES)


@pytest.mark.skipif(not SCANS.is_dir(), reason="the scanned handbooks are not here")
@pytest.mark.parametrize("table", LINES)
def test_raw_file_matches_the_scan(table: str) -> None:
    scan = (SCANS / f"{Path(table).parent}.txt").read_text(encoding="utf-8").split("\n")
    expected = [line.rstrip("\t") for first, last in LINES[table] for line in scan[first - 1 : last]]
    _, *rows = (HANDBOOKS_DIR / f"{table}.tsv").read_text(encoding="utf-8").splitlines()
    assert [row.rstrip("\t") for row in rows] == expected
