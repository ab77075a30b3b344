"""The files inside gzip files, zips and workbooks. Nothing is written to disk, and no more is unpacked than a limit."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import IO

from heliobase.errors import InputError
from heliobase.readers import DEFAULT_MAX_UNPACKED_MB, workbooks

_MAX_DEPTH = 3
_CHUNK_BYTES = 1 << 22
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_UNSUPPORTED = {
    b"BZh9": "bzip2",
    b"\xfd7zXZ": "xz",
    b"7z\xbc\xaf": "7-Zip",
    b"Rar!": "RAR",
    b"\x1f\x9d": "compress",
}
_OFFICE_PARTS = ("[Content_Types].xml", "mimetype")  # Office's and LibreOffice's files are zips
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, ValueError, RuntimeError, OverflowError)
_DAMAGE_IN_ZIP = (*_DAMAGE, IndexError)  # zipfile trips over an entry with no name


class Unpacker:
    """Unpacks one input file, counting all that comes out of it against one limit."""

    def __init__(self, max_unpacked_mb: int = DEFAULT_MAX_UNPACKED_MB) -> None:
        self._limit_mb = max_unpacked_mb
        self._bytes_left = max_unpacked_mb << 20

    def members(self, data: bytes, depth: int = 0) -> Iterator[tuple[str, bytes]]:
        """Each file's path inside its zip (empty if there is no zip) and its content. A sheet is a CSV file."""
        if depth > _MAX_DEPTH:
            raise InputError(f"archives are nested more than {_MAX_DEPTH} deep", "Unpack it yourself.")
        if data.startswith(_GZIP):
            yield from self.members(self._gunzip(data), depth + 1)
        elif data.startswith(_ZIP):
            for name, content in self._unzip(data):
                for inner, unpacked in self.members(content, depth + 1):
                    yield f"{name}/{inner}".rstrip("/"), unpacked
        elif data.startswith(_OLD_OFFICE):
            yield from workbooks.data_sheets(data, self._spend)
        else:
            _refuse_other_archives(data)
            yield "", data

    def _gunzip(self, data: bytes) -> bytes:
        try:
            return self._drain(gzip.GzipFile(fileobj=io.BytesIO(data)))
        except _DAMAGE as error:
            fault = "is cut short" if isinstance(error, EOFError) else "is damaged"
            raise InputError(f"the gzip file {fault}", "Download or copy it again.") from error

    def _unzip(self, data: bytes) -> Iterator[tuple[str, bytes]]:
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
            entries = sorted((e for e in archive.infolist() if not e.is_dir()), key=lambda e: e.filename)
            self._check_entries(entries)
            files = ((entry.filename, self._drain(archive.open(entry))) for entry in entries)
            if any(entry.filename in _OFFICE_PARTS for entry in entries):
                yield from workbooks.data_sheets(workbooks.repack(dict(files), self._spend), self._spend)
            else:
                yield from files
        except _DAMAGE_IN_ZIP as error:
            raise InputError("the zip file is damaged or cut short", "Download or copy it again.") from error

    def _check_entries(self, entries: list[zipfile.ZipInfo]) -> None:
        if not entries:
            raise InputError("the zip file holds no files", "Download or pack it again.")
        for entry in entries:
            path = PureWindowsPath(entry.filename)  # understands both kinds of slash, and drives
            if path.anchor or ".." in path.parts:
                raise InputError(
                    f"the entry {entry.filename!r} would unpack outside the archive's folder",
                    "Do not trust this archive; pack the weather files again with plain names.",
                )
            if entry.flag_bits & 1:
                raise InputError("the zip file needs a password", "Unpack it yourself.")
        if sum(entry.file_size for entry in entries) > self._bytes_left:
            raise self._too_large()

    def _drain(self, stream: IO[bytes] | gzip.GzipFile) -> bytes:
        chunks = []
        with stream:
            while chunk := stream.read(_CHUNK_BYTES):
                self._spend(len(chunk))
                chunks.append(chunk)
        return b"".join(chunks)

    def _spend(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise self._too_large()

    def _too_large(self) -> InputError:
        return InputError(
            f"it unpacks to more than the limit of {self._limit_mb:,} MB",
            "If you trust it, unpack it yourself or raise max_unpacked_mb in heliobase.toml.",
        )


def _refuse_other_archives(data: bytes) -> None:
    kind = (
        "tar" if data[257:262] == b"ustar" else next((k for m, k in _UNSUPPORTED.items() if data.startswith(m)), None)
    )
    if kind:
        raise InputError(f"this is a {kind} archive, and only gzip and zip are opened", "Unpack it first.")
