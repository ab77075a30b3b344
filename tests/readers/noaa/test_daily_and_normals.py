import csv

import numpy as np
import pandas as pd
import pytest

from heliobase.errors import InputError
from heliobase.records import Flag, Header, Station, Timing
from support.noaa import daily_extremes, dly_text, normals_text, only_record, read_text, table_text
from support.years import greensboro_year

MEAN_F = np.array([41, 41, 50, 59, 68, 77, 77, 77, 68, 59, 50, 41.0])
HDD, CDD = (np.maximum(sign * (65 - MEAN_F), 0) * 30 for sign in (1, -1))


def days(*pairs, station="USC00310001", **more):
    """An order from Climate Data Online."""
    start = {"STATION": station, "NAME": "SOMEWHERE, NC US"}
    dates = pd.date_range("2019-01-01", periods=len(pairs)).strftime("%Y-%m-%d")
    return [start | {"DATE": d, "TMAX": high, "TMIN": low} | more for d, (high, low) in zip(dates, pairs, strict=True)]


def test_dly_decoded_by_hand():
    def line(element, *cells):
        return f"USW00013723202002{element}{''.join(cells):<248}\n"

    none = "-9999   "
    text = line("TMAX", "  156  7", *[none] * 27, "  -11 I7", "  100  7", none) + line("PRCP", *["    3  7"] * 31)
    header, rows = only_record(text)
    assert header == Header("ghcnd", Station("USW00013723", "13723"), Timing.DAY)
    assert list(rows.time) == [pd.Timestamp("2020-02-01"), pd.Timestamp("2020-02-29")]
    assert list(rows.temp_max_c) == [15.6, -1.1]
    assert list(rows.temp_max_flag) == [Flag.MEASURED, Flag.REJECTED]


def test_dly_year_with_a_bad_line():
    extremes = daily_extremes(greensboro_year())
    reading = read_text(dly_text(extremes)[:-100])
    assert [problem.line for problem in reading.problems] == [24]
    np.testing.assert_allclose(reading.records[0].table["temp_max_c"], extremes.TMAX)


@pytest.mark.parametrize("header", ["", "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"])
def test_csv_by_station(header):
    lines = ["20190102,TMAX,156,,,7,0700", "20190102,PRCP,3,T,,7,", "20190101,TMIN,-11,,G,7,"]
    _, rows = only_record(header + "".join(f"USC00310001,{line}\n" for line in lines))
    assert list(rows.time.dt.day) == [1, 2]
    assert (rows.temp_max_c[1], rows.temp_min_c[0], rows.temp_min_flag[0]) == (15.6, -1.1, Flag.REJECTED)


def test_a_rain_gauge_is_refused():
    with pytest.raises(InputError, match="no temperatures"):
        read_text("USC00310001,20190102,PRCP,3,,,7,\n")


@pytest.mark.parametrize(
    ("rows", "first_max_c"),
    [
        (days((86, 50)), 30),
        (days((41, 32), PRCP="0.25"), 5),
        (days(*((41 - n, 20 - n) for n in range(8))), 5),
        (days((30.6, 10)), 30.6),
        (days((306, 100)), 30.6),
        (days((50, -61)), 5),
    ],
)
def test_units_from_evidence(rows, first_max_c):
    assert only_record(table_text(rows))[1].temp_max_c[0] == pytest.approx(first_max_c)


def test_access_files_are_in_tenths_with_attributes():
    row = {"STATION": "NOE00000001", "DATE": "2019-01-01", "LATITUDE": "70.5", "LONGITUDE": "20.25"}
    row |= {"NAME": "NORD, NO", "TMAX": "   41", "TMAX_ATTRIBUTES": "H,,S", "TMIN": "  -20", "TMIN_ATTRIBUTES": ",I,S"}
    header, rows = only_record(table_text([row], quoting=csv.QUOTE_ALL))
    assert header.station == Station("NOE00000001", name="NORD", latitude=70.5, longitude=20.25)
    assert list(rows.iloc[0, 1:]) == [4.1, Flag.MEASURED, -2, Flag.REJECTED]


@pytest.mark.parametrize(("unit", "max_c", "min_c"), [("F", 5, 0), ("°C", 41, 32), ("tenths C", 4.1, 3.2)])
def test_ambiguous_units_are_settled_in_the_header(unit, max_c, min_c):
    text = table_text(days((41, 32)))
    with pytest.raises(InputError, match=r"TMAX \(F\) or TMAX \(C\)"):
        read_text(text)
    _, rows = only_record(text.replace("TMAX", f"TMAX ({unit})"))
    assert (rows.temp_max_c[0], rows.temp_min_c[0]) == (max_c, min_c)


def test_each_station_is_a_record():
    records = read_text(table_text(days((86, 50), (77, 50)) + days((68, 50), station="USW00013723"))).records
    assert [(r.header.station.wban, r.table.num_rows) for r in records] == [(None, 2), ("13723", 1)]


def test_a_lost_century_is_refused():
    rows = [row | {"DATE": date} for row, date in zip(days((86, 50), (86, 50)), ["12/31/39", "1/1/40"], strict=True)]
    with pytest.raises(InputError, match="century"):
        read_text(table_text(rows))


@pytest.mark.parametrize(("name", "period"), [("normals/1991-2020/a.csv", (1991, 2020)), ("USW00013723.csv", None)])
def test_normals(name, period):
    header, rows = only_record(normals_text(MEAN_F, HDD, [-7777, np.nan, *CDD[2:]]), name)
    assert (header.source, header.timing, header.is_typical, header.period) == ("normals", Timing.MONTH, True, period)
    assert list(rows.time) == list(pd.date_range("2001-01-01", periods=12, freq="MS"))
    np.testing.assert_allclose(rows.temp_air_c[:6], [5, 5, 10, 15, 20, 25])
    np.testing.assert_array_equal(rows.hdd65_f_days, HDD)
    np.testing.assert_array_equal(rows.cdd65_f_days[:2], [0, np.nan])


def normals(means, heating=None):
    rows = [{"STATION": "USW00013723", "DATE": f"2010-{m:02d}", "MLY-TAVG-NORMAL": v} for m, v in enumerate(means, 1)]
    return table_text([row | {"MLY-HTDD-NORMAL": heating} if heating else row for row in rows])


@pytest.mark.parametrize(("mean", "heating"), [("41.0", "744"), ("5.0", "413.3"), ("410C", "744C")])
def test_normals_in_each_unit(mean, heating):
    _, rows = only_record(normals([mean], heating))
    assert (rows.temp_air_c[0], rows.hdd65_f_days[0]) == pytest.approx((5, 744), abs=0.1)


def test_normals_in_doubtful_units_are_refused():
    with pytest.raises(InputError, match=r"MLY-TAVG-NORMAL \(F\)"):
        read_text(normals([10.5, 20.5]))
