"""The tables that users write themselves."""

from heliobase.readers.format import Format

FORMATS: tuple[Format, ...] = ()
