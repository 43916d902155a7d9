# cython: boundscheck=True, wraparound=True
"""The reader for OWL 2 functional syntax."""

from __future__ import annotations

import re
from typing import Any

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import TOO_DEEP, Unreadable, literal, resolve
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.grammar import MAX_NESTING

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

_NAME = r'[^\s()<>"=^@#][^\s()<>"=^]*'
_IRI = r"<[^<>\n]*>"
_TOKEN = re.compile(
    rf"""(?:\s+|\#[^\n\r]*)*
    (?: (?P<open>[A-Za-z]*)\s*\(
      | (?P<close>\))
      | (?P<name>{_NAME}|{_IRI})
      | (?P<literal>"(?P<text>[^"\\]*(?:\\.[^"\\]*)*)"(?:\s*\^\^\s*(?P<type>{_NAME}|{_IRI})|\s*@(?P<tag>[\w-]+))?)
      | (?P<other>.|\Z))""",
    re.VERBOSE | re.DOTALL,
)
_PREFIX = re.compile(rf"\s*([^\s()<>:=]*):?\s*=\s*({_IRI})\s*\)")
_ESCAPE = re.compile(r'\\(["\\])')
_SYNONYMS = {"BuiltinAtom": "BuiltInAtom"}


def read_functional(content: Content, builder: Builder, budget: Budget) -> None:
    _Parser(content, builder, budget).read()


@cython.final
@cython.cclass
class _Parser:
    _content: Content
    _builder: Builder
    _budget: Budget
    _text: str
    _at: cython.Py_ssize_t  # the end of the latest token
    _value: Any
    _names: dict[str, Operand]

    def __init__(self, content: Content, builder: Builder, budget: Budget) -> None:
        self._content, self._builder, self._budget = content, builder, budget
        self._text = content.data.decode()
        self._at, self._names = 0, {}

    def read(self) -> None:
        try:
            while (token := self._next())["open"] == "Prefix":
                if not (prefix := _PREFIX.match(self._text, self._at)):
                    raise Unreadable("a prefix is declared as Prefix(name:=<IRI>)")
                self._builder.document.prefixes[prefix[1]] = self._iri(prefix[2])
                self._at = prefix.end()
            if token["open"] != "Ontology":
                raise Unreadable("Ontology( is expected here")
            self._ontology()
            if self._next()["other"] != "":
                raise Unreadable("there is text after the end of the ontology")
        except Unreadable as error:
            raise InputError(str(error), self._content.name, self._text.count("\n", 0, self._at) + 1) from None

    def _next(self) -> re.Match[str]:
        token = _TOKEN.match(self._text, self._at)
        assert token
        self._at = token.end()
        return token

    @cython.cfunc
    def _token(self) -> str:
        """The group of `_TOKEN` that comes next, with its `_value`. The usual ones are quicker to find by hand."""
        text: str = self._text
        at: cython.Py_ssize_t = self._at
        size: cython.Py_ssize_t = len(text) - 1
        while at < size and text[at] in " \n\t\r":
            at += 1
        start: cython.Py_ssize_t = at
        if cython.compiled and at < size:
            if text[at] == ")":
                self._at = at + 1
                return "close"
            if text[at] == "<":
                at = text.find(">", start)
                iri: str = text[start + 1 : max(at, start)]
                if at > 0 and "<" not in iri and "\n" not in iri:
                    self._at = at + 1
                    self._value = iri if iri.startswith("http:") else resolve(self._content.base, iri)
                    return "name"
            else:
                while at < size and ("a" <= text[at] <= "z" or "A" <= text[at] <= "Z"):
                    at += 1
                if text[at] == "(":
                    self._at, self._value = at + 1, text[start:at]
                    return "open"
                while at < size and ("-" <= text[at] <= ":" or "A" <= text[at] <= "Z" or "_" <= text[at] <= "z"):
                    at += 1
                if at > start and text[at] in " )" and ":" in (name := text[start:at]):
                    self._at = at  # first, for the line of an error
                    self._value = self._names.get(name) or self._name(name)
                    return "name"
        token = self._next()
        group: str = token.lastgroup or ""
        if group == "name":
            self._value = self._names.get(token["name"]) or self._name(token["name"])
        elif group == "literal":
            quoted, datatype = token["text"], token["type"] and self._iri(token["type"])
            self._value = literal(_ESCAPE.sub(r"\1", quoted) if "\\" in quoted else quoted, datatype, token["tag"])
        else:
            self._value = token[group]
        return "name" if group == "literal" else group

    def _ontology(self) -> None:
        builder = self._builder
        stack: list[tuple[str, list[Any]]] = []
        header: list[Any] = []
        kind, operands = "Ontology", header
        count: cython.int = 0
        while True:
            count = (count + 1) & 0x3FFF
            if not count:
                self._budget.report("reading", self._at, len(self._text))
            group = self._token()
            if group == "name":
                operands.append(self._value)
            elif group == "open":
                stack.append((kind, operands))
                if len(stack) > MAX_NESTING:
                    raise Unreadable(TOO_DEEP)
                kind, operands = self._value, []
            elif group == "other":
                found = self._value
                raise Unreadable(
                    f"unexpected {found!r}" if found else f"the file ends inside {kind}(; it may be cut short"
                )
            elif len(stack) > 1:
                operand = self._build(kind, operands)
                kind, operands = stack.pop()
                operands.append(operand)
            elif stack:
                if kind == "Import" and len(operands) == 1 and isinstance(operands[0], str):
                    builder.document.imports.append(operands[0])
                else:
                    builder.state(self._build(kind, operands))
                kind, operands = stack.pop()
            else:
                break
        if len(header) > 2 or not all(isinstance(iri, str) for iri in header):
            raise Unreadable("the ontology holds a name or a literal outside any axiom")
        builder.document.iri, builder.document.version = [*header, None, None][:2]

    @cython.cfunc
    def _build(self, kind: str, operands: list[Any]) -> Operand:
        if not kind:
            return "List", operands
        if kind == "DatatypeRestriction":
            operands[1:] = [
                self._builder.build("FacetRestriction", operands[at : at + 2]) for at in range(1, len(operands), 2)
            ]
        elif kind == "HasKey":
            match operands:
                case [*start, ("List", objects), ("List", data)]:
                    operands = [*start, *objects, *[self._builder.build("DataProperty", [each]) for each in data]]
                case _:
                    raise Unreadable("HasKey takes a class and two lists of properties")
        return self._builder.build(_SYNONYMS.get(kind, kind), operands)

    @cython.cfunc
    def _name(self, name: str) -> Operand:
        operand: Operand
        if name.isascii() and name.isdigit() and len(name) < 30:
            operand = "Number", int(name)
        else:
            operand = self._builder.anonymous(name[2:]) if name.startswith("_:") else self._iri(name)
        self._names[name] = operand
        return operand

    @cython.cfunc
    def _iri(self, name: str) -> str:
        return resolve(self._content.base, name[1:-1]) if name[0] == "<" else self._builder.expand(name)
