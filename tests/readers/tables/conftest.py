import pytest

from heliobase import InputError
from heliobase.readers.containers import Unpacker
from heliobase.readers.registry import read_content
from support.paths import CHECKOUT


@pytest.fixture
def records():
    """The records of text or bytes, none of whose rows may be set aside."""

    def read(content):
        data = content.encode() if isinstance(content, str) else content
        readings = [read_content(name, member)[1] for name, member in Unpacker().members(data)]
        assert not any(reading.problems for reading in readings)
        return [record for reading in readings for record in reading.records]

    return read


@pytest.fixture
def refused(records):
    def problem(content):
        with pytest.raises(InputError) as caught:
            records(content)
        assert caught.value.problem.remedy
        return caught.value.problem

    return problem


@pytest.fixture
def template():
    return lambda name: (CHECKOUT / "docs" / "templates" / f"{name}.csv").read_text()
