"""Bytes from files, pipes, compressed streams and archives, read piece by piece within the time and the size allowed."""

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

MAX_BYTES = 2 << 30  # once unpacked or downloaded
ZIP = b"PK\3\4"
_PIECE = 1 << 20
_EXTENSIONS = r"\.(owl|rdfs?|xml|ttl|n3|nt|nq|trig|jsonld|ofn|owx|omn|obo)(\.(gz|xz|bz2))?$"
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open, b"BZh": bz2.open}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, OSError)


def is_ontology_name(name: str) -> bool:
    return bool(re.search(r"(?i)(?:^|/)(?!\.|catalog-v)[^/]*" + _EXTENSIONS, name))


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the content is larger than the limit of {MAX_BYTES:,} bytes", name)


def drained(stream: Any, name: str, budget: Budget) -> bytes:
    """All that is left of a stream, which may be a pipe that stalls."""
    buffer = io.BytesIO()
    while True:
        _wait_for(stream, budget)
        if not (piece := stream.read1(_PIECE)):
            return buffer.getvalue()
        buffer.write(piece)
        check_size(buffer.tell(), name)
        budget.report("unpacking", buffer.tell())


def _wait_for(stream: Any, budget: Budget) -> None:
    if os.name == "posix" and isinstance(stream, io.BufferedReader) and not stream.seekable():
        from select import select

        with suppress(ValueError):  # a descriptor beyond select's range
            while not select([stream], [], [], 0.1)[0]:
                budget.poll()


def decompressed(data: bytes, name: str, budget: Budget) -> bytes:
    opener = next((opener for magic, opener in _COMPRESSIONS.items() if data.startswith(magic)), None)
    try:
        return drained(opener(io.BytesIO(data)), name, budget) if opener else data
    except _DAMAGE as error:
        budget.poll()  # a TimeoutError is an OSError too
        raise InputError(f"the compressed data is damaged or cut short ({error})", name) from None


def members(data: bytes, name: str, budget: Budget) -> list[tuple[str, bytes]]:
    """The ontologies in a .zip, each with its path there."""
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        wanted = [each for each in archive.infolist() if is_ontology_name(each.filename)]
        check_size(sum(each.file_size for each in wanted), name)
        if not wanted:
            raise InputError("the archive holds no file with the extension of an ontology", name)
        return [(each.filename, drained(archive.open(each), name, budget)) for each in wanted]
    except InputError:
        raise
    except (*_DAMAGE, zipfile.BadZipFile, RuntimeError, NotImplementedError, ValueError) as error:
        budget.poll()
        raise InputError(f"the archive cannot be unpacked ({error})", name) from None
