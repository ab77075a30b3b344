"""One try at one download."""

from heliobase.fetching.client import Client
from heliobase.fetching.downloads import Download, MissingError, Outcome, Status
from heliobase.fetching.folder import Folder


def attempt(download: Download, client: Client, folder: Folder) -> Outcome:
    """The file is fetched or missing; anything else is a `DownloadError`."""
    reason = ""
    for address in download.addresses:
        try:
            folder.save(download.source, address.file_name, client.get(address.url, download.source))
        except MissingError as error:
            reason = str(error)
        else:
            return Outcome(address.file_name, Status.FETCHED)
    return Outcome(str(download), Status.MISSING, reason)
