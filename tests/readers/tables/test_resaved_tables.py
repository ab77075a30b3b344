"""A table gives the same result however it was laid out and saved, and damage never crashes its reader."""

import contextlib
import io
import re
from datetime import datetime, time

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from heliobase import InputError
from heliobase.readers.containers import Unpacker
from heliobase.readers.registry import read_content
from support.formats import typical_text

US = """\
Name,Cañon City
Month,GHI (Btu/ft²/day),Temp (°F),HDD65 (F-days)
Jan,1000,27.5,1162
Feb,1100,32,924
Mar,1500,41,744
Apr,1900,50,450
May,2000,59,186
Jun,2500,68,0
"""
ACROSS = """\
City,Element,Unit,Jan,Feb,Mar,Apr,May,Jun,Annual
Cañon City,GHI,Btu/ft2/day,1000,1100,1500,1900,2000,2500,1667
,Temperature,F,27.5,32,41,50,59,68,46
,Rain,in,1,1,1,2,2,1,8
,Heating degree days,F-days,1162,924,744,450,186,0,3466
Source: a handbook
"""


def workbook(**sheets):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True, "strings_to_numbers": True}) as book:
        book.set_properties({"created": datetime(2020, 1, 1)})
        formats = {datetime: book.add_format({"num_format": 22}), time: book.add_format({"num_format": 20})}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate([line.split(",") for line in rows.splitlines()] if type(rows) is str else rows):
                for column, cell in enumerate(cells):
                    error = ("#DIV/0!",) if cell == "=1/0" else ()
                    sheet.write(row, column, cell, formats.get(type(cell)), *error)
    return saved.getvalue()


def continental(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


RESAVED = {
    "plain": US,
    "cp1252": US.encode("cp1252"),
    "utf-16 with tabs": US.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "upper case": US.upper(),
    "decimal commas and grouping points": re.sub(r";(\d)(\d{3})", r";\1.\2", continental(US)),
    "grouping commas": re.sub(r",(\d)(\d{3})", r',"\1,\2"', US),
    "month names": US.replace("Jan", "January").replace("Mar", "Mär.").replace("May", "05"),
    "title and empty rows": "sep=,\nTable 3. Climate,,,\n,,,\n" + US.replace("\nMar", "\n,,,\n\nMar"),
    "total and notes": US + "Annual,1667,46.2,3466\n\nSource: NOAA, 1991, 2020\n* estimated\n",
    "more notes than rows": continental(US) + "Read by eye from a chart\n" * 12,
    "units row": re.sub("Month.*", "Month,GHI,Temp,HDD\n,Btu/ft2/day,°F,F-days", US),
    "units twice": US.replace("Jan", "-,Btu/ft2/day,F,F-days\nJan"),
    "accent as its own character": US.replace("ñ", "n\u0303"),
    "empty first column": re.sub("(?m)^", ",", US + "Annual,1667,46.2,3466\nSource: NOAA, 1991, 2020\n"),
    "months across": ACROSS,
    "workbook": workbook(About="Climate of Cañon City\nMade in,2020", Empty="", Data=US),
    "workbook with months across": workbook(Data=ACROSS),
}


@pytest.mark.parametrize("name", RESAVED)
def test_same_result(records, name):
    (record,) = records(RESAVED[name])
    assert record.header.station.name.lower() == "cañon city"
    assert [stamp.month for stamp in record.table["time"].to_pylist()] == [1, 2, 3, 4, 5, 6]
    assert record.table["ghi_kwh_m2_day"].to_pylist()[::4] == pytest.approx([3.15459, 6.30918], rel=1e-5)
    assert record.table["temp_air_c"].to_pylist() == [-2.5, 0, 5, 10, 15, 20]
    assert record.table["hdd65_f_days"].to_pylist() == [1162, 924, 744, 450, 186, 0]


@pytest.mark.parametrize(("mark", "expected"), [("point", 1.234), ("comma", 1234)])
def test_stated_decimal_mark(records, mark, expected):
    (record,) = records(f"Name;Ada\nDecimal mark;{mark}\nMonth;HDD65\n1;1.234\n")
    assert record.table["hdd65_f_days"].to_pylist() == [expected]


def test_years_down_and_months_across(records):
    text = (
        "Name: Ada\nQuantity: Temp (F)\nYear,Jan,Feb,Mar,Apr,May,Jun\n2019,32,M,M,M,M,41\n2020,50,,,,,\nMean,1,,,,,\n"
    )
    (record,) = records(text)
    assert not record.header.is_typical
    assert record.table["temp_air_c"].to_pylist()[5:7] == [5, 10]
    assert record.table["time"][6].as_py() == datetime(2020, 1, 1)


def test_bad_cell_across_is_reported_on_its_own_line(refused):
    assert refused(ACROSS.replace("744", "7A4")).line == 5


@pytest.mark.parametrize(
    "rows",
    [
        [["Time"], [datetime(2019, 1, 2)], [datetime(2019, 1, 2, 0, 59, 59, 990000)]],
        [["Date", "Time"], [datetime(2019, 1, 2), time(0)], [datetime(2019, 1, 2), time(1)]],
    ],
)
def test_dates_and_times_in_a_workbook(records, rows):
    cells = [[*row, value] for row, value in zip(rows, ["Temp (C)", 1.234, 2], strict=True)]
    (record,) = records(workbook(Data=[["Name", "Ada"], *cells]))
    assert record.table["time"].to_pylist() == [datetime(2019, 1, 2, 0), datetime(2019, 1, 2, 1)]
    assert record.table["temp_air_c"].to_pylist() == [1.234, 2]


def test_another_format_in_a_workbook(records):
    lines = typical_text("tmy3").splitlines()
    (record,) = records(workbook(Year="\n".join(lines[:8] + lines[-6:])))
    assert (record.header.source, record.table.num_rows) == ("tmy3", 12)


@pytest.mark.parametrize(
    ("sheets", "line", "cause"),
    [
        ({"Empty": ""}, None, "the workbook is empty"),
        ({"Notes": "Nothing yet"}, 1, "any known format"),
        ({"Data": US, "More": "Mnth,Tmp\n" + "1,2\n" * 12}, 1, "any known format"),
        ({"Data": "\n\n" + US.replace("41", "=1/0")}, 7, "'#DIV/0!', not a number"),
    ],
)
def test_refused_workbooks(refused, sheets, line, cause):
    problem = refused(workbook(**sheets))
    assert problem.line == line
    assert cause in problem.cause


def test_workbook_counts_against_the_limit():
    stray_cell = workbook(Data=[["Name", *[None] * 200], *[[]] * 500, [*[None] * 200, 1]])
    with pytest.raises(InputError, match="limit of 1 MB"):
        list(Unpacker(1).members(stray_cell))


INSERTS = [b'"', b",", b";", b"\n", b"-", b":", b"(", b"1e99", b"nan", b"99999", b"\0", b"Z", "\u0663".encode()]
SPLICES = st.tuples(st.integers(0, 999), st.integers(0, 12), st.binary(max_size=4) | st.sampled_from(INSERTS))


@pytest.mark.filterwarnings("error")
def test_damaged_bytes_give_a_result_or_an_input_error(template):
    texts = [*map(template, ("monthly", "daily", "hourly", "sites")), ACROSS, continental(US)]
    samples = [*(text.encode() for text in texts), RESAVED["workbook"]]

    @settings(max_examples=200)
    @given(st.integers(0, len(samples) - 1), st.lists(SPLICES, min_size=1, max_size=4))
    def check(sample, splices):
        data = samples[sample]
        for thousandths, length, insert in splices:
            start = thousandths * len(data) // 1000
            data = data[:start] + insert + data[start + length :]
        with contextlib.suppress(InputError):
            for name, content in Unpacker().members(data):
                read_content(name, content)

    check()
