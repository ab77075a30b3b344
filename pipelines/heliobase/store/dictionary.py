"""The data dictionary, written from the column registry: `python -m heliobase.store.dictionary`."""

from heliobase.store.registry import TABLES
from heliobase.store.registry.model import Table

_INTRODUCTION = """# Data dictionary

Generated from the column registry by `make docs`. The database carries the same text as comments.
A missing value is NULL. Key columns are in bold.
"""


def data_dictionary() -> str:
    tables = sorted(TABLES.values(), key=lambda table: "." in table.name)
    return "\n".join((_INTRODUCTION, *map(_section, tables)))


def _section(table: Table) -> str:
    lines = [
        f"## {table.name}",
        "",
        table.description,
        "",
        "| Column | Type | Unit | Meaning |",
        "|---|---|---|---|",
    ]
    for column in table.columns:
        name = f"**`{column.name}`**" if column.name in table.key else f"`{column.name}`"
        meaning = column.description.replace("|", "\\|")
        lines.append(f"| {name} | {column.sql_type} | {column.unit or ''} | {meaning} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(data_dictionary(), end="")
