"""Columns of text: matching them, and taking them from fixed-width records."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliobase.models.arrays import Floats, Mask
from heliobase.readers.parsing.fixed_width import FixedWidth

_SPACE, _TILDE, _UNKNOWN = b" ~?"


def matches(cells: pa.Array, pattern: str) -> Mask:
    found: Mask = pc.match_substring_regex(cells, pattern).fill_null(False).to_numpy(zero_copy_only=False)
    return found


def captured_numbers(cells: pa.Array, pattern: str) -> list[Floats]:
    """The pattern's named groups as numbers, NaN where it does not match."""
    groups = pc.extract_regex(cells, pattern).flatten()
    return [group.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True) for group in groups]


def fixed_text(rows: FixedWidth, first: int, last: int) -> pa.Array:
    """A field as trimmed text. Bytes outside ASCII become `?`, because a field's edge may cut a character."""
    characters = rows.characters(first, last).T
    printable = np.where((characters < _SPACE) | (characters > _TILDE), _UNKNOWN, characters).astype(np.uint8)
    cells = np.ascontiguousarray(printable).view(f"S{last - first + 1}").ravel()
    return pc.ascii_trim_whitespace(pa.array(cells, pa.binary()).cast(pa.large_string()))


def joined(left: pa.Array, separator: str, right: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(left, right, pa.scalar(separator, left.type))
