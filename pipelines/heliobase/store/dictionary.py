"""The data dictionary, written from the column registry: `python -m heliobase.store.dictionary`."""

from heliobase.store.macros import load_macros
from heliobase.store.registry import TABLES
from heliobase.store.registry.model import Table

_INTRODUCTION = """# Data dictionary

Generated from the column registry by `make docs`. The database carries the same text as comments.
A missing value is NULL. Key columns are in bold.
"""


def data_dictionary() -> str:
    tables = sorted((table for table in TABLES.values() if not table.query), key=lambda table: "." in table.name)
    return "\n".join((_INTRODUCTION, *map(_section, tables), _us_views(), _macros()))


def _us_views() -> str:
    views = [table for table in TABLES.values() if table.name.startswith("ip.")]
    renamed = {
        si.name: us
        for view in views
        for si, us in zip(TABLES[view.name.removeprefix("ip.")].columns, view.columns, strict=True)
        if si != us
    }
    lines = ["## Schema ip", "", f"Views in US units: {', '.join(f'`{view.name}`' for view in views)}.", ""]
    lines += ["| In place of | Column | Unit |", "|---|---|---|"]
    return "\n".join((*lines, *(f"| `{si}` | `{us.name}` | {us.unit} |" for si, us in sorted(renamed.items())), ""))


def _macros() -> str:
    lines = ["## Macros", "", "Those that give a table go in a `from` clause.", ""]
    lines += ["| Family | Macro | Gives |", "|---|---|---|"]
    for macro in (macro for macro in load_macros() if macro.is_public):
        call = f"{'from ' * macro.returns_table}{macro.name}({macro.parameters})"
        lines.append(f"| {macro.family} | `{call}` | {macro.description} |")
    return "\n".join((*lines, ""))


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
