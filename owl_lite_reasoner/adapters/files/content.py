"""A file's content as UTF-8, and its syntax, both told from the bytes alone."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from owl_lite_reasoner.adapters.rdf.spellings import PREFIXES
from owl_lite_reasoner.errors import InputError

MAX_BYTES = 2 << 30  # once unpacked or downloaded
_PIECE = 1 << 16
_ZIP = b"PK\3\4"
_EXTENSIONS = r"\.(owl|rdfs?|xml|ttl|n3|nt|nq|trig|jsonld|ofn|owx|omn|obo)(\.(gz|xz|bz2))?$"

_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open, b"BZh": bz2.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_BLANK = re.compile(rb"\s*")
_COMMENTS = re.compile(rb"(?:\s+|#[^\n\r]*)*")
_NODE = rb"(?:<[^>]*>|_:[^\s<]+)"
_QUAD = re.compile(
    rb'\n%b[ \t]+%b[ \t]+(?:%b|"(?:[^"\\\n]|\\.)*"(?:@[\w-]+|\^\^<[^<>]*>)?)[ \t]+%b[ \t]*\.' % ((_NODE,) * 4)
)
_XML_START = re.compile(rb"<[?!]|<[\w:.-]+\s+[\w:.-]+\s*=")  # a root element needs an attribute, its namespace


@dataclass(frozen=True)
class Content:
    name: str  # for messages
    base: str  # against which relative IRIs are resolved
    data: bytes
    syntax: str  # "XML" stands for RDF/XML and OWL/XML, which only the root element tells apart


Origin = Callable[[], Content]  # reads a document, and can do so again


def origins(path: Path) -> list[Origin]:
    """The documents behind an argument: a file, the ontologies in a .zip, or standard input for "-"."""
    try:
        if str(path) == "-":
            data, name, base = sys.stdin.buffer.read(), "standard input", Path("standard-input").resolve().as_uri()
        else:
            with path.open("rb") as file:
                if path.is_file() and not file.peek(4).startswith(_ZIP):
                    return [partial(read_file, path)]
                data, name, base = file.read(), str(path), path.resolve().as_uri()
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), str(path)) from None
    documents = _members(data, name, base) if data.startswith(_ZIP) else [(data, name, base)]
    return [partial(read_bytes, *document) for document in documents]


def read_file(path: Path) -> Content:
    return read_bytes(_bytes_of(path), str(path), path.resolve().as_uri())


def read_text(path: Path) -> str:
    return _as_utf8(_bytes_of(path), str(path)).decode()


def _bytes_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), str(path)) from None


def read_bytes(data: bytes, name: str, base: str) -> Content:
    if opener := next((opener for magic, opener in _COMPRESSIONS.items() if data.startswith(magic)), None):
        data = _unpacked(opener(io.BytesIO(data)), name)
    data = _as_utf8(data, name)
    if (at := data.find(b"\n")) < 0 or _BLANK.fullmatch(data, at):
        data = data.replace(b"\r", b"\n")  # lines that end in CR alone
    syntax = _syntax(data, name)
    return Content(name, base, _with_standard_prefixes(data, syntax), syntax)


def is_ontology_name(name: str) -> bool:
    return bool(re.search(r"(?i)(?:^|/)(?!\.|catalog-v)[^/]*" + _EXTENSIONS, name))


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the content is larger than the limit of {MAX_BYTES:,} bytes", name)


def _members(data: bytes, name: str, base: str) -> list[tuple[bytes, str, str]]:
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = [each for each in archive.infolist() if is_ontology_name(each.filename)]
        check_size(sum(each.file_size for each in members), name)
        if not members:
            raise InputError("the archive holds no file with the extension of an ontology", name)
        return [(archive.read(each), f"{name}/{each.filename}", f"{base}/{quote(each.filename)}") for each in members]
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError) as error:
        raise InputError(f"the archive cannot be unpacked ({error})", name) from None


def _unpacked(stream: Any, name: str) -> bytes:
    buffer = io.BytesIO()
    try:
        while chunk := stream.read(1 << 24):
            buffer.write(chunk)
            check_size(buffer.tell(), name)
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        raise InputError(f"the compressed data is damaged or cut short ({error})", name) from None
    return buffer.getvalue()


def _with_standard_prefixes(data: bytes, syntax: str) -> bytes:
    """Declare those that are used and not declared, without moving any line."""
    if syntax not in ("XML", "Turtle"):
        return data
    if syntax == "Turtle":
        return "".join(f"@prefix {name}: <{iri}> . " for name, iri in PREFIXES.items()).encode() + data
    root = re.search(rb"(?s)<!--.*?-->|<(?![?!])[\w:.-]+(?=\s)", data)
    while root and root[0].startswith(b"<!--"):
        root = root.re.search(data, root.end())
    if not root or root[0] == b"<Ontology":
        return data
    missing = [
        name for name in PREFIXES if b"<%b:" % name.encode() in data and b"xmlns:%b=" % name.encode() not in data
    ]
    missing = [name for name in missing if not re.search(rb"xmlns:%b\s" % name.encode(), data)]
    if not missing:
        return data
    return (
        data[: root.end()]
        + "".join(f' xmlns:{name}="{PREFIXES[name]}"' for name in missing).encode()
        + data[root.end() :]
    )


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
        elif not _is_utf8(data):
            data.decode()  # for the place of the error
    except LookupError:
        raise InputError(f"the declared encoding {encoding} is unknown", name, 1) from None
    except UnicodeDecodeError as error:
        cause = f"byte 0x{error.object[error.start]:02x} is not valid {encoding or 'UTF-8'}; save the file as UTF-8"
        raise InputError(cause, name, line_at(data, error.start)) from None
    if (declaration := _XML_DECLARATION.match(data)) and (encoding or not _is_plain(declaration[0])):
        # It would now name the wrong encoding, or be out of place. Its lines stay, to keep the others' numbers.
        data = b"<!---->" + b"\n" * declaration[0].count(b"\n") + data[declaration.end() :]
    return data


def _is_utf8(data: bytes) -> bool:
    """Piece by piece, since the text can take four times the space."""
    try:
        deque(codecs.iterdecode((data[at : at + _PIECE] for at in range(0, len(data), _PIECE)), "utf-8"), maxlen=0)
    except UnicodeDecodeError:
        return False
    return True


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
    if b"\0" in start:
        raise InputError("this is a binary file, not an ontology", name)
    if _XML_START.match(start):
        return "XML"
    if re.match(rb"(?:Prefix|Ontology)\s*\(", start):
        return "functional"
    if re.match(rb"\{|\[\s*(?:\{|\]\s*$)", start):
        return "JSON-LD"
    if re.match(rb"(?:Prefix|Ontology|Class|ObjectProperty|DataProperty|Individual):\s", start):
        return "Manchester"
    if re.match(
        rb"(?:!.*\s+)*(?:\[(?:Term|Typedef|Instance)\]|(?:format-version|data-version|ontology|date|default-namespace):)",
        start,
    ):
        return "OBO"
    return "N-Quads" if start[:1] in b"<_" and _QUAD.search(b"\n" + data) else "Turtle"
