"""The calculators in `sql/macros/`, which the database carries so that any DuckDB client can call them."""

import re
from dataclasses import dataclass
from functools import cache

from heliobase.resources import SQL_DIR

_DEFINITION = re.compile(
    r"^(?P<comment>(?:--.*\n)+)"
    r"(?P<sql>create macro (?P<name>\w+)\((?P<parameters>(?s:.*?))\)\s+as\s+(?P<table>table\b)?(?s:.*?));$",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Macro:
    family: str
    name: str
    parameters: str
    description: str
    returns_table: bool
    sql: str

    @property
    def is_public(self) -> bool:
        return not self.name.startswith("_")


@cache
def load_macros() -> tuple[Macro, ...]:
    """In the order of the files' names, since a macro can call only those made before it.

    A definition starts a line with `create macro`, ends a line with its semicolon, and has its description in the
    comment right above it.
    """
    macros: list[Macro] = []
    for path in sorted((SQL_DIR / "macros").glob("*.sql")):
        text = path.read_text(encoding="utf-8")
        found = list(_DEFINITION.finditer(text))
        if len(found) != len(re.findall(r"^create\b", text, re.MULTILINE | re.IGNORECASE)):
            raise ValueError(f"{path}: every statement must be a `create macro` with a comment right above it")
        macros += [
            Macro(
                family=path.stem.partition("_")[2].replace("_", " "),
                name=match["name"],
                parameters=" ".join(match["parameters"].split()),
                description=comment_text(match["comment"]),
                returns_table=bool(match["table"]),
                sql=match["sql"],
            )
            for match in found
        ]
    return tuple(macros)


def comment_text(comment: str) -> str:
    return " ".join(line.removeprefix("--").strip() for line in comment.splitlines())
