"""The `owl-lite` command."""

import errno
import gc
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from importlib import import_module

from owl_lite_reasoner.cli.arguments import parser
from owl_lite_reasoner.cli.deadline import Overdue, deadline
from owl_lite_reasoner.cli.terminal import Status, complain
from owl_lite_reasoner.errors import InconsistentOntologyError, InputError

# How the loader of libraries, the starter of threads and the interpreter itself report a want of memory.
_NO_MEMORY = "failed to map segment|cannot map zero-fill|annot allocate|can't start new thread|without exception set"


def main(argv: list[str] | None = None) -> int:
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # PYTHONUNBUFFERED, which containers often set, would cost a system call for each line of a result.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", write_through=stream is sys.stderr)
    try:
        arguments = parser().parse_args(argv)
        if arguments.command == "run":
            from owl_lite_reasoner.cli.run import run

            return run(arguments, own_process=argv is None)
        if sys.stdout is None:
            raise InputError("standard output is closed")
        with _quick_to_stop() if argv is None else nullcontext():
            command = import_module(f"{__name__}.{arguments.command}")  # or it would use up the deadline's grace
            with deadline(arguments.timeout):
                status: Status = command.run(arguments)
                sys.stdout.flush()
        return status
    except InputError as error:
        return complain("error", str(error), Status.BAD_INPUT)
    except InconsistentOntologyError as error:
        return complain("error", str(error), Status.NO)
    except (TimeoutError, Overdue) as error:
        return complain("stopped", str(error), Status.INCOMPLETE)
    except KeyboardInterrupt:
        return complain("stopped", "interrupted", Status.INTERRUPTED)
    except BrokenPipeError:  # the reader, such as `head`, has what it wants
        _drop_output()
        return Status.BROKEN_PIPE
    except MemoryError as error:
        cause = str(error)
    except (OSError, ImportError, RuntimeError, SystemError) as error:
        if re.search(_NO_MEMORY, cause := str(error)):
            cause = ""
        elif isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT, errno.EIO):
            _drop_output()
            return complain("error", f"the output cannot be written: {error.strerror}", Status.BAD_INPUT)
        else:
            raise
    # Only here has the traceback let go of the memory that printing needs.
    return complain("stopped", cause or "out of memory", Status.INCOMPLETE)


@contextmanager
def _quick_to_stop() -> Iterator[None]:
    """For a process of our own. To scan or free millions of objects on the way out would take seconds."""
    gc.disable()
    try:
        yield
    except (TimeoutError, KeyboardInterrupt) as error:
        vars(error)["itself"] = error  # a frozen cycle is never freed, nor is all that the traceback holds
        gc.freeze()
        raise


def _drop_output() -> None:
    """Python would complain again when it flushes at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
