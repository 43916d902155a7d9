"""A file's content as UTF-8, and its syntax, both told from the bytes alone."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from owl_lite_reasoner.errors import InputError

MAX_BYTES = 2 << 30

_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open, b"BZh": bz2.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_COMMENTS = re.compile(rb"(?:\s+|#[^\n\r]*)*")
_XML_START = re.compile(rb"<[?!]|<[\w:.-]+\s+[\w:.-]+\s*=")  # a root element needs an attribute, its namespace


@dataclass(frozen=True)
class Content:
    name: str  # for messages
    base: str  # against which relative IRIs are resolved
    data: bytes
    syntax: str  # "XML" stands for RDF/XML and OWL/XML, which only the root element tells apart


def read_file(path: Path) -> Content:
    try:
        with path.open("rb") as file:
            return read_stream(file, str(path), path.resolve().as_uri())
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), str(path)) from None


def read_stream(file: io.BufferedReader, name: str, base: str) -> Content:
    start = file.peek(8)
    stream = next((opener(file) for magic, opener in _COMPRESSIONS.items() if start.startswith(magic)), file)
    buffer = io.BytesIO()
    try:
        while chunk := stream.read(1 << 24):
            if buffer.write(chunk) and buffer.tell() > MAX_BYTES:
                raise InputError(f"the content is larger than the limit of {MAX_BYTES >> 30} GiB", name)
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
        raise InputError(f"the compressed data is damaged or cut short ({error})", name) from None
    data = _as_utf8(buffer.getvalue(), name)
    return Content(name, base, data, _syntax(data, name))


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _as_utf8(data: bytes, name: str) -> bytes:
    encoding = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1 and data[2:4].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding is None and (declaration := _XML_DECLARATION.match(data)):
        declared = re.search(rb"encoding\s*=\s*[\"']([\w.:-]+)", declaration[0])
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        if declared and not declared[1].upper().startswith(b"UTF"):
            encoding = declared[1].decode()
    try:
        if encoding:
            data = data.decode(encoding).encode()
        elif not data.isascii():
            data.decode()
    except LookupError:
        raise InputError(f"the declared encoding {encoding} is unknown", name, 1) from None
    except UnicodeDecodeError as error:
        cause = f"byte 0x{error.object[error.start]:02x} is not valid {encoding or 'UTF-8'}; save the file as UTF-8"
        raise InputError(cause, name, line_at(data, error.start)) from None
    if (declaration := _XML_DECLARATION.match(data)) and (encoding or not _is_plain(declaration[0])):
        # It would now name the wrong encoding, or be out of place. Its lines stay, to keep the others' numbers.
        data = b"<!---->" + b"\n" * declaration[0].count(b"\n") + data[declaration.end() :]
    return data


def _is_plain(declaration: bytes) -> bool:
    return declaration.startswith(b"<") and (b"encoding" not in declaration or b"UTF-8" in declaration.upper())


def _syntax(data: bytes, name: str) -> str:
    comments = _COMMENTS.match(data)
    at = comments.end() if comments else 0
    start = data[at : at + 4096]
    if not start:
        raise InputError("the file is empty", name, 1)
    if start.startswith(b"version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the ontology; run `git lfs pull`", name, 1)
    if re.match(rb"(?is)(?:<\?xml.*?\?>|<!--.*?-->|\s)*<(?:!doctype\s+html|html[\s>])", start):
        raise InputError("this is an HTML page, not an ontology; the download may have failed", name, 1)
    if _XML_START.match(start):
        return "XML"
    if re.match(rb"(?:Prefix|Ontology)\s*\(", start):
        return "functional"
    if re.match(rb"\{|\[\s*(?:\{|\]\s*$)", start):
        return "JSON-LD"
    return "Turtle"
