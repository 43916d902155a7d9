"""Writing a file all at once, or not at all."""

import gzip
import lzma
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from owl_lite_reasoner.adapters.files.document import Unreadable
from owl_lite_reasoner.errors import InputError

COMPRESSIONS: dict[str, Any] = {".gz": gzip.open, ".xz": lzma.open}


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` only once it is whole."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            if compress := COMPRESSIONS.get(path.suffix.lower()):
                with compress(file, "wb") as compressed:
                    yield compressed
            else:
                yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except Unreadable as error:
        raise InputError(str(error), str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()
