"""The tokens of SPARQL, and the IRIs and literals that they spell."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn
from urllib.parse import urljoin

from owl_lite_reasoner.adapters.files.document import STANDARD_PREFIXES, literal
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

_LETTER = r"\w\u00b7\u0300-\u036f\u203f\u2040"
_LOCAL = rf"(?:[{_LETTER}:-]|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?\#@%-])"
_TOKEN = re.compile(
    rf"""(?P<space>\s+|\#[^\n\r]*)
    |(?P<iri><(?:[^<>"{{}}|^`\\\x00-\x20]|\\[uU])*>)
    |(?P<string>\"\"\"(?:"{{0,2}}(?:[^"\\]|\\.))*\"\"\"|'''(?:'{{0,2}}(?:[^'\\]|\\.))*'''
        |"(?:[^"\\\n\r]|\\.)*"|'(?:[^'\\\n\r]|\\.)*')
    |(?P<variable>[?$][{_LETTER}]+)
    |(?P<blank>_:[{_LETTER}](?:[{_LETTER}.-]*[{_LETTER}-])?)
    |(?P<double>(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+)
    |(?P<decimal>[0-9]*\.[0-9]+)
    |(?P<integer>[0-9]+)
    |(?P<name>(?:[^\W\d_](?:[{_LETTER}.-]*[{_LETTER}-])?)?:(?:(?!-){_LOCAL}(?:\.*{_LOCAL})*)?)
    |(?P<word>[A-Za-z][A-Za-z0-9_]*)
    |(?P<language>@[A-Za-z]+(?:-[A-Za-z0-9]+)*)
    |(?P<symbol>\^\^|&&|\|\||[!<>]=|.)""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.DOTALL)
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
NUMBERS = ("integer", "decimal", "double")


class Token(NamedTuple):
    kind: str
    text: str  # a keyword is in capitals, except for `a`
    start: int


class Tokens:
    def __init__(self, text: str) -> None:
        self._text, self._rest = text, self._scan(text)
        self.next = next(self._rest)
        self.base = ""
        self.prefixes: dict[str, str] = {}

    def take(self) -> Token:
        token, self.next = self.next, next(self._rest, self.next)
        return token

    def sees(self, *texts: str) -> bool:
        return self.next.kind in ("word", "symbol") and self.next.text in texts

    def accept(self, *texts: str) -> str:
        """Take the next token if it is one of these, and return it."""
        return self.take().text if self.sees(*texts) else ""

    def expect(self, *texts: str) -> str:
        return self.accept(*texts) or self.fail(" or ".join(texts))

    def of_kind(self, kind: str, description: str) -> str:
        return self.take().text if self.next.kind == kind else self.fail(description)

    def fail(self, expected: str) -> NoReturn:
        found = repr(self._text[self.next.start :][:20]) if self.next.kind != "end" else "the end"
        self.reject(f"{expected} is expected at {found}")

    def reject(self, cause: str) -> NoReturn:
        raise InputError(f"the query is not valid SPARQL: {cause}", line=self._text.count("\n", 0, self.next.start) + 1)

    def sees_iri(self) -> bool:
        return self.next.kind in ("iri", "name")

    def iri(self) -> Term:
        if self.next.kind == "iri":
            iri = self._unescaped(self.take().text[1:-1])
            return "IRI", iri if re.match(r"[A-Za-z][\w+.-]*:", iri) else self._resolved(iri)
        prefix, _, local = self.of_kind("name", "an IRI").partition(":")
        return "IRI", self._namespace(prefix) + local.replace("\\", "")

    def variable(self) -> Term:
        return "Variable", self.of_kind("variable", "a variable")[1:]

    def string(self) -> str:
        text = self.of_kind("string", "a string")
        quotes = 3 if text[:3] in ('"""', "'''") else 1
        return self._unescaped(text[quotes:-quotes])

    def constant(self) -> Term:
        """An IRI or a literal."""
        if self.sees_iri():
            return self.iri()
        if truth := self.accept("TRUE", "FALSE"):
            return literal(truth.lower(), XSD + "boolean", None)
        if self.next.kind != "string":
            return self.number(self.accept("+", "-"))
        lexical = self.string()
        if self.next.kind == "language":
            return literal(lexical, None, self.take().text[1:])
        return literal(lexical, self.iri()[1] if self.accept("^^") else None, None)

    def number(self, sign: str) -> Term:
        if self.next.kind not in NUMBERS:
            self.fail("a variable, an IRI or a literal")
        kind, digits, _ = self.take()
        return literal(sign + digits, XSD + kind, None)

    def _resolved(self, reference: str) -> str:
        return urljoin(self.base, reference) + "#" * reference.endswith("#") if self.base else reference

    def _namespace(self, prefix: str) -> str:
        """Those that rdflib knows need no declaration."""
        if (namespace := self.prefixes.get(prefix, STANDARD_PREFIXES.get(prefix))) is None:
            from rdflib import Graph

            namespace = dict(Graph().namespaces()).get(prefix) or self.reject(f"the prefix {prefix}: is not declared")
        return str(namespace)

    def _unescaped(self, text: str) -> str:
        def character(match: re.Match[str]) -> str:
            point = -1 if match[3] else int(match[1] or match[2], 16)
            if 0 <= point <= 0x10FFFF and not 0xD800 <= point <= 0xDFFF:
                return chr(point)
            return _ESCAPED.get(match[3]) or self.reject(f"{match[0]} is not an escape")

        return _ESCAPE.sub(character, text)

    @staticmethod
    def _scan(text: str) -> Iterator[Token]:
        for match in _TOKEN.finditer(text):
            kind = str(match.lastgroup)
            if kind != "space":
                yield Token(kind, match[0].upper() if kind == "word" and match[0] != "a" else match[0], match.start())
        yield Token("end", "", len(text))
