"""The queries that the manual shows."""

import re
from functools import cache

from support.paths import CHECKOUT

_EXAMPLE = re.compile(r"^```sql\n(?P<sql>.*?)^```\n(?:\n```text\n(?P<shown>.*?)^```\n)?", re.DOTALL | re.MULTILINE)


@cache
def examples():
    """Each query of the docs by its first line, a comment, with the output that is shown under it, if any."""
    found = {}
    for page in sorted((CHECKOUT / "docs").rglob("*.md")):
        for match in _EXAMPLE.finditer(page.read_text(encoding="utf-8")):
            title = match["sql"].splitlines()[0].removeprefix("-- ")
            assert title not in found, f"two queries start with {title!r}"
            found[title] = (match["sql"], match["shown"])
    return found


def run_example(db, title):
    """The result, as a pandas DataFrame, of the query whose first line is `-- title`."""
    return db.execute(examples()[title][0]).df()
