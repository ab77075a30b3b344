"""The tables that users write themselves."""

from heliobase.readers.format import Format
from heliobase.readers.tables import sites, weather

FORMATS: tuple[Format, ...] = (weather.FORMAT, sites.FORMAT)
