"""The text of NOAA's files, for tests. NaN is written as the format's missing-value code."""

import csv
import io

import numpy as np
import pandas as pd

from heliobase.readers.registry import read_content

GREENSBORO_ISD = {
    "usaf": "723170",
    "wban": "13723",
    "name": "PIEDMONT TRIAD",
    "region": "NC",
    "latitude": 36.1,
    "longitude": -79.95,
    "elevation_m": 273.0,
    "end": "20250824",
}
GREENSBORO_GHCN = "USW00013723"


def read_text(text, name="weather.txt"):
    return read_content(name, text.encode() if isinstance(text, str) else text)[1]


def only_record(text, name="weather.txt"):
    """The header and the rows of a sound file of one station."""
    reading = read_text(text, name)
    assert not reading.problems
    (record,) = reading.records
    return record.header, record.table.to_pandas()


def csv_text(rows, **options):
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n", **options).writerows(rows)
    return buffer.getvalue()


def isd_lite_text(frame):
    """From a frame like `greensboro_year()`, whose index is taken as UTC. Save it as USAF-WBAN-YEAR."""
    scales = {"temp_air": 10, "temp_dew": 10, "sea_level": 10, "wind_direction": 1, "wind_speed": 10}
    scales |= dict.fromkeys(["sky", "rain_1h", "rain_6h"], 1)
    values = (frame.reindex(columns=list(scales)) * pd.Series(scales)).round().fillna(-9999).astype(int)
    time = frame.index
    rows = np.column_stack([time.year, time.month, time.day, time.hour, values]).tolist()
    return "".join(("{:4d} {:02d} {:02d} {:02d}" + "{:6d}" * 8 + "\n").format(*row) for row in rows)


def isd_history_text(rows=(GREENSBORO_ISD,), *, fixed_width=False):
    """isd-history.csv or .txt. Each row is a dict that overrides `GREENSBORO_ISD`; a coordinate may be None."""

    def cells(row):
        row = GREENSBORO_ISD | row
        place = {"latitude": "+07.3f", "longitude": "+08.3f", "elevation_m": "+07.1f"}
        numbers = ["" if row[key] is None else format(row[key], spec) for key, spec in place.items()]
        return [row["usaf"], row["wban"], row["name"], "US", row["region"], "", *numbers, "19730101", row["end"]]

    if not fixed_width:
        titles = ["USAF", "WBAN", "STATION NAME", "CTRY", "STATE", "ICAO", "LAT", "LON", "ELEV(M)", "BEGIN", "END"]
        return csv_text([titles, *map(cells, rows)], quoting=csv.QUOTE_ALL)
    line = "{:6} {:5} {:29} {:4} {:2} {:5} {:7} {:8} {:7} {:8} {}\n".format
    titles = line("USAF", "WBAN", "STATION NAME", "CTRY", "ST", "CALL", "LAT", "LON", "ELEV(M)", "BEGIN", "END")
    return "Station history\n\n USAF = a station's number\n\n" + titles + "\n" + "".join(line(*cells(r)) for r in rows)


def ghcn_stations_text(rows=({},)):
    """ghcnd-stations.txt. Each row overrides `GREENSBORO_ISD`, and may give a `station_id`."""
    line = "{station_id} {latitude:8.4f} {longitude:9.4f} {elevation_m:6.1f} {region:2} {name:30}\n".format_map
    return "".join(line(GREENSBORO_ISD | {"station_id": GREENSBORO_GHCN} | row) for row in rows)


def daily_extremes(frame):
    """TMAX and TMIN in C for each day of a frame like `greensboro_year()`."""
    return frame.temp_air.resample("D").agg(["max", "min"]).set_axis(["TMAX", "TMIN"], axis=1)


def dly_text(days, station=GREENSBORO_GHCN, failed=()):
    """`days` has a column in C for each element, as `daily_extremes` gives. `failed` lists (element, date) pairs."""
    failed = {(element, pd.Timestamp(date)) for element, date in failed}
    lines = []
    for month, rows in days.groupby(days.index.to_period("M")):
        for element in days:
            cells = ["-9999   "] * 31
            for date, value in rows[element].dropna().items():
                cells[date.day - 1] = f"{round(value * 10):5d} {'I' if (element, date) in failed else ' '}7"
            lines.append(f"{station}{month.year}{month.month:02d}{element}{''.join(cells)}\n")
    return "".join(lines)


def normals_text(mean_f, hdd=None, cdd=None, *, station=GREENSBORO_GHCN, name="PIEDMONT TRIAD, NC US", **place):
    """NCEI's layout, from twelve means in F. The maxima and minima are 10 F either side."""
    place, mean_f = GREENSBORO_ISD | place, np.asarray(mean_f, dtype=float)
    columns = {"STATION": station, "DATE": [f"{month:02d}" for month in range(1, len(mean_f) + 1)]}
    columns |= {"LATITUDE": place["latitude"], "LONGITUDE": place["longitude"], "ELEVATION": place["elevation_m"]}
    columns |= {"NAME": name, "month": columns["DATE"]}
    for element, values in {"TAVG": mean_f, "TMAX": mean_f + 10, "TMIN": mean_f - 10, "HTDD": hdd, "CLDD": cdd}.items():
        if values is not None:
            columns[f"MLY-{element}-NORMAL"] = [f"{value:8.1f}" for value in np.nan_to_num(values, nan=-9999)]
            columns[f"comp_flag_MLY-{element}-NORMAL"] = "S"
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_ALL)


def isd_line(stamp="201907041251", kind="FM-15", temp="+02175", wind="2705N00465", extra="", station="72317013723"):
    """One fixed-width report. `temp` and `wind` are as ISD has them, with their quality codes."""
    fixed = f"{station}{stamp}7+36100-079950{kind:5}+0273KGSO V030{wind}2200059N0160935N5{temp}-00125101325"
    return f"{len(extra):04d}{fixed}{extra}\n"


def isd_csv_text(reports):
    """Each report is a dict of the cells that differ from `isd_line`'s."""
    usual = {"STATION": "72317013723", "DATE": "2019-07-04T12:51:00", "LATITUDE": "36.1", "LONGITUDE": "-79.95"}
    usual |= {"ELEVATION": "273.0", "NAME": "PIEDMONT TRIAD, NC US", "REPORT_TYPE": "FM-15"}
    usual |= {"WND": "270,5,N,0046,5", "TMP": "+0217,5", "DEW": "-0012,5"}
    return table_text([usual | report for report in reports], quoting=csv.QUOTE_ALL)


def table_text(rows, **options):
    """CSV from dicts. A cell that a row lacks is empty."""
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return csv_text([titles, *([row.get(title, "") for title in titles] for row in rows)], **options)
