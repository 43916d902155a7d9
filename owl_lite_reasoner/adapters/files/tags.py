"""An XML document as tags and text, for the readers of RDF/XML and OWL/XML.

The scanner here takes what OWL tools write, several times faster than expat can hand it over. At the first thing that it
does not know, right or wrong, expat takes its place for the rest of the document.
"""

from __future__ import annotations

import re
from typing import Any

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Unreadable
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

SCANS: bool = cython.compiled  # interpreted, expat is quicker
_NAME = rb"(?:[A-Za-z_][\w.-]*:)?[A-Za-z_][\w.-]*"
_OPENING = re.compile(rb"(%b)(?:[ \t\r\n]+(%b)=|[ \t\r\n]*)" % (_NAME, _NAME))
_FURTHER = re.compile(rb"(?:[ \t\r\n]+(%b)=|[ \t\r\n]*)" % _NAME)
_ROOT = re.compile(rb"""<([^\s>]+)[^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*)*(?<!/)>""")
_COMMENT = re.compile(rb"<!--[^-\0-\b\v\f\x0e-\x1f]*(?:-[^-\0-\b\v\f\x0e-\x1f]+)*-->")
_REFERENCE = re.compile(r"&(?:#([0-9]{1,7});|#x([0-9A-Fa-f]{1,6});|([\w.-]+);)?")
_NO_CHARACTER = re.compile(rb"\xef\xbf[\xbe\xbf]")  # U+FFFE and U+FFFF
_PLAIN_ENTITY = re.compile(r"[^<&\t\r\n\]]{0,200}")
_STEP = 1 << 18  # bytes between two looks at the time
_PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


class Tag:
    """A start tag without the values of its attributes. The handler may keep its `meaning` here."""

    def __init__(self, name: str, attributes: tuple[str, ...], closing: bytes = b"") -> None:
        self.name, self.attributes, self.closing = name, attributes, closing  # which is its end tag
        self.meaning: Any = None
        self.longer: dict[bytes, Tag] = {}  # by what follows the last value, up to the next


class Handler:
    """Space between elements is left out of the `text`, unless it `keeps_space`."""

    def __init__(self) -> None:
        self.text: list[str] = []
        self.keeps_space = False
        self.skips_text = False  # that of the element just started, if it holds no other

    def start(self, tag: Tag, values: list[str]) -> None:
        raise NotImplementedError

    def end(self) -> None:
        raise NotImplementedError

    def take_text(self) -> str:
        text = self.text[0] if len(self.text) == 1 else "".join(self.text)
        self.text = []
        return text


def read_tags(content: Content, handler: Handler, budget: Budget, prefixes: dict[str, str] | None = None) -> None:
    """With `prefixes`, which gets those that are declared, a name is its namespace, local name and prefix, with spaces."""
    scanner = _Scanner(content, handler, budget, prefixes)
    try:
        if SCANS:
            return scanner.scan()
    except _Unusual:
        pass
    except Unreadable as error:
        line = len(content.data[: scanner.at].splitlines())  # as in XML, a CR alone ends one
        raise InputError(str(error), content.name, line) from None
    relay, parser = _Relay(handler, scanner.count), xml.new_parser(prefixes)
    parser.StartElementHandler, parser.EndElementHandler = relay.start, relay.end
    parser.CharacterDataHandler = relay.characters
    return xml.parse(parser, content, budget)


@cython.final
@cython.cclass
class _Relay:
    """Passes on what expat finds, after the starts and ends that the handler has had."""

    _handler: Handler
    _passed: cython.longlong
    _tags: dict[Any, Any]

    def __init__(self, handler: Handler, passed: int) -> None:
        self._handler, self._passed, self._tags = handler, passed, {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self._passed:
            self._passed -= 1
            return
        if (tag := self._tags.get(key := (name, *attributes))) is None:
            tag = self._tags[key] = Tag(name, tuple(attributes))
        self._handler.start(tag, list(attributes.values()))

    def end(self, name: str) -> None:
        if self._passed:
            self._passed -= 1
        else:
            self._handler.end()

    def characters(self, text: str) -> None:
        if not self._passed:
            self._handler.text.append(text)


class _Unusual(Exception):
    pass


@cython.final
@cython.cclass
class _Scanner:
    """The handler gets nothing of a tag, nor of the text before it, until all of both has been read.

    No loop tests for the end of the data. Each stops at a "<", and none starts beyond the last end tag.
    """

    at = cython.declare(cython.Py_ssize_t, visibility="readonly")
    count = cython.declare(cython.longlong, visibility="readonly")  # of starts and ends
    _content: Content
    _data: bytes
    _handler: Handler
    _budget: Budget
    _prefixes: Any
    _namespaces: dict[str, str]
    _entities: dict[str, str]
    _tags: dict[bytes, Any]  # by their text as far as the first value
    _values: list[str]
    _is_empty: cython.bint  # the tag that was read last
    _is_blank: cython.bint  # the text that was read last
    _is_plain: cython.bint  # whether each character of that, or of the last value, stands for itself
    _next_report: cython.Py_ssize_t

    def __init__(self, content: Content, handler: Handler, budget: Budget, prefixes: dict[str, str] | None) -> None:
        self._content, self._data, self._handler, self._budget = content, content.data, handler, budget
        self._prefixes, self._tags, self.at, self.count, self._next_report = prefixes, {}, 0, 0, 0

    def scan(self) -> None:
        tag: Tag
        data, handler = self._data, self._handler
        last: cython.Py_ssize_t = data.rfind(b"</")
        is_leaf: cython.bint = False  # whether the open element holds no other so far
        open_tags: list[Tag] = [self._root()]
        while open_tags:
            if self.at > last:
                raise _Unusual
            start: cython.Py_ssize_t = self.at
            end: cython.Py_ssize_t = self._text_end(start)
            if data[end + 1] == ord("/"):
                tag = open_tags.pop()
                if not data.startswith(tag.closing, end):
                    raise _Unusual
                self._pass_text(start, end, not handler.skips_text if is_leaf else not self._is_blank)
                self.at, self.count, is_leaf = end + len(tag.closing), self.count + 1, False
                handler.end()
            elif data[end + 1] == ord("!"):
                if is_leaf or handler.keeps_space or not self._is_blank or not (comment := _COMMENT.match(data, end)):
                    raise _Unusual
                self.at = comment.end()
            else:
                text = self._decoded(start, end) if handler.keeps_space or not self._is_blank else ""
                tag = self._start_tag(end + 1)
                if text:
                    handler.text.append(text)
                handler.start(tag, self._values)
                self.count, is_leaf = self.count + 1 + self._is_empty, not self._is_empty
                if self._is_empty:
                    handler.end()
                else:
                    open_tags.append(tag)
            if self.at > self._next_report:
                self._next_report += _STEP
                self._budget.report("reading", self.at, len(data))
        if _COMMENT.sub(b" ", data[self.at :]).strip(b" \t\r\n"):
            raise _Unusual

    @cython.cfunc
    def _root(self) -> Tag:
        """All that can be declared is left to expat."""
        root = xml.root_element(self._content, self._budget, self._prefixes)
        written = _ROOT.match(self._data, root.offset)
        if not written or self._data.find(b"<!ATTLIST", 0, root.offset) >= 0:
            raise _Unusual
        if self._data.find(b"\xef") >= 0 and _NO_CHARACTER.search(self._data):
            raise _Unusual
        self._entities = {name: text for name, text in root.entities.items() if _PLAIN_ENTITY.fullmatch(text)}
        self._entities |= _PREDEFINED
        self._namespaces = root.namespaces | {"xml": xml.NAMESPACE.strip()}
        tag = Tag(root.name, tuple(root.attributes), b"</%b>" % written[1])
        self.at, self.count = written.end(), 1
        self._handler.start(tag, list(root.attributes.values()))
        return tag

    @cython.cfunc
    def _text_end(self, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
        data = self._data
        while data[at] == ord(" ") or data[at] == ord("\n"):
            at += 1
        self._is_blank, self._is_plain = True, True
        while data[at] != ord("<"):
            if data[at] > ord(" "):
                self._is_blank = False
            self._note(at)
            at += 1
            while not self._is_blank and data[at] >= ord(" ") and data[at] not in b"<&>":
                at += 1
        return at

    @cython.cfunc
    @cython.inline
    def _note(self, at: cython.Py_ssize_t) -> cython.int:
        """Of a character that may not stand for itself."""
        character: cython.int = self._data[at]
        if character == ord("&") or character == ord("\r"):
            self._is_plain = False
        elif (character < ord(" ") and character != ord("\n") and character != ord("\t")) or (
            character == ord(">") and self._data[at - 1] == ord("]")
        ):
            raise _Unusual
        return 0

    @cython.cfunc
    def _pass_text(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t, is_wanted: cython.bint) -> cython.int:
        if start < end and (is_wanted or self._handler.keeps_space):
            self._handler.text.append(self._decoded(start, end))
        elif not (self._is_plain or self._is_blank):
            self._decoded(start, end)  # for its errors
        return 0

    @cython.cfunc
    def _decoded(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> str:
        text: str = self._data[start:end].decode("utf-8")
        if self._is_plain:
            return text
        return _REFERENCE.sub(self._referent, text.replace("\r\n", "\n").replace("\r", "\n"))

    def _referent(self, reference: re.Match[str]) -> str:
        decimal, hexadecimal, name = reference.groups()
        if name in self._entities:
            return self._entities[name]
        number = int(decimal) if decimal else int(hexadecimal or "0", 16)
        if not (number in (9, 10, 13) or 32 <= number < 0xD800):
            raise _Unusual
        return chr(number)

    @cython.cfunc
    def _start_tag(self, at: cython.Py_ssize_t) -> Tag:
        """It sets `_values`, and moves on to the end of the tag."""
        start: cython.Py_ssize_t
        data = self._data
        values: list[str] = []
        tag: Tag | None = None
        while True:
            start = at
            while data[at] not in b'"<>':
                at += 1
            self._is_empty = data[at] == ord(">") and data[at - 1] == ord("/")
            if tag is None or at - self._is_empty > start or data[at] != ord(">"):
                known: dict[bytes, Any] = self._tags if tag is None else tag.longer
                text = data[start : at - self._is_empty]
                tag = known.get(text) or known.setdefault(text, self._longer(tag, text))
            if data[at] == ord("<") or len(tag.attributes) != len(values) + (data[at] == ord('"')):
                raise _Unusual
            if data[at] == ord(">"):
                self._values, self.at = values, at + 1
                return tag
            start, at, self._is_plain = at + 1, at + 1, True
            while data[at] != ord('"'):
                if data[at] < ord(" ") or data[at] == ord("<"):
                    raise _Unusual
                if data[at] == ord("&"):
                    self._is_plain = False
                at += 1
            values.append(self._decoded(start, at))
            at += 1

    @cython.cfunc
    def _longer(self, tag: Tag | None, text: bytes) -> Tag:
        """The tag that begins with the text, or that goes on with it."""
        if not (found := (_OPENING if tag is None else _FURTHER).fullmatch(text)):
            raise _Unusual
        if tag is None:
            tag = Tag(self._expanded(found[1].decode(), True), (), b"</%b>" % found[1])
        if not (attribute := found[found.re.groups]):
            return tag
        name = self._expanded(attribute.decode(), False)
        if attribute.startswith(b"xmlns") or name.split(" ")[:2] in [each.split(" ")[:2] for each in tag.attributes]:
            raise _Unusual
        return Tag(tag.name, (*tag.attributes, name), tag.closing)

    @cython.cfunc
    def _expanded(self, name: str, is_element: cython.bint) -> str:
        prefix, _, local = name.rpartition(":")
        if self._prefixes is None or not (prefix or (is_element and self._namespaces.get(""))):
            return name
        if prefix not in self._namespaces:
            raise _Unusual
        return f"{self._namespaces[prefix]} {local} {prefix}".rstrip(" ")
