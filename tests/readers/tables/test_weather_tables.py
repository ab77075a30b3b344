"""Units, times and places of the user's own table. Expected values are calculated by hand."""

import pandas as pd
import pytest

from heliobase.readers.registry import read_content
from heliobase.records import Clock, Header, Station, Timing

PLACE = "Name: Mesa\n"
TIMES = {
    "monthly": ("Month", "Feb"),
    "months": ("Year,Month", "2024,2"),
    "daily": ("Date", "2024-02-03"),
    "hourly": ("Date,Hour", "2024-02-03,11"),
}


def times(record):
    return [f"{time:%Y-%m-%d %H:%M}" for time in record.table["time"].to_pylist()]


def table(heading, stamps):
    return f"{PLACE}{heading},Temp (C)\n" + "".join(f"{stamp},5\n" for stamp in stamps.split("|"))


def test_templates(records, template):
    (monthly,), (daily,), (hourly,) = (records(template(name)) for name in ("monthly", "daily", "hourly"))
    station = Station(name="Example Mesa", region="NM", latitude=35.2, longitude=-106.1, elevation_m=1900)
    assert monthly.header == Header("table", station, Timing.MONTH, Clock.LOCAL, True, "monthly", (1991, 2020))
    assert times(monthly)[::11] == ["2001-01-01 00:00", "2001-12-01 00:00"]
    assert monthly.table["hdd65_f_days"][1].as_py() == 773
    assert (daily.header.timing, daily.header.edition) == (Timing.DAY, "daily")
    assert daily.table["ghi_flag"].to_pylist() == [1, 1, 1, 0, 1]
    assert (hourly.header.timing, hourly.header.station.utc_offset_h) == (Timing.HOUR, -7)
    assert (times(hourly)[0], hourly.table["dni_wh_m2"][1].as_py()) == ("2024-01-15 06:00", 220)


@pytest.mark.parametrize(
    ("kind", "heading", "cell", "variable", "expected"),
    [
        ("monthly", "ghi_kwh_m2_day", 4, "ghi_kwh_m2_day", 4),
        ("monthly", "Solar radiation (Btu/ft²/day)", 1000, "ghi_kwh_m2_day", 3.15459),
        ("monthly", "Insolation [BTU per sq. ft. per day]", 1000, "ghi_kwh_m2_day", 3.15459),
        ("monthly", "Mean daily radiation (langleys)", 360, "ghi_kwh_m2_day", 4.184),
        ("monthly", "Global horizontal MJ m-2 d-1", 18, "ghi_kwh_m2_day", 5),
        ("monthly", "GHI (kWh/m2/month)", 140, "ghi_kwh_m2_day", 5),
        ("months", "Monthly total GHI (kWh/m^2)", 145, "ghi_kwh_m2_day", 5),
        ("monthly", "GHI (W/m2)", 200, "ghi_kwh_m2_day", 4.8),
        ("daily", "GHI (kJ/m2)", 9999, "ghi_kwh_m2", 2.7775),
        ("daily", "Radiation (J/cm2)", 1800, "ghi_kwh_m2", 5),
        ("hourly", "Direct normal (Btu/h·ft2)", 100, "dni_wh_m2", 315.459),
        ("hourly", "Diffuse (ly/min)", 0.3, "dhi_wh_m2", 209.2),
        ("hourly", "ghi_wh_m2", 500, "ghi_wh_m2", 500),
        ("monthly", "temp_air_c", -3, "temp_air_c", -3),
        ("monthly", "Normal high (ºF)", 50, "temp_max_c", 10),
        ("daily", "TMIN degF", 14, "temp_min_c", -10),
        ("hourly", "Dry bulb (K)", 283.15, "temp_air_c", 10),
        ("hourly", "Dew point temperature in deg C", 2, "temp_dew_c", 2),
        ("monthly", "hdd65_f_days", 900, "hdd65_f_days", 900),
        ("monthly", "HDD65", 900, "hdd65_f_days", 900),
        ("monthly", "Heating degree days (base 65 °F)", 900, "hdd65_f_days", 900),
        ("monthly", "HDD (base 65°F, °F-days)", 900, "hdd65_f_days", 900),
        ("monthly", "CDD 18.3 C (C-days)", 100, "cdd65_f_days", 180),
        ("monthly", "hdd65_c_days", 100, "hdd65_f_days", 180),
        ("hourly", "Wind (mph)", 10, "wind_speed_m_s", 4.4704),
        ("hourly", "wind_speed_m_s", 3, "wind_speed_m_s", 3),
        ("hourly", "Wind speed (knots)", 9, "wind_speed_m_s", 4.63),
        ("hourly", "Wind direction (°)", 270, "wind_direction_deg", 270),
        ("hourly", "Pressure (inHg)", 30, "pressure_hpa", 1015.92),
        ("hourly", "total_cloud_tenths", 4, "total_cloud_tenths", 4),
    ],
)
def test_units(records, kind, heading, cell, variable, expected):
    names, stamp = TIMES[kind]
    (record,) = records(f"{PLACE}{names},{heading},ghi_flag,mains_temp_c,Soil temp (C)\n{stamp},{cell},measured,1,2\n")
    assert record.table.num_columns == 3
    assert record.table[variable][0].as_py() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("heading", "stamps", "timing", "first"),
    [
        ("Month", "2019-11|2019-12", Timing.MONTH, "2019-11-01 00:00"),
        ("Year: 2019\nMonth", "Nov|Dec", Timing.MONTH, "2019-11-01 00:00"),
        ("Date", "2019-03-10T00:00-07:00|2019-03-11T00:00-06:00", Timing.DAY, "2019-03-10 00:00"),
        ("Date", "Nov 2019|Dec-19", Timing.MONTH, "2019-11-01 00:00"),
        ("Date", "2019-11-30|2019-12-31", Timing.MONTH, "2019-11-01 00:00"),
        ("Month", "01/11/2019|01/12/2019", Timing.MONTH, "2019-11-01 00:00"),
        ("Date (DD/MM/YYYY)", "01/02/2019|02/02/2019", Timing.DAY, "2019-02-01 00:00"),
        ("Date", "1/12/19|1/13/19", Timing.DAY, "2019-01-12 00:00"),
        ("time", "2019-01-12T00:00:00Z|2019-01-13T00:00:00Z", Timing.DAY, "2019-01-12 00:00"),
        ("Year,Month,Day", "2019,März,2|2019,März,3", Timing.DAY, "2019-03-02 00:00"),
        ("time_start", "2019-01-12|2019-01-12 01:00:00", Timing.HOUR, "2019-01-12 00:00"),
        ("Date,Hour ending", "2019-01-12,11:00 AM|2019-01-12,12:00 PM", Timing.HOUR, "2019-01-12 10:00"),
        ("Time stamps: hour ending\nDate,Time", "2019-01-12,1100|2019-01-12,1200", Timing.HOUR, "2019-01-12 10:00"),
        ("Date,Hour", "2019-01-12,23|2019-01-12,24", Timing.HOUR, "2019-01-12 22:00"),
        ("Month,Day,Hour", "1,12,0|1,12,1", Timing.HOUR, "2001-01-12 00:00"),
        ("Timestamp", "2019-01-12 10:00|2019-01-12 10:10", Timing.SAMPLE, "2019-01-12 10:00"),
        ("Year,Mo,Day,Hr,Min", "2019,1,12,10,15|2019,1,12,10,30", Timing.SAMPLE, "2019-01-12 10:15"),
        ("time_end", "2019-01-12 10:00|2019-01-12 10:10", Timing.SAMPLE, "2019-01-12 09:55"),
    ],
)
def test_times(records, heading, stamps, timing, first):
    (record,) = records(table(heading, stamps))
    assert (record.header.timing, record.header.clock, times(record)[0]) == (timing, Clock.LOCAL, first)
    assert len(times(record)) == 2


@pytest.mark.parametrize(
    ("heading", "stamps"),
    [
        ("Time", "2019-11-03T01:00-06:00|2019-11-03T01:00-07:00"),
        ("Time", "2019-11-03T07:00:00Z|2019-11-03T08:00:00Z"),
        ("time_utc", "2019-11-03 07:00|2019-11-03 08:00"),
        ("Time zone: UTC\nTime", "2019-11-03 07:00|2019-11-03 08:00"),
        ("Date,Time (UTC+5)", "2019-11-03,12:00|2019-11-03,13:00"),
        ("Date,Time (MDT)", "2019-11-03,01:00|2019-11-03,02:00"),
    ],
)
def test_stamps_with_a_zone(records, heading, stamps):
    (record,) = records(table(heading, stamps))
    assert (record.header.clock, times(record)) == (Clock.UTC, ["2019-11-03 07:00", "2019-11-03 08:00"])
    assert record.header.timing is Timing.HOUR


def test_energy_in_part_of_an_hour(records):
    (record,) = records(f"{PLACE}Time,GHI (Wh/m2)\n2019-01-12 10:00,100\n2019-01-12 10:15,110\n")
    assert record.table["ghi_wh_m2"].to_pylist() == [400, 440]


@pytest.mark.parametrize(
    ("lines", "station"),
    [
        ("Site: Phoenix, AZ", Station(name="Phoenix", region="AZ")),
        ("# City = Phoenix\n# State = az", Station(name="Phoenix", region="AZ")),
        ("Latitude,33°30' N,Longitude,112 W", Station(latitude=33.5, longitude=-112)),
        ("Lat: 33.5, Lon: -112\nElevation: 1,000 ft", Station(latitude=33.5, longitude=-112, elevation_m=304.8)),
        ("Lat,3.35E+01\nLon,-\uff11\uff11\uff12\uff0e\uff15", Station(latitude=33.5, longitude=-112.5)),
        ("Station,3103\nTime zone,MST", Station(station_id="03103", wban="03103", utc_offset_h=-7)),
    ],
)
def test_place_above_the_header(records, lines, station):
    assert records(f"Climate of a city\n{lines}\n\nMonth,Temp (C)\n1,5\n")[0].header.station == station


def test_several_sites_with_merged_cells_and_totals(records):
    first, second = records("City,Month,Temp (C)\nAda,1,1\n,2,2\n,Annual,9\nBend,2,4\nBEND,1,3\nBend,Annual,9\n")
    assert (first.header.station.name, first.table["temp_air_c"].to_pylist()) == ("Ada", [1, 2])
    assert (second.header.station.name, second.table["temp_air_c"].to_pylist()) == ("Bend", [3, 4])


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        ("Month,Temp (C)\n1,5", 1, "'Latitude: 33.43'"),
        ("Latitude: 33\nMonth,Temp (C)\n1,5", 1, "no longitude"),
        ("Lat: 33\nLon: 112\nUTC offset: -7\nMonth,Temp (C)\n1,5", 2, "does not fit the UTC offset"),
        ("Name: A\nElevation: 300\nMonth,Temp (C)\n1,5", 2, "Elevation (ft)"),
        ("Name,Lat,Lon,Month,Temp (C)\nA,33,-112,1,5\nA,38,-112,2,5", 3, "differently from line 2"),
        (PLACE + "Month,Temp (C),GHI\n1,5,4", 2, "'GHI' has no unit"),
        (PLACE + "Month,Temp (C),GHI kWh/acre\n1,5,4", 2, "no unit that is known"),
        (PLACE + "Month,GHI (kWh/m2)\n1,4", 2, "/day or /month"),
        (PLACE + "Month,HDD (C-days)\n1,400", 2, "does not give its base"),
        (PLACE + "Month,HDD60 (F-days)\n1,400", 2, "has the base 60"),
        (PLACE + "Month,Temp (C),Temp (F)\n1,5,50", 2, "they differ"),
        (PLACE + "Month,Temp (C)\n1,40\n2,75", 4, "75, which is not possible"),
        (PLACE + 'Month,HDD65\n1,"1,234"\n2,900', 3, "Decimal mark: point"),
        (PLACE + "Month;HDD65\n1;900\n2;1.234", 4, "Decimal mark: comma"),
        (PLACE + "Month,HDD65\n1,900\n2,1,234\n3,800", 4, "3 cells under 2 headings"),
        (PLACE + "Month,Temp (C)\n1,5\n2,6x\n3,7", 4, "'6x', not a number"),
        (PLACE + "Month,Temp (C)\nNov,5\nDex,6", 4, "'Dex' is not a month"),
        (PLACE + "Month,Temp (C)\n1,5\n1,6", 4, "repeats the month"),
        ("City,Month,Temp (C)\nAnn Arbor,Nov,5\nAnn Arbor,Dex,6", 3, "'Dex' is not a month"),
        (PLACE + "Month,Temp (C)\n,F\n1,5", 2, "another unit"),
        (table("Time stamps: whenever\nDate,Hour", "2019-01-12,1|2019-01-12,2"), 2, "'hour ending'"),
        (PLACE + "Week,Temp (C)\n1,5", 2, "no column gives the month"),
        (PLACE + "Month,Temp (C)\n", None, "no data"),
        (table("Date", "01/02/2019|02/02/2019"), 3, "day or the month first"),
        (table("Date", "2019-02-28|2019-02-30|2019-03-01"), 4, "is not a date"),
        (table("Time", "2019-11-03 00:00|2019-11-03 01:00|2019-11-03 01:00"), 5, "daylight saving"),
    ],
)
def test_refusals(refused, text, line, said):
    problem = refused(text)
    assert problem.line == line
    assert said in str(problem)


def test_long_table_sets_a_bad_row_aside():
    stamps = "|".join(pd.date_range("2019", periods=365).strftime("%Y-%m-%d"))
    text = table("Date", stamps).replace("01-05,5", "01-05,five").replace("01-06,5", "01-06,-9999")
    _, reading = read_content("", text.encode())
    assert (reading.rows_set_aside, reading.problems[0].line) == (1, 7)
    assert reading.records[0].table["temp_air_flag"].to_pylist() == [1] * 4 + [0] + [1] * 359
