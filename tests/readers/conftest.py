from pathlib import Path

import pytest

import heliobase


@pytest.fixture
def read():
    """Saves text or bytes in the test's own folder, and reads it back as a user would."""

    def save_and_read(content, name="weather.txt"):
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return heliobase.read_weather(name)

    return save_and_read


@pytest.fixture
def refusal(read):
    """The problem for which content is refused, once it is known to name the file and a remedy."""

    def problem(content):
        with pytest.raises(heliobase.InputError) as caught:
            read(content)
        assert caught.value.problem.file == "weather.txt"
        assert caught.value.problem.remedy
        return caught.value.problem

    return problem
