"""Writing a file all at once, or not at all."""

import gzip
import lzma
import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from owl_lite_reasoner.adapters.files.document import Unreadable
from owl_lite_reasoner.errors import InputError

COMPRESSIONS: dict[str, Any] = {".gz": gzip.open, ".xz": lzma.open}


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` only once it is whole. A pipe or a device is written to as it is."""
    try:
        with _stream(path) or _draft(path) as file:
            if compress := COMPRESSIONS.get(path.suffix.lower()):
                with compress(file, "wb") as compressed:
                    yield compressed
            else:
                yield file
    except Unreadable as error:
        raise InputError(str(error), str(path)) from None
    except (BrokenPipeError, TimeoutError):
        raise
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None


def _stream(path: Path) -> IO[bytes] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    for descriptor in (1, 2):  # /dev/stdout may lead to a regular file, which the shell holds open
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return open(descriptor, "wb", closefd=False)
    return None if stat.S_ISREG(status.st_mode) else path.open("wb")


@contextmanager
def _draft(path: Path) -> Iterator[IO[bytes]]:
    target = path.resolve()
    draft = target.with_name(f".{target.name[:40]}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
