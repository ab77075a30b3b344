"""Fields of fixed-width records, a whole column at a time. Columns count from 1, as in the formats' manuals."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from heliobase.models.arrays import Floats, Mask
from heliobase.readers.parsing.rows import Rows, is_among

_SPACE, _PLUS, _MINUS, _POINT, _ZERO, _NEWLINE = b" +-.0\n"


class FixedWidth(Rows):
    """The lines of `text` after the first `skip`, blank ones left out, cut or padded to `width` columns."""

    def __init__(self, text: bytes, width: int, skip: int = 0) -> None:
        buffer = np.frombuffer(text + b" " * width, dtype=np.uint8)
        ends = np.flatnonzero(buffer == _NEWLINE)
        starts = np.concatenate(([0], ends[:-1] + 1))[skip:]
        lengths = ends[skip:] - starts
        characters = sliding_window_view(buffer, width)[starts]
        if (lengths < width).any():
            characters[np.arange(width) >= lengths[:, None]] = _SPACE
        filled = characters.max(axis=1, initial=0) > _SPACE
        super().__init__(np.flatnonzero(filled) + skip + 1)
        self.starts = starts[filled]
        self.lengths = lengths[filled]
        self._characters = characters[filled]

    def require_length(self, shortest: int, longest: int | None = None) -> None:
        """A record of another length was cut, or has its columns shifted."""
        wrong = self.lengths < shortest
        if longest is not None:
            wrong |= (self._characters[:, longest:] != _SPACE).any(axis=1)
        self.set_aside(wrong, lambda row: f"the record has {self.lengths[row]} characters, not {longest or shortest}")

    def characters(self, first: int, last: int) -> NDArray[np.uint8]:
        """The field's bytes, one array row for each column of the record."""
        return np.ascontiguousarray(self._characters[:, first - 1 : last].T)

    def text(self, first: int, last: int) -> NDArray[np.bytes_]:
        return np.ascontiguousarray(self._characters[:, first - 1 : last]).view(f"S{last - first + 1}").ravel()

    def is_one_of(self, column: int, codes: bytes) -> Mask:
        return is_among(self._characters[:, column - 1], codes)

    def number(self, first: int, last: int, name: str, *missing: float) -> Floats:
        """NaN where blank or equal to a `missing` code. Anything but a number sets the row aside."""
        values, malformed = parse_numbers(self.characters(first, last))
        self.set_aside(
            malformed,
            lambda row: (
                f"{name} in columns {first}-{last} is "
                f"{self._characters[row, first - 1 : last].tobytes().decode(errors='replace')!r}, not a number"
            ),
        )
        for code in missing:
            values[values == code] = np.nan
        return values


def parse_numbers(characters: NDArray[np.uint8]) -> tuple[Floats, Mask]:
    """Right-aligned decimal numbers, one in each array column: their values, and which are malformed."""
    count = characters.shape[1]
    values, divisor = np.zeros(count), np.ones(count)
    started, has_digit, has_point, negative, malformed = np.zeros((5, count), dtype=bool)
    for character in characters:
        digit = character - _ZERO
        is_digit, is_blank, is_point = digit < 10, character == _SPACE, character == _POINT
        is_lead = is_blank | (character == _MINUS) | (character == _PLUS)
        malformed |= ~(is_digit | (is_lead & ~started) | (is_point & ~has_point))
        values = np.where(is_digit, values * 10 + digit, values)
        divisor[is_digit & has_point] *= 10
        negative |= character == _MINUS
        started |= ~is_blank
        has_digit |= is_digit
        has_point |= is_point
    malformed |= started & ~has_digit
    values = np.where(negative, 0.0 - values, values) / divisor
    values[malformed | ~has_digit] = np.nan
    return values, malformed
