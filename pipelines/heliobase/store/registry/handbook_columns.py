"""The columns that say where a row of schema `handbook` was printed."""

from heliobase.store.registry.common import SITE_ID, SOURCE
from heliobase.store.registry.model import text

BOOK = SOURCE.meaning("The handbook, such as lasl-1976.")
TABLE_NAME = text("table_name", "The printed table, named as its file in raw/handbooks, such as table_8_5.")
ORIGIN = (SITE_ID, BOOK, TABLE_NAME)
ORIGIN_KEY = ("site_id", "source", "table_name")
TABLE_KEY = ("source", "table_name")
