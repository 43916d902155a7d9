"""`owl-lite run`

The program gets a fresh Python that calls `install()` as it starts. So all else is as under `python`, and the processes
that the program starts are reached too.
"""

import os
import subprocess
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from owl_lite_reasoner.errors import InputError

_HERE = Path(__file__).parent


def run(arguments: Namespace, own_process: bool) -> int:
    """The program's exit status. It takes the place of a process of our own, so that signals go straight to it."""
    if arguments.program in ([], ["--"]):
        raise InputError("give the script to run, or -m and a module")
    command = [sys.executable, *(["-m"] if arguments.module else []), *arguments.program]
    folders = [str(_HERE / "startup"), os.environ.get("PYTHONPATH")]
    if sys.path[0] == str(_HERE.parent.parent):  # `python -m` in a checkout, which may not be installed
        folders.append(sys.path[0])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, folders))}
    if own_process and os.name == "posix":
        os.execve(sys.executable, command, environment)
    child = subprocess.Popen(command, env=environment)
    while child.returncode is None:
        with suppress(KeyboardInterrupt):  # the program has had it too, and decides
            child.wait()
    return child.returncode
