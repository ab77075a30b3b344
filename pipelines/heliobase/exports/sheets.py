"""A worksheet set up for print, on which text is always text."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from heliobase.exports.city_tables import Figures, Heading

MISSING = "\N{EN DASH}"
_PRINTED = {"italic": True, "bg_color": "#EEEEEE"}
_HEADING = {"bold": True, "align": "center", "valign": "bottom", "text_wrap": True}
_LINE_POINTS = 13


class Sheet:
    """Written from the top down: `row` is the next free row."""

    def __init__(self, book: Any, name: str, widths: Sequence[float]) -> None:
        self._book, self._widths = book, widths
        self._formats: dict[str, Any] = {}
        self._notes: dict[str, int] = {}
        self.page = book.add_worksheet(name)
        self.row = 0
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)
        if sum(widths) > 110:
            self.page.set_landscape()
        self.page.set_paper(1)
        self.page.set_margins(left=0.5, right=0.5)
        self.page.fit_to_pages(1, 0)
        self.page.center_horizontally()
        self.page.hide_gridlines(2)
        self.page.set_footer("&L&A&RPage &P of &N")

    def text(self, column: int, text: str, **style: object) -> None:
        # write_string, never write, which would take =1+1 for a formula and a URL for a link.
        self.page.write_string(self.row, column, text, self._format(style))

    def line(self, text: str, **style: object) -> None:
        """A paragraph across the sheet. A merged cell does not grow with its text, so its height is set."""
        size = 1.3 if "font_size" in style else 1
        lines = 1 + int(len(text) * size // (sum(self._widths) * 1.05))
        self.page.set_row(self.row, _LINE_POINTS * size * lines + 2)
        self._merged(self.row, 0, len(self._widths) - 1, text, {"text_wrap": True, "valign": "top", **style})
        self.row += 1

    def headings(self, headings: Sequence[Heading]) -> None:
        """Two rows: the groups, and under them the columns."""
        column = 0
        for group, members in groupby(headings, key=lambda heading: heading.group):
            count = len(list(members))
            style = {**_HEADING, "top": 1, "bottom": 4 if group else 0}
            self._merged(self.row, column, column + count - 1, group, style)
            column += count
        self.row += 1
        self.page.set_row(self.row, _LINE_POINTS * 2 + 2)
        for column, heading in enumerate(headings):
            align = "right" if heading.number_format else "left"
            self.text(
                column,
                heading.label.replace(" (", "\n("),
                **{**_HEADING, "bottom": 1, "align": align, "indent": int(align == "left")},
            )
        self.row += 1

    def number(self, column: int, value: float | None, heading: Heading, is_printed: bool, **style: object) -> None:
        if value is None:
            self.text(column, MISSING, align="right", **style)
        else:
            style = {"num_format": heading.number_format, **(_PRINTED if is_printed else {}), **style}
            self.page.write_number(self.row, column, value, self._format(style))

    def note_numbers(self, figures: Sequence[Figures]) -> str:
        numbers = {self._notes.setdefault(reason, len(self._notes) + 1) for reason in reasons_of(figures)}
        return ", ".join(f"({number})" for number in sorted(numbers))

    def write_notes(self) -> None:
        self.row += 1
        for reason, number in self._notes.items():
            self.line(f"({number}) {reason}")

    def keep_top(self, columns: int = 0) -> None:
        """The rows so far stay in view, and head every printed page."""
        self.page.freeze_panes(self.row, columns)
        self.page.repeat_rows(0, self.row - 1)

    def _merged(self, row: int, first: int, last: int, text: str, style: dict[str, object]) -> None:
        if last > first:
            self.page.merge_range(row, first, row, last, "", self._format(style))
        self.page.write_string(row, first, text, self._format(style))

    def _format(self, style: dict[str, object]) -> Any:
        if (key := repr(style)) not in self._formats:
            self._formats[key] = self._book.add_format({"font_name": "Arial", "font_size": 9, **style})
        return self._formats[key]


def reasons_of(figures: Sequence[Figures]) -> list[str]:
    reasons = (part.null_reason or "The source does not give it." for part in figures if None in part.values)
    return list(dict.fromkeys(reasons))


def sources_of(figures: Sequence[Figures]) -> str:
    """Each once, in its most exact wording: `tmy3 (simulated)` covers `tmy3`."""
    sources = [part.source for part in figures if part.source and any(value is not None for value in part.values)]
    return ", ".join(dict.fromkeys(s for s in sources if not any(other.startswith(f"{s} ") for other in sources)))
