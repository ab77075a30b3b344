"""The rows that trace every number to its book, table and cell."""

from collections.abc import Iterator

from heliobase.handbooks.printed import PrintedTable, Published


def trace_cells(table: PrintedTable) -> Iterator[Published]:
    """A row of `handbook.cells` for every cell, and one of `handbook.errata` for every erratum."""
    for row in table.rows:
        for column, cell in row.cells.items():
            address = row.origin | {
                "row_number": row.row_number,
                "column_name": column,
                "scanned": cell.scanned,
            }
            if column in table.layout.site_columns:
                address["site_id"] = column
            clean = {"clean_text" if isinstance(cell.clean, str) else "clean_value": cell.clean}
            yield "handbook.cells", address | clean
            if cell.erratum:
                verdict = {"corrected": cell.erratum.corrected, "evidence": cell.erratum.evidence}
                yield "handbook.errata", address | verdict
