import shutil
from pathlib import Path

import pytest

from heliobase.resources import HANDBOOKS_DIR


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    """A copy of the raw handbooks, to edit."""
    return Path(shutil.copytree(HANDBOOKS_DIR, tmp_path / "handbooks"))
