"""What can go wrong, as callers see it."""


class InputError(ValueError):
    """A source cannot be read. The message names the file, the line and the cause, as far as they are known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, self.line and f"line {self.line}"]))
        return f"{place}: {self.cause}" if place else self.cause


class InconsistentOntologyError(Exception):
    """The ontology has no model, so the question has no useful answer."""


class IncompleteError(Exception):
    """Some axioms could not be fully used, and the caller asked for a complete result."""


class IncompleteWarning(UserWarning):
    """Some axioms could not be fully used: what was found is true, but there may be more."""
