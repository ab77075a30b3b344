import gzip
import os
import time
from datetime import date, datetime
from email.utils import formatdate
from pathlib import Path

import pytest

from heliobase.fetching.attempt import attempt
from heliobase.fetching.client import Client
from heliobase.fetching.contents import check_content
from heliobase.fetching.downloads import Address, Download, DownloadError, Source, Status
from heliobase.fetching.folder import Folder
from heliobase.fetching.refusals import seconds_to_wait
from heliobase.settings import load_settings
from support.formats import typical_text, zipped

NAME = "725300-94846-2017.gz"
FOLDER = Folder(Path("out"), max_unpacked_mb=4)


@pytest.fixture
def download(host):
    FOLDER.prepare()
    return Download(Source.ISD_LITE, (Address(f"{host.url}/{NAME}", NAME),), date(2018, 3, 1))


def try_once(download):
    return attempt(download, Client(load_settings().fetch), FOLDER)


@pytest.mark.parametrize(
    ("spoil", "reason", "transient"),
    [
        (lambda good: b"\n<!DOCTYPE html><p>Moved", "web page", False),
        (lambda good: b"", "empty", True),
        (lambda good: good[:-20], "cut short", True),
        (lambda good: (200, good[:50], {"Content-Length": len(good)}), "connection was cut", True),
        (lambda good: gzip.compress(b"Service closed\n"), "not isd-lite data", False),
        (lambda good: gzip.compress(gzip.decompress(good)[:620]), "much shorter", False),
        (lambda good: gzip.compress(bytes(5 << 20)), "unpacks to more", False),
        (lambda good: (200, bytes(2 << 20), {"Content-Length": None}), "max_file_mb", False),
        (lambda good: (302, b"", {"Location": f"/{NAME}"}), "redirects more", False),
        (lambda good: (503, b""), "503", True),
        (lambda good: (400, b""), "400", False),
        (lambda good: (429, b"", {"Retry-After": 3600}), "60 minutes", False),
    ],
)
def test_a_bad_answer_leaves_the_good_copy_and_nothing_else(host, download, isd_lite, spoil, reason, transient):
    host.configure(max_file_mb=1)
    host.serve(NAME, spoil(isd_lite))
    Path("out", NAME).write_bytes(isd_lite)
    with pytest.raises(DownloadError, match=reason) as caught:
        try_once(download)
    assert caught.value.transient == transient
    assert {path.name: path.read_bytes() for path in Path("out").iterdir()} == {NAME: isd_lite}


def test_a_silent_server_times_out(host, download):
    host.configure(timeout_s=0.2)
    host.serve(NAME, lambda _: time.sleep(2) or b"")
    with pytest.raises(DownloadError, match="silent"):
        try_once(download)


def test_a_redirected_gzip_is_saved_as_it_is_sent(host, download, isd_lite):
    host.serve(NAME, (301, b"", {"Location": "/moved"}))
    host.serve("moved", (200, isd_lite, {"Content-Encoding": "gzip"}))
    assert try_once(download).status is Status.FETCHED
    assert Path("out", NAME).read_bytes() == isd_lite


def test_a_copy_is_final_only_if_sound_and_saved_after_its_year(download, isd_lite):
    path = Path("out", NAME)
    path.write_bytes(isd_lite[:-9])
    assert FOLDER.final_copy(download) is None
    path.write_bytes(isd_lite)
    assert FOLDER.final_copy(download) == NAME
    os.utime(path, (datetime(2017, 7, 1).timestamp(),) * 2)
    assert FOLDER.final_copy(download) is None


def test_retry_after_is_seconds_or_a_date():
    assert [seconds_to_wait(text) for text in ("7", "", "soon", "-1")] == [7, 0, 0, 0]
    assert seconds_to_wait(formatdate(time.time() + 60, usegmt=True)) == pytest.approx(60, abs=5)


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (Source.GHCNH, b"STATION|DATE|temperature\nUSW00094846|2024-01-01T00:51:00|-1.1\n"),
        (Source.GHCN_DAILY, b"USW00094846,19581101,TMAX,122,,,0,\n"),
        (Source.STATIONS, b'"USAF","WBAN","STATION NAME"\n"725300","94846","CHICAGO"\n'),
        (Source.STATIONS, b"USW00094846  41.9603  -87.9317  204.8 IL CHICAGO OHARE INTL AP\n"),
    ],
)
def test_plain_text_must_end_with_a_whole_line(source, text):
    assert check_content(source, "name", text, 1) == len(text)
    with pytest.raises(DownloadError, match="cut short"):
        check_content(source, "name", text[:-3], 1)


def test_an_epw_must_be_a_whole_year_even_in_a_zip():
    year = typical_text("epw").encode()
    assert check_content(Source.EPW, "a.zip", zipped({"a.epw": year, "a.stat": b"notes"}), 9) == len(year)
    for bad in (year[:500_000], zipped({"a.stat": b"notes"})):
        with pytest.raises(DownloadError):
            check_content(Source.EPW, "a.epw", bad, 9)
