"""The errors that a user can cause, each with a message that says what to do."""

from dataclasses import dataclass


class HeliobaseError(Exception):
    """A failure whose message is meant for the user. The command line prints it without a traceback."""


class UsageError(HeliobaseError):
    """An argument or a setting is wrong."""


@dataclass(frozen=True)
class Problem:
    """What is wrong with an input, where, and what to do about it."""

    file: str
    line: int | None
    cause: str
    remedy: str

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, self.line and f"line {self.line}") if part)
        return f"{place}: {self.cause}. {self.remedy}".removeprefix(": ").strip()


class InputError(HeliobaseError):
    """An input file cannot be used. A reader leaves `file` empty, and its caller fills it in."""

    def __init__(self, cause: str, remedy: str = "", line: int | None = None, file: str = "") -> None:
        super().__init__(cause, remedy, line, file)
        self.problem = Problem(file, line, cause, remedy)

    def in_file(self, file: str) -> "InputError":
        return InputError(self.problem.cause, self.problem.remedy, self.problem.line, self.problem.file or file)

    def __str__(self) -> str:
        return str(self.problem)
