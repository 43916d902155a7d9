"""A file's content as UTF-8, and its syntax, both told from the bytes alone."""

import codecs
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from urllib.parse import quote

from owl_lite_reasoner.adapters.files import unpacking
from owl_lite_reasoner.adapters.rdf.spellings import PREFIXES
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

_PIECE = 1 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_DECLARATION = re.compile(rb"\s{0,9999}<\?xml\s[^>]*\?>")
_BLANK = re.compile(rb"\s*")
_COMMENTS = re.compile(rb"(?:\s{1,999}|#[^\n\r]*){1,999}")  # a bounded step
_NODE = rb"(?:<[^>]*>|_:[^\s<]+)"
_RELATIVE = re.compile(rb"<(?![A-Za-z][A-Za-z0-9+.-]*:)")  # or any other < that starts no absolute IRI
_QUAD = re.compile(
    rb'\n%b[ \t]+%b[ \t]+(?:%b|"(?:[^"\\\n]|\\.)*"(?:@[\w-]+|\^\^<[^<>]*>)?)[ \t]+%b[ \t]*\.' % ((_NODE,) * 4)
)
# Any lines of tags and values, as far as one that only OBO has.
_OBO_START = re.compile(
    rb"(?:(?:!|[\w-]+: )[^\n]*\n\s*)*(?:\[(?:Term|Typedef|Instance)\]|(?:format-version|data-version|ontology|date|default-namespace):)"
)
_XML_START = re.compile(rb"<[?!]|<[\w:.-]+\s+[\w:.-]+\s*=")  # a root element needs an attribute, its namespace


@dataclass(frozen=True)
class Content:
    name: str  # for messages
    base: str  # against which relative IRIs are resolved
    data: bytes
    syntax: str  # "XML" stands for RDF/XML and OWL/XML, which only the root element tells apart
    stamp: object = None  # differs once the file has changed


Origin = Callable[[Budget], Content]  # reads a document, and can do so again


def origins(path: Path, budget: Budget) -> list[Origin]:
    """The documents behind an argument: a file, the ontologies in a .zip, or standard input for "-"."""
    with _file_errors(path, budget):
        if str(path) == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            name, base = "standard input", Path("standard-input").resolve().as_uri()
            data = unpacking.drained(sys.stdin.buffer, name, budget)
        else:
            with path.open("rb") as file:
                if path.is_file() and not file.peek(4).startswith(unpacking.ZIP):
                    return [partial(read_file, path)]
                data, name, base = unpacking.drained(file, str(path), budget), str(path), path.resolve().as_uri()
    if not data.startswith(unpacking.ZIP):
        return [partial(read_bytes, data, name, base)]
    return [
        partial(read_bytes, member, f"{name}/{inner}", f"{base}/{quote(inner)}")
        for inner, member in unpacking.members(data, name, budget)
    ]


def read_file(path: Path, budget: Budget) -> Content:
    with _file_errors(path, budget):
        status, data = path.stat(), path.read_bytes()
    content = read_bytes(data, str(path), path.resolve().as_uri(), budget)
    return replace(content, stamp=(status.st_ino, status.st_size, status.st_mtime_ns))


def read_text(path: Path, budget: Budget) -> str:
    with _file_errors(path, budget):
        data = path.read_bytes()
    return _as_utf8(data, str(path), budget).decode()


@contextmanager
def _file_errors(path: Path, budget: Budget) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        budget.poll()  # a TimeoutError is an OSError too
        raise InputError((error.strerror or str(error)).lower(), str(path)) from None


def read_bytes(data: bytes, name: str, base: str, budget: Budget) -> Content:
    data = _as_utf8(unpacking.decompressed(data, name, budget), name, budget)
    if (at := data.find(b"\n")) < 0 or (len(data) - at < _PIECE and _BLANK.fullmatch(data, at)):
        data = data.replace(b"\r", b"\n")  # lines that end in CR alone
    syntax = _syntax(data, name, budget)
    return Content(name, base, _with_standard_prefixes(data, syntax), syntax)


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
    start = data[root.start() : root.start() + _PIECE]  # where most are declared, which saves a search
    missing = [name for name in PREFIXES if b"xmlns:%b=" % name.encode() not in start]
    missing = [name for name in missing if b"%b:" % name.encode() in data and b"<%b:" % name.encode() in data]
    missing = [name for name in missing if not re.search(rb"xmlns:%b[\s=]" % name.encode(), data)]
    if not missing:
        return data
    return (
        data[: root.end()]
        + "".join(f' xmlns:{name}="{PREFIXES[name]}"' for name in missing).encode()
        + data[root.end() :]
    )


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _as_utf8(data: bytes, name: str, budget: Budget) -> bytes:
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
        elif not _is_utf8(data, budget):
            data.decode()  # for the place of the error
    except LookupError:
        raise InputError(f"the declared encoding {encoding} is unknown", name, 1) from None
    except UnicodeDecodeError as error:
        cause = f"byte 0x{error.object[error.start]:02x} is not valid {encoding or 'UTF-8'}; save the file as UTF-8"
        raise InputError(cause, name, line_at(data, error.start)) from None
    except UnicodeError:
        raise InputError(f"the file is not in its declared encoding, {encoding}", name, 1) from None
    if (declaration := _XML_DECLARATION.match(data)) and (encoding or not _is_plain(declaration[0])):
        # It would now name the wrong encoding, or be out of place. Its lines stay, to keep the others' numbers.
        data = b"<!---->" + b"\n" * declaration[0].count(b"\n") + data[declaration.end() :]
    return data


def _is_utf8(data: bytes, budget: Budget) -> bool:
    """Piece by piece, since the text can take four times the space."""
    try:
        for _ in codecs.iterdecode((data[at : at + _PIECE] for at in range(0, len(data), _PIECE)), "utf-8"):
            budget.poll()
    except UnicodeDecodeError:
        return False
    return True


def _is_plain(declaration: bytes) -> bool:
    return declaration.startswith(b"<") and (b"encoding" not in declaration or b"UTF-8" in declaration.upper())


def _syntax(data: bytes, name: str, budget: Budget) -> str:
    at = 0
    while comments := _COMMENTS.match(data, at):
        budget.poll()
        at = comments.end()
    start = data[at : at + 4096]
    if not start and b"#" not in data:
        raise InputError("the file is empty", name, 1)
    if start.startswith(b"version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the ontology; run `git lfs pull`", name, 1)
    if re.match(rb"(?is)(?:<\?xml[^>]*>|<!--(?:(?!-->).)*-->|\s)*<(?:!doctype\s+html|html[\s>])", start):
        raise InputError("this is an HTML page, not an ontology; the download may have failed", name, 1)
    if b"\0" in start:
        raise InputError("this is a binary file, not an ontology", name)
    if _XML_START.match(start):
        return "XML"
    if re.match(rb"(?:Prefix|Ontology)\s*\(", start):
        return "functional"
    if re.match(rb'\{|\[\s*(?:[{\["\d]|\]\s*$)', start):
        return "JSON-LD"
    if re.match(rb"(?:Prefix|Ontology|Class|ObjectProperty|DataProperty|Individual):\s", start):
        return "Manchester"
    if _OBO_START.match(start):
        return "OBO"
    is_lines = start[:1] in (b"<", b"_") and (not _RELATIVE.search(data) or _has_quad(data, budget))
    return "N-Quads" if is_lines else "Turtle"


def as_turtle(content: Content, budget: Budget) -> Content | None:
    """A document that began like N-Quads, which is quicker to parse, but is not. None if it has a quad."""
    if _has_quad(content.data, budget):
        return None
    return Content(content.name, content.base, _with_standard_prefixes(content.data, "Turtle"), "Turtle")


def _has_quad(data: bytes, budget: Budget) -> bool:
    at = 0
    while at < len(data):
        budget.poll()
        end = data.find(b"\n", at + _PIECE) + 1 or len(data)
        if _QUAD.search(b"\n" + data[at:end]):
            return True
        at = end
    return False
