"""Write the atlas's files."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import altair as alt
import duckdb
import jinja2
import vl_convert

from heliobase.errors import HeliobaseError
from heliobase.exports.atlas import figures, measures, series, tables
from heliobase.exports.atlas.charts import chart_specs
from heliobase.exports.atlas.measures import Units
from heliobase.exports.atlas.queries import Site, read_declinations, read_sites
from heliobase.store.lookup import label_of, rows_of

_PACKAGE = "heliobase.exports.atlas"
_PLAIN_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[a-z0-9][a-z0-9.-]{0,99}")
_COMPACT: dict[str, Any] = {"separators": (",", ":"), "sort_keys": False}


def write_atlas(connection: duckdb.DuckDBPyConnection, out: Path, site_ids: Sequence[str], units: Units) -> int:
    """Write the pages of the named sites, or of all if none is named, and return how many sites there are."""
    sites = read_sites(connection, site_ids)
    if out.exists():
        raise HeliobaseError(f"{out} exists. Name a new folder.")
    for name, text in _files(connection, sites, units):
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_text(text, encoding="utf-8", newline="\n")
    return len(sites)


def page_of(site_id: str) -> str:
    """An id that is not a plain file name on every system gives way to its checksum."""
    name = site_id if _PLAIN_NAME.fullmatch(site_id) else f"_{hashlib.sha256(site_id.encode()).hexdigest()[:16]}"
    return f"sites/{name}.html"


def _files(connection: duckdb.DuckDBPyConnection, sites: list[Site], units: Units) -> Iterator[tuple[str, str]]:
    (info,) = rows_of(connection, "from warehouse_info")
    templates = _templates(info, units)
    yield from _assets(units, read_declinations(connection))
    cities = [site.city for site in sites]
    listed = [m for m in measures.index_measures(units) if any(city[m.column] is not None for city in cities)]
    yield "index.html", templates.get_template("index.html").render(root="", cities=cities, listed=listed)
    yield "methods.html", templates.get_template("methods.html").render(root="")
    page = templates.get_template("site.html")
    for site in sites:
        yield page_of(site.city["site_id"]), page.render(root="../", site=site, city=site.city)


def _templates(info: dict[str, Any], units: Units) -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(_PACKAGE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.policies["json.dumps_kwargs"] = _COMPACT
    templates.globals.update(info=info, settings=json.loads(info["settings"]), units=units)
    templates.globals.update(figures=figures, measures=measures, series=series, tables=tables)
    templates.globals.update(label_of=label_of, page_of=page_of)
    return templates


def _assets(units: Units, declinations: dict[int, float]) -> Iterator[tuple[str, str]]:
    """Data is written as scripts, because a page opened from disk may not fetch a file."""
    package = files(_PACKAGE)
    for static in (package / "static").iterdir():
        yield f"assets/{static.name}", static.read_text(encoding="utf-8")
    version = ".".join(alt.SCHEMA_VERSION.split(".")[:2])
    yield "assets/vega.js", vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;", vl_version=version)
    yield "assets/charts.js", f"const CHARTS = {json.dumps(chart_specs(units, declinations), **_COMPACT)};\n"
    licence, countries, states = (
        (package / "outlines" / name).read_text(encoding="utf-8")
        for name in ("LICENSE", "countries-110m.json", "states-10m.json")
    )
    yield "assets/outlines.js", f"/*\n{licence}*/\nconst COUNTRIES = {countries};\nconst STATES = {states};\n"
