"""The old tapes: SOLMET, the 1978 TMY, SAMSON, CD144 and TRY."""

from heliobase.readers.format import Format

FORMATS: tuple[Format, ...] = ()
