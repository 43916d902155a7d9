"""The lines of OBO: how they are taken apart, and how text is escaped in them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from owl_lite_reasoner.adapters.files.document import Unreadable

QUOTED = r'"([^"\\]*(?:\\.[^"\\]*)*)"'
_LINE = re.compile(r"([^\s:]+)\s*:\s*(.*)")
_QUALIFIER = rf'[^\s=,{{}}"]+\s*=\s*(?:{QUOTED}|[^\s,{{}}"]+(?![^\s,}}]))'
_QUALIFIERS = re.compile(rf"(?<!\\)\{{\s*((?:{_QUALIFIER}\s*(?:,\s*)?)+)\}}$")
_PAIR = re.compile(rf'([^\s=,]+)\s*=\s*(?:{QUOTED}|([^\s,"]+))')
_BEFORE_COMMENT = re.compile(rf'(?:[^!"\\]+|{QUOTED}|\\.|[^!])*')
_LISTED = re.compile(rf'(?:[^,"\\{{]+|{QUOTED}|\\.|\{{[^{{}}]*\}}|[^,])+')
_DESCRIBED = re.compile(rf'((?:[^"\\]|\\.)+){QUOTED}')
_ESCAPE = re.compile(r"\\(.)")
_MEANINGS = {"n": "\n", "r": "\r", "t": "\t", "W": " "}
# Tabs stay as they are, since OWLAPI reads \t as a new line.
_SPECIAL_IN_QUOTES = re.compile(r'[\\"{}\n\r]')
_SPECIAL = re.compile(r'[\\"{}\n\r!]')
_SPECIAL_IN_XREF = re.compile(r'[\\"{}\s!,\[\]]')

Qualifiers = list[tuple[str, str]]


class Clause(NamedTuple):
    line: int
    tag: str
    value: str
    qualifiers: Qualifiers

    def words(self, number: int) -> list[str]:
        if len(words := self.value.split()) < number:
            raise Unreadable(f"{self.tag} needs {number} identifier{'s' * (number > 1)}")
        return words[:number]


def parse_clause(line: int, text: str) -> Clause:
    if not (match := _LINE.fullmatch(text)):
        raise Unreadable("a line must be a tag, a colon and a value")
    value = match[2]
    if "!" in value and (kept := _BEFORE_COMMENT.match(value)):
        value = kept[0].rstrip()
    return Clause(line, match[1], *_qualified(value)) if value.endswith("}") else Clause(line, match[1], value, [])


def parse_xrefs(text: str) -> Iterator[tuple[str, Qualifiers]]:
    """Those of a list, without its brackets."""
    for match in _LISTED.finditer(text):
        if xref := match[0].strip():
            yield parse_xref(*_qualified(xref))


def parse_xref(text: str, qualifiers: Qualifiers) -> tuple[str, Qualifiers]:
    """Its description becomes one more qualifier."""
    if text.endswith('"') and (match := _DESCRIBED.fullmatch(text)):
        return unescaped(match[1].rstrip()), [*qualifiers, ("name", unescaped(match[2]))]
    return unescaped(text), qualifiers


def _qualified(value: str) -> tuple[str, Qualifiers]:
    if not (block := _QUALIFIERS.search(value)):
        return value, []
    return value[: block.start()].rstrip(), [(name, unescaped(a or b)) for name, a, b in _PAIR.findall(block[1])]


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: _MEANINGS.get(match[1], match[1]), text) if "\\" in text else text


def escaped(text: str) -> str:
    return _SPECIAL.sub(_escape, text)


def escaped_xref(text: str) -> str:
    return _SPECIAL_IN_XREF.sub(_escape, text)


def quoted(text: str) -> str:
    return f'"{_SPECIAL_IN_QUOTES.sub(_escape, text)}"'


def _escape(match: re.Match[str]) -> str:
    return "\\" + {"\n": "n", "\r": "r"}.get(match[0], match[0])
