"""The old tapes: SOLMET, the 1978 TMY, SAMSON, CD144 and TRY."""

from heliobase.readers.format import Format
from heliobase.readers.tapes import cd144, reference_year, samson, solmet

FORMATS: tuple[Format, ...] = (
    samson.FORMAT,
    solmet.SOLMET_FORMAT,
    solmet.TMY1_FORMAT,
    reference_year.FORMAT,
    cd144.FORMAT,
)
