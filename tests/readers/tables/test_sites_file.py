"""The user's list of sites."""

import csv

import pytest

from heliobase.readers.format import STATION_LIST_SCHEMA
from heliobase.records import Header, Station, Timing
from heliobase.resources import SITES_FILE

HEADER = "station_id,name,region,latitude,longitude,elevation_m\n"


def test_template(records, template):
    (record,) = records(template("sites"))
    assert (record.header, record.table.schema) == (Header("sites", Station(), Timing.NONE), STATION_LIST_SCHEMA)
    assert record.table.num_rows == 3
    assert Station(**record.table.to_pylist()[0]) == Station(
        "03999", "03999", name="Example Mesa", region="NM", latitude=35.2, longitude=-106.1, elevation_m=1900
    )


def test_columns_of_the_gazetteer(records):
    with SITES_FILE.open(encoding="utf-8") as stream:
        expected = {
            (row["site_id"], usaf or None, row["wban"] or None, float(row["longitude"]), float(row["utc_offset_h"]))
            for row in csv.DictReader(stream)
            for usaf in row["usaf"].split("|")
        }
    table = records(SITES_FILE.read_bytes())[0].table.select(["site_id", "usaf", "wban", "longitude", "utc_offset_h"])
    assert {tuple(row.values()) for row in table.to_pylist()} == expected


@pytest.mark.parametrize(
    ("cell", "numbers"),
    [
        ("3103", ("03103", "03103", None)),
        ("722780-23183", ("722780-23183", "23183", "722780")),
        ("722780-99999", ("722780-99999", None, "722780")),
        ("USW00023183", ("USW00023183", "23183", None)),
        ("roof-2", ("roof-2", None, None)),
    ],
)
def test_station_numbers(records, cell, numbers):
    (row,) = records(f"{HEADER}{cell},Ada,OK,33.4 N,112 W,\n")[0].table.to_pylist()
    assert (row["station_id"], row["wban"], row["usaf"], row["latitude"], row["longitude"]) == (*numbers, 33.4, -112)


def test_saved_in_germany_with_feet(records):
    (row,) = records("My sites\nCity;Lat;Longitude (°W);Elevation (ft)\nAda;33,425;112,5;1.000\n")[0].table.to_pylist()
    assert (row["latitude"], row["longitude"], row["elevation_m"]) == (33.425, -112.5, 304.8)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("23183,NAME,AZ,33.4,-112,300", "name is 'NAME'"),
        ("23183,Ada,AZ,<latitude>,<longitude>,", "latitude is '<latitude>'"),
        ("23183,Ada,AZ,,,", "no coordinates"),
        ("23183,Ada,AZ,0,0,0", "both 0"),
        ("23183,Ada,AZ,-112,33.4,300", "latitude is '-112'"),
        ("23183,Ada,AZ,33.4 W,112 N,300", "latitude is '33.4 W'"),
        ("23183,Ada,AZ,33,4,-112,300", "7 cells"),
        ("23183,Ada,AZ,33.4", "no longitude"),
        (",,AZ,33.4,-112,300", "no name"),
    ],
)
def test_bad_row_refuses_the_file(refused, row, cause):
    problem = refused(f"{HEADER}13967,Bend,OR,44.1,-121.3,1100\n{row}\n")
    assert problem.line == 3
    assert cause in problem.cause
