"""Whole years of hourly weather, as made for simulation."""

from heliobase.readers.format import Format
from heliobase.readers.years import epw, sam_csv, tmy2, tmy3

FORMATS: tuple[Format, ...] = (tmy2.FORMAT, tmy3.FORMAT, epw.FORMAT, sam_csv.NSRDB, sam_csv.SAM_CSV)
