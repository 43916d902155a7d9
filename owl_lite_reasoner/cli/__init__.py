"""The `owl-lite` command."""

import errno
import os
import re
import sys
from contextlib import suppress
from importlib import import_module

from owl_lite_reasoner.cli.arguments import parser
from owl_lite_reasoner.cli.deadline import Overdue, deadline
from owl_lite_reasoner.cli.terminal import Status, complain
from owl_lite_reasoner.errors import InconsistentOntologyError, InputError

# How the loader of libraries, the starter of threads and the interpreter itself report a want of memory.
_NO_MEMORY = "failed to map segment|cannot map zero-fill|annot allocate|can't start new thread|without exception set"


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # PYTHONUNBUFFERED, which containers often set, would cost a system call for each line of a result.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", write_through=stream is sys.stderr)
    try:
        arguments = parser().parse_args(argv)
        if sys.stdout is None:
            raise InputError("standard output is closed")
        with deadline(arguments.timeout):
            status: Status = import_module(f"{__name__}.{arguments.command}").run(arguments)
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


def _drop_output() -> None:
    """Python would complain again when it flushes at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
