"""The folder that downloads go to. It only ever gains whole, checked files."""

import tempfile
import uuid
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from heliobase.fetching.contents import check_content
from heliobase.fetching.downloads import Download, DownloadError, Source
from heliobase.store.files import replace_file

# NOAA's reprocessing can shorten a file a little. One that loses more has lost its end.
_MIN_SHARE_OF_OLD_SIZE = 0.9


@dataclass(frozen=True)
class Folder:
    path: Path
    max_unpacked_mb: int

    def prepare(self) -> None:
        """Raises `OSError` if nothing can be saved here."""
        self.path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=self.path, prefix=".").close()

    def final_copy(self, download: Download) -> str | None:
        """The name of a sound copy that was saved after the file stopped growing."""
        if download.final_from is None:
            return None
        for name in (address.file_name for address in download.addresses):
            is_sound = self._sound_size(download.source, name) > 0
            if is_sound and date.fromtimestamp((self.path / name).stat().st_mtime) >= download.final_from:
                return name
        return None

    def save(self, source: Source, name: str, data: bytes) -> None:
        size = check_content(source, name, data, self.max_unpacked_mb)
        if size < _MIN_SHARE_OF_OLD_SIZE * self._sound_size(source, name):
            raise DownloadError("it is much shorter than the copy here, which stays; delete that to take the new one")
        unfinished = self.path / f".{uuid.uuid4().hex}.part"  # a build skips hidden files
        try:
            unfinished.write_bytes(data)
            replace_file(unfinished, self.path / name)
        except OSError as error:
            raise DownloadError(f"it cannot be written to {self.path}: {error.strerror}") from error
        finally:
            unfinished.unlink(missing_ok=True)

    def _sound_size(self, source: Source, name: str) -> int:
        try:
            return check_content(source, name, (self.path / name).read_bytes(), self.max_unpacked_mb)
        except (OSError, DownloadError):
            return 0
