"""Exit statuses, messages on stderr, and the progress bar."""

import re
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, redirect_stdout
from enum import IntEnum
from pathlib import Path
from typing import Any

from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.errors import IncompleteError, summarise
from owl_lite_reasoner.model.ntriples import CONTROLS

_QUIET_SECONDS = 0.5


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    INCOMPLETE = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def printable(text: str) -> str:
    """Text from a file, without the characters that would control the terminal or reorder the line."""
    if text.isprintable():
        return text
    return re.sub(f"[{CONTROLS}\ud800-\udfff]", lambda match: " " if match[0].isspace() else "\ufffd", text)


def complain(level: str, message: str, status: Status = Status.DONE) -> Status:
    print(f"owl-lite: {level}:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    return status


def beside(output: Path | None) -> AbstractContextManager[object]:
    """What is printed here goes to stderr if an ontology goes to stdout."""
    return redirect_stdout(sys.stderr if output == Path("-") else sys.stdout)


def out_of_time(budget: Budget) -> Status:
    complain("warning", "out of time; what is shown is true, but there may be more")
    return complain("stopped", budget.overdue(), Status.INCOMPLETE)


def caveats(omissions: Sequence[object], warnings: Sequence[str]) -> Status:
    """Print what limits a result, and return the status that goes with it."""
    for line in summarise(warnings):
        complain("warning", line)
    return complain("warning", str(IncompleteError(omissions)), Status.INCOMPLETE) if omissions else Status.DONE


@contextmanager
def working(arguments: Namespace) -> Iterator[Budget]:
    """A budget that shows a progress bar on a terminal, once the work has gone on for a while."""
    start = time.monotonic()
    bar: Any = None

    def show(stage: str, done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - start > _QUIET_SECONDS:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

            columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
            bar = stack.enter_context(Progress(*columns, console=Console(stderr=True), transient=True))
            bar.add_task(stage)
        if bar is not None:
            bar.tasks[0].total = total or None  # `update` cannot go back to an unknown total
            bar.update(bar.task_ids[0], description=stage, completed=done)

    with paused_collector(), ExitStack() as stack:
        yield Budget(arguments.timeout, show if sys.stderr.isatty() else None, arguments.workers)
