"""NOAA's current archives and station lists."""

from heliobase.readers.format import Format

FORMATS: tuple[Format, ...] = ()
