"""The `owl-lite` command."""

import os
import sys
from importlib import import_module

from owl_lite_reasoner.cli.arguments import parser
from owl_lite_reasoner.cli.terminal import Status, complain
from owl_lite_reasoner.errors import InconsistentOntologyError, InputError


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # PYTHONUNBUFFERED, which containers often set, would cost a system call for each line of a result.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", write_through=stream is sys.stderr)
    arguments = parser().parse_args(argv)
    try:
        status: Status = import_module(f"{__name__}.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return complain("error", str(error), Status.BAD_INPUT)
    except InconsistentOntologyError as error:
        return complain("error", str(error), Status.NO)
    except TimeoutError as error:
        return complain("stopped", str(error), Status.INCOMPLETE)
    except MemoryError as error:
        return complain("stopped", str(error) or "out of memory", Status.INCOMPLETE)
    except KeyboardInterrupt:
        return complain("stopped", "interrupted", Status.INTERRUPTED)
    except BrokenPipeError:
        # The reader, such as `head`, has what it wants. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.BROKEN_PIPE
    return status
