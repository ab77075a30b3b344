import pytest

from heliobase.readers.format import STATION_LIST_SCHEMA
from heliobase.records import Header, Station, Timing
from support.noaa import ghcn_stations_text, isd_history_text, read_text

NOTHING = dict.fromkeys(STATION_LIST_SCHEMA.names)
PLACE = {"name": "PIEDMONT TRIAD", "region": "NC", "latitude": 36.1, "longitude": -79.95, "elevation_m": 273}


def stations(text, source):
    reading = read_text(text)
    (record,) = reading.records
    assert not reading.problems
    assert record.header == Header(source, Station(), Timing.NONE)
    assert record.table.schema == STATION_LIST_SCHEMA
    return record.table.to_pylist()


@pytest.mark.parametrize("fixed_width", [False, True])
def test_isd_history(fixed_width):
    rows = [
        {"usaf": "999999", "end": "19721231", "elevation_m": -999.9},
        {"usaf": "000001", "latitude": 0, "longitude": 0},
        {"usaf": "000002", "latitude": None, "longitude": None},
        {"wban": "99999"},
    ]
    assert stations(isd_history_text(rows, fixed_width=fixed_width), "isd_stations") == [
        NOTHING | PLACE | {"station_id": "723170-99999", "usaf": "723170"},
        NOTHING | PLACE | {"station_id": "999999-13723", "wban": "13723", "elevation_m": None},
    ]


def test_isd_history_without_its_leading_zeros():
    (row,) = stations(isd_history_text([{"usaf": "71560", "wban": "164"}]), "isd_stations")
    assert row["station_id"] == "071560-00164"


@pytest.mark.parametrize(
    "text",
    [
        ghcn_stations_text(),
        "GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,STATE,NAME,GSN\nUSW00013723,36.1,-79.95,273.0,NC,PIEDMONT TRIAD,\n",
    ],
)
def test_ghcn_lists(text):
    assert stations(text, "ghcn_stations") == [NOTHING | PLACE | {"station_id": "USW00013723", "wban": "13723"}]
