"""A Solar Design Manual for Alaska (Seifert, 1981)."""

from collections.abc import Iterator, Mapping

from heliobase.handbooks.printed import Book, Layout, PrintedTable, Published
from heliobase.handbooks.radiation import from_daily_mean

SOURCE = "alaska-1981"

# The scan keeps only the titles of B8 and B15; docs/handbooks.md says how the others are known.
_APPENDIX_B_SITES = (
    "annette-ak",
    "bettles-ak",
    "bethel-ak",
    "big-delta-ak",
    "fairbanks-ak",
    "gulkana-ak",
    "homer-ak",
    "juneau-ak",
    "king-salmon-ak",
    "kotzebue-ak",
    "kodiak-ak",
    "matanuska-ak",
    "mcgrath-ak",
    "nome-ak",
    "summit-ak",
)
_APPENDIX_B = tuple(
    Layout(SOURCE, f"table_b{number}", site_id, whole_columns=("hdd65_f_days",))
    for number, site_id in enumerate(_APPENDIX_B_SITES, start=1)
)
_WALL_COLUMNS = {
    "wall_south": "south",
    "wall_east": "east_west",
    "wall_west": "east_west",
    "wall_north": "north",
}


def _publish(tables: Mapping[str, PrintedTable]) -> Iterator[Published]:
    yield from _ground_reflectance(tables["table_8"])
    for layout in _APPENDIX_B:
        yield from _monthly_climate(tables[layout.name])
        yield from _wall_radiation(tables[layout.name])


def _ground_reflectance(table: PrintedTable) -> Iterator[Published]:
    for month, row in table.month_rows():
        values = {"month": month, "albedo": row.number("albedo")}
        yield "handbook.ground_reflectance", {"source": SOURCE, "table_name": table.layout.name, **values}


def _monthly_climate(table: PrintedTable) -> Iterator[Published]:
    for month, row in table.month_rows():
        record = {
            "site_id": row.site_id,
            "source": SOURCE,
            "month": month,
            **from_daily_mean("ghi", month, row.number("horizontal")),
            "temp_air_f": row.number("temp_air_f"),
            "hdd65_f_days": row.number("hdd65_f_days"),
            **dict.fromkeys(("ghi_table_name", "temp_table_name", "hdd_table_name"), table.layout.name),
        }
        yield "handbook.monthly_climate", record
    for row in table.annual_rows():
        yield "handbook.site_summaries", row.origin | {"hdd65_f_days": row.number("hdd65_f_days")}


def _wall_radiation(table: PrintedTable) -> Iterator[Published]:
    for month, row in table.month_rows():
        for surface, column in _WALL_COLUMNS.items():
            radiation = from_daily_mean("poa", month, row.number(column))
            yield "handbook.tilted_radiation", row.origin | {"month": month, "surface": surface} | radiation


BOOK = Book((Layout(SOURCE, "table_8"), *_APPENDIX_B), _publish)
