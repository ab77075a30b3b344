"""The audit's notes: disagreements in the books for which no cell is shown wrong."""

import csv
from pathlib import Path

from heliobase.errors import InputError
from heliobase.handbooks.printed import Record

AUDIT_NOTES_FILE_NAME = "audit_notes.csv"
_HEADER = ["check_name", "source", "site_id", "subject", "note"]


def read_audit_notes(path: Path) -> list[Record]:
    notes: list[Record] = []
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.reader(stream)
        if next(reader, None) != _HEADER:
            raise InputError("the header is wrong", f"Use {','.join(_HEADER)}.", 1, str(path))
        for fields in filter(None, reader):
            note: Record = {name: field.strip() or None for name, field in zip(_HEADER, fields, strict=False)}
            if len(fields) != len(_HEADER) or not all(note[name] for name in _HEADER if name != "site_id"):
                remedy = f"Give {','.join(_HEADER)}, with quotes around any comma. Only the site may be empty."
                raise InputError("the line is not a note", remedy, reader.line_num, str(path))
            notes.append(note)
    return notes
