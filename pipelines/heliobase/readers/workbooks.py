"""A workbook's sheets as CSV text, so that every CSV format also reads from a workbook. Row numbers are kept."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta

from heliobase.errors import InputError
from heliobase.readers.format import Document
from heliobase.readers.registry import find_format

Spend = Callable[[int], None]  # counts bytes against the limit on unpacking
_Cells = Sequence[Sequence[object]]

_BYTES_PER_CELL = 32
_MIN_DATA_ROWS = 10


def repack(parts: dict[str, bytes], spend: Spend) -> bytes:
    """A zipped workbook from its unpacked parts, once its sheets are known to fit in memory."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            if "worksheets/" in name and name.endswith(".xml"):
                spend(_cells_spanned(content) * _BYTES_PER_CELL)
                # calamine reads #DIV/0! as an empty cell. As text it is reported.
                content = content.replace(b' t="e"', b' t="str"')
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def data_sheets(workbook: bytes, spend: Spend) -> list[tuple[str, bytes]]:
    """The name and text of each visible sheet, but for those of notes."""
    filled, with_data = [], []
    for name, cells in _visible_sheets(workbook):
        # One long text may be shared by any number of cells.
        spend(sum(len(cell) for row in cells for cell in row if isinstance(cell, str)))
        text = _as_csv(cells)
        if text.strip(b", \n"):
            filled.append((name, text))
            if _holds_data(name, cells, text):
                with_data.append((name, text))
    if not filled:
        raise InputError("the workbook is empty", "Put the table on a sheet that is not hidden.")
    return with_data or [max(filled, key=lambda sheet: len(sheet[1]))]


def _cells_spanned(sheet_xml: bytes) -> int:
    """calamine holds the whole rectangle, so one stray cell in a far corner could exhaust the memory."""
    references = re.findall(rb'\br="([A-Za-z]{1,7})(\d{1,10})"(?![^<>]*/>)', sheet_xml)
    columns = {letters.upper() for letters, _ in references}
    widths = (sum((letter - 64) * 26**place for place, letter in enumerate(reversed(name))) for name in columns)
    return max(widths, default=0) * max((int(row) for _, row in references), default=0)


def _visible_sheets(workbook: bytes) -> list[tuple[str, _Cells]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
        return [
            (sheet.name, book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise InputError(
            "this office document is not a spreadsheet, or is damaged, or needs a password",
            "Save the sheet again as XLSX or CSV.",
        ) from error


def _holds_data(name: str, cells: _Cells, text: bytes) -> bool:
    """A sheet full of numbers is passed on even if no format knows it, so that its refusal is seen."""
    if sum(any(isinstance(cell, int | float) for cell in row) for row in cells) >= _MIN_DATA_ROWS:
        return True
    return bool(re.search(rb'[,;\t]"?-?\d', text)) and find_format(Document(name, text)) is not None


def _as_csv(cells: _Cells) -> bytes:
    rows = [[_as_text(cell) for cell in row] for row in cells]
    if all(len(row) == 1 for row in rows):  # a text file that was opened without being split into columns
        return "".join(f"{row[0]}\n" for row in rows).encode()
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    # Times are stored as fractions of a day, and a column filled by adding 1/24 drifts to 00:59:59.999.
    if isinstance(cell, datetime) and cell.year < datetime.max.year:
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return re.sub(r"[\r\n]+", " ", str(cell))
