"""What can go wrong, as callers see it."""

from collections.abc import Sequence

_SHOWN = 10


def summarise(items: Sequence[object]) -> list[str]:
    """Lines for the first few items of what may be a very long list."""
    return [*map(str, items[:_SHOWN]), *[f"… and {len(items) - _SHOWN} more"] * (len(items) > _SHOWN)]


class InputError(ValueError):
    """A source cannot be read. The message names the file, the line and the cause, as far as they are known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause


class InconsistentOntologyError(Exception):
    """The ontology has no model, so the question has no useful answer."""


class IncompleteError(Exception):
    """Some axioms could not be fully used, and only a complete result would do. `omissions` lists them all."""

    def __init__(self, omissions: Sequence[object]) -> None:
        super().__init__(omissions)
        self.omissions = omissions

    def __str__(self) -> str:
        return "\n  ".join(["the result may be incomplete, as these were not fully used:", *summarise(self.omissions)])


class IncompleteWarning(UserWarning):
    """Some axioms could not be fully used: what was found is true, but there may be more."""
