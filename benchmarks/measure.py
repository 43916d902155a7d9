"""Runs commands as child processes, cut off from the network where the system allows, and tabulates the figures."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
SHARED = Path(os.environ.get("OWL_LITE_SHARED", HERE.parent.parent / "shared"))

Figures = dict[str, float]


class Failed(Exception):
    """A run gave no figure. The message stands in its place."""


@cache
def _offline() -> list[str]:
    for command in (["unshare", "-n"], ["unshare", "-rn"]):
        if shutil.which("unshare") and subprocess.run([*command, "true"], capture_output=True).returncode == 0:
            return command
    return []


def run(command: Sequence[object], timeout: float, statuses: Sequence[int] = (0,)) -> tuple[str, Figures]:
    """All that the command printed, with its status, its wall time and the peak memory of its largest process."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen(
            [*_offline(), *map(str, command)], stdout=output, stderr=output, start_new_session=True
        )
        timer = threading.Timer(timeout, os.killpg, [child.pid, signal.SIGKILL])
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read().decode(errors="replace")
    if child.returncode not in statuses:
        raise Failed(f"> {timeout:g} s" if seconds >= timeout else "failed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return text, {"status": child.returncode, "process": seconds, "MB": megabytes}


def job(name: str, *arguments: object, timeout: float, python: str = sys.executable) -> Figures:
    """Run a function of jobs.py in a process of its own, and collect the figures that it prints."""
    text, figures = run([python, HERE / "jobs.py", name, *arguments], timeout)
    printed = (line.split()[1:] for line in text.splitlines() if line.startswith("figure "))
    return figures | {key: float(value) for key, value in printed}


def medians(contestants: dict[str, Callable[[], Figures]], runs: int) -> dict[str, Figures | str]:
    """The contestants take turns, so that a slow spell of the machine falls on them alike."""
    samples: dict[str, list[Figures]] = {name: [] for name in contestants}
    failures: dict[str, Figures | str] = {}
    for _ in range(runs):
        for name in contestants.keys() - failures.keys():
            try:
                samples[name].append(contestants[name]())
            except Failed as failure:
                failures[name] = str(failure)
    return {
        name: failures.get(name) or {key: median(each[key] for each in figures) for key in figures[0]}
        for name, figures in samples.items()
    }


def figure(results: dict[str, Figures | str], name: str, key: str) -> float | str:
    result = results.get(name, "-")
    return result if isinstance(result, str) else result[key]


def ratio(ours: float | str, *theirs: float | str) -> float | str:
    """Ours over the best of theirs."""
    numbers = [each for each in theirs if not isinstance(each, str)]
    return ours / min(numbers) if numbers and not isinstance(ours, str) else "-"


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[float | str]]) -> None:
    def cell(value: float | str) -> str:
        return value if isinstance(value, str) else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

    print(f"\n{title}\n")
    for row in [heads, ["---"] * len(heads), *rows]:
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)
