"""One JSON document for each city."""

from pathlib import Path

import duckdb

from heliobase.errors import UsageError
from heliobase.exports.city_documents import city_documents, city_schema
from heliobase.exports.destination import GENERATOR, INDEX_FILE, new_file, new_folder, read_own_json, write_json
from heliobase.exports.selection import Selection
from heliobase.store.lookup import label_of

_SCHEMA_FILE = "city.schema.json"


def export_cities(connection: duckdb.DuckDBPyConnection, selection: Selection, out: Path) -> None:
    documents = city_documents(connection, selection)
    if out.suffix.lower() == ".json" and not out.is_dir():
        if len(documents) != 1:
            raise UsageError(f"{out} would hold one city, not {len(documents)}. Choose one --site, or name a folder.")
        with new_file(out, lambda path: "city" in read_own_json(path)) as path:
            write_json(path, documents[0])
        return
    with new_folder(out) as folder:
        (folder / "cities").mkdir()
        write_json(folder / _SCHEMA_FILE, city_schema(selection))
        resources = [{"path": _SCHEMA_FILE}]
        for document in documents:
            city = document["city"]
            name = f"cities/{city['site_id']}.json"  # an id is a slug, whatever the site is called
            write_json(folder / name, document)
            place = {key: city[key] for key in ("site_id", "latitude", "longitude")}
            resources.append({"path": name, "name": label_of(city), **place})
        write_json(folder / INDEX_FILE, {"generator": GENERATOR, "units": selection.units, "resources": resources})
