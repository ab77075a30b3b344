"""One module per handbook, or part of one. Each lists its raw tables and says what rows they publish."""

from heliobase.handbooks.books import (
    alaska,
    alaska_examples,
    alaska_measured,
    alaska_sun,
    cerl,
    csu,
    lasl,
    lasl_systems,
)

BOOKS = (
    lasl.BOOK,
    lasl_systems.BOOK,
    csu.BOOK,
    cerl.BOOK,
    alaska.BOOK,
    alaska_measured.BOOK,
    alaska_sun.BOOK,
    alaska_examples.BOOK,
)
