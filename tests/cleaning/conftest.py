import pandas as pd
import pytest

from heliobase.cleaning.clean import clean_hours
from heliobase.readers.format import make_table
from heliobase.records import Clock, Flag, Header, Position, Record, Station, Timing

NAMES = {
    "ghi": "ghi_wh_m2",
    "dni": "dni_wh_m2",
    "dhi": "dhi_wh_m2",
    "temp_air": "temp_air_c",
    "temp_dew": "temp_dew_c",
    "wind_speed": "wind_speed_m_s",
    "wind_direction": "wind_direction_deg",
    "pressure": "pressure_hpa",
}
GREENSBORO = Position(36.1, -79.95, 273, -5)


@pytest.fixture(scope="session")
def clean():
    """Cleans frames with pvlib's column names. Gives the values, the flags' names and the issues, as frames."""

    def run(*frames, timing=Timing.HOUR, clock=Clock.LOCAL, position=GREENSBORO, flags=Flag.MEASURED):
        header = Header("test", Station(), timing, clock)
        records = [
            Record(
                header,
                make_table(
                    frame.index.to_numpy(), {NAMES[n]: (frame[n].to_numpy(float), flags) for n in NAMES if n in frame}
                ),
            )
            for frame in frames
        ]
        hours, _ = clean_hours(records, position)
        index = pd.DatetimeIndex(hours.time.astype("M8[us]"))
        values = pd.DataFrame({short: hours.values[name] for short, name in NAMES.items()}, index)
        codes = pd.DataFrame({short: hours.flags[name] for short, name in NAMES.items()}, index)
        issues = pd.DataFrame(hours.log.columns())
        issues.attrs["warnings"] = hours.log.warnings
        return values, codes, issues

    return run
