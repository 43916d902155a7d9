"""The hard end of `--timeout`, for the work that goes on after the budget is spent, such as drawing and writing."""

import _thread
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_GRACE_SECONDS = 0.5  # for showing what was found in time
_LONGEST = 10**6  # seconds; timers overflow not far beyond


class Overdue(KeyboardInterrupt):
    """It arrives as Ctrl-C does, so it stops whatever that stops, and nothing mistakes it for a failure of its own."""


@contextmanager
def deadline(timeout: float | None) -> Iterator[None]:
    if timeout is None or timeout > _LONGEST or threading.current_thread() is not threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        raise Overdue(f"not finished within {timeout:g} s")

    if hasattr(signal, "setitimer"):  # unlike a thread, this also ends a wait for a pipe
        before = signal.signal(signal.SIGALRM, stop)
        signal.setitimer(signal.ITIMER_REAL, timeout + _GRACE_SECONDS)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)
    else:
        before = signal.signal(signal.SIGTERM, stop)
        (timer := threading.Timer(timeout + _GRACE_SECONDS, _thread.interrupt_main, [signal.SIGTERM])).start()
        try:
            yield
        finally:
            timer.cancel()
            signal.signal(signal.SIGTERM, before)
