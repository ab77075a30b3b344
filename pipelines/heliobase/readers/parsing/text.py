"""Text in any encoding and with any line ends, as UTF-8 with line feeds."""

import codecs

from heliobase.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\n\r\f\x1a"))
_PADDING = b"\x00\x1a"  # tape blocks end in NULs, DOS files in Ctrl-Z


def normalise_text(data: bytes) -> bytes:
    """Raise `InputError` for a file that is empty or not text."""
    encoding = _wide_encoding(data)
    if encoding:
        data = data.decode(encoding, errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(_PADDING)
    if not data or data.isspace():
        raise InputError("the file is empty", "Download or save it again.")
    _refuse_binary(data)
    if not data.isascii():
        data = _as_utf8(data)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data if data.endswith(b"\n") else data + b"\n"


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) * 0.4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return None


def _refuse_binary(data: bytes) -> None:
    sample = data[:_SAMPLE_BYTES]
    if len(sample.translate(None, _CONTROL_BYTES)) < len(sample) * 0.95:
        raise InputError("this is a binary file, not weather data", "Give the original text file.", line=1)


def _as_utf8(data: bytes) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError:
        # Numbers are the same in every legacy code page; only an accent in a name could differ.
        return data.decode("cp1252", errors="replace").encode()
    return data
