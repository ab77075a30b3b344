"""One module per handbook. Each lists the book's raw tables and says what rows they publish."""

from heliobase.handbooks.books import alaska, csu, lasl

BOOKS = (lasl.BOOK, csu.BOOK, alaska.BOOK)
