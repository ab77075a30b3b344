"""NOAA's current archives and station lists."""

from heliobase.readers.format import Format
from heliobase.readers.noaa import ghcnd, ghcnd_table, ghcnh, isd, isd_csv, isd_lite, lcd, normals, station_lists

FORMATS: tuple[Format, ...] = (
    isd.FORMAT,
    isd_csv.FORMAT,
    isd_lite.FORMAT,
    lcd.FORMAT,
    ghcnh.FORMAT,
    ghcnd.DLY,
    ghcnd.BY_STATION_CSV,
    ghcnd_table.FORMAT,
    normals.FORMAT,
    station_lists.ISD_STATIONS,
    station_lists.GHCN_STATIONS,
)
