import shutil

import duckdb
import pytest
from playwright.sync_api import sync_playwright

from heliobase.exports.atlas.pages import write_atlas
from heliobase.exports.display import SI
from heliobase.store.layout import Warehouse

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
DRAWN = "[...document.querySelectorAll('.chart')].every(chart => chart.ariaBusy === 'false')"


@pytest.fixture(scope="session")
def hostile_name():
    return "=1+1 </script><script>window.ran=1</script><img src=x onerror='window.ran=1'>\"{{7*7}}"


@pytest.fixture(scope="session")
def odd_warehouse(default_warehouse, tmp_path_factory, hostile_name):
    """The default one, with a hostile name and id, sites in Guam and Sydney, and three years at Miami."""
    folder = tmp_path_factory.mktemp("odd")
    with duckdb.connect(shutil.copy(default_warehouse / "climate.duckdb", folder)) as db:
        for table in ("sites", "city_constants"):
            for site_id, name, latitude, longitude in [
                ("../../escaped", hostile_name, 40, -100),
                ("agana", "Agaña", 13.5, 144.8),
                ("sydney", "Sydney", -33.9, 151.2),
            ]:
                db.execute(
                    f"""insert into {table} select * replace (
                        ? as site_id, ? as name, ? as latitude, ? as longitude, null as region, null as country
                    ) from {table} where site_id = 'albany-ny'""",
                    [site_id, name, latitude, longitude],
                )
        db.execute(
            "update source_files set file_name = ? where site_id = 'miami-fl' and source = 'tmy2'", [hostile_name]
        )
        db.execute(
            """insert into monthly_weather select * replace (2003 as year) from monthly_weather
            where site_id = 'miami-fl' and month <= 6"""
        )
    return folder


@pytest.fixture(scope="session")
def atlas(odd_warehouse, tmp_path_factory):
    out = tmp_path_factory.mktemp("atlas") / "atlas"
    write_atlas(Warehouse(odd_warehouse), out, [], SI)
    return out


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or pytest.skip("no chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser, atlas):
    """Opens a page and waits for its charts. The test fails on any console message or request beyond the atlas."""
    page = browser.new_page(offline=True)
    faults = []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("request", lambda request: request.url.startswith(atlas.as_uri()) or faults.append(request.url))

    def open_page(name, width=1200):
        page.set_viewport_size({"width": width, "height": 900})
        page.goto((atlas / name).as_uri())
        page.wait_for_function(DRAWN)
        return page

    yield open_page
    page.close()
    assert faults == []
