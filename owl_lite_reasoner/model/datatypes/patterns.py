"""The regular expressions of XML Schema, read into languages."""

import re
import unicodedata
from collections import deque
from functools import cache
from operator import or_

from owl_lite_reasoner.model.datatypes import regular
from owl_lite_reasoner.model.datatypes.cuts import Cuts, but_not, combine
from owl_lite_reasoner.model.datatypes.regular import CODE_POINTS, Language

XML_CHARACTERS: Cuts = (1, 0xD800, 0xE000, 0xFFFE, 0x10000, CODE_POINTS)
_MAX_NESTING = 50
_TOKEN = re.compile(r"\\[pP]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|.", re.DOTALL)
_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_NAME_START = (
    ":A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_CLASS_ESCAPES = {
    "s": r"[ \t\n\r]",
    "i": f"[{_NAME_START}]",
    "c": f"[{_NAME_START}\\-.0-9\xb7\u0300-\u036f\u203f-\u2040]",
    "d": r"[\p{Nd}]",
    "w": r"[^\p{P}\p{Z}\p{C}]",
}


@cache
def pattern(text: str) -> Language:
    """The strings that match as a whole. Raises ValueError if the pattern is malformed or names a Unicode block."""
    tokens = deque(_TOKEN.findall(text))
    try:
        language = _branches(tokens, 0)
    except IndexError:
        raise ValueError(f"the pattern {text!r} ends too soon") from None
    if tokens:
        raise ValueError(f"the pattern {text!r} has an unmatched ')'")
    return language


def _branches(tokens: deque[str], depth: int) -> Language:
    if depth > _MAX_NESTING:
        raise ValueError(f"a pattern nests more than {_MAX_NESTING} groups")
    branches: list[list[Language]] = [[]]
    while tokens and tokens[0] != ")":
        token, pieces = tokens.popleft(), branches[-1]
        if token == "|":
            branches.append([])
        elif token == "(":
            pieces.append(_branches(tokens, depth + 1))
            tokens.popleft()
        elif token in _QUANTIFIERS or _is_quantity(token):
            if not pieces:
                raise ValueError(f"a pattern has nothing for {token!r} to repeat")
            pieces.append(regular.repeat(pieces.pop(), *_QUANTIFIERS.get(token) or _quantity(token)))
        elif token == ".":
            pieces.append(pattern(r"[^\n\r]"))
        else:
            pieces.append(regular.characters(_group(tokens) if token == "[" else _characters(token)))
    return regular.union(*(regular.sequence(*pieces) for pieces in branches))


def _is_quantity(token: str) -> bool:
    return token[0] == "{" and len(token) > 1


def _quantity(token: str) -> tuple[int, int | None]:
    bounds = token[1:-1].split(",")
    return int(bounds[0]), int(bounds[-1]) if bounds[-1] else None


def _group(tokens: deque[str]) -> Cuts:
    """A character class, after its opening bracket."""
    if negated := tokens[0] == "^":
        tokens.popleft()
    members: Cuts = ()
    excluded: Cuts = ()
    while (token := tokens.popleft()) != "]":
        if _is_quantity(token):
            tokens.extendleft(reversed(token))
        elif token == "-" and tokens[0] == "[":
            tokens.popleft()
            excluded = _group(tokens)
        elif tokens[0] == "-" and tokens[1] not in "[]":
            tokens.popleft()
            members = combine(or_, members, (_characters(token)[0], _characters(tokens.popleft())[-1]))
        else:
            members = combine(or_, members, _characters(token))
    return combine(but_not, combine(but_not, XML_CHARACTERS, members) if negated else members, excluded)


def _characters(token: str) -> Cuts:
    letter = token[1:2]
    if letter.lower() == "p":
        members = _category(token[3:-1])
    elif letter.lower() in _CLASS_ESCAPES:
        members = pattern(_CLASS_ESCAPES[letter.lower()])[1]
    elif letter.isalnum() and letter not in "nrt":
        raise ValueError(f"XML Schema patterns have no escape {token}")
    else:
        point = ord({"n": "\n", "r": "\r", "t": "\t"}.get(letter, token[-1]))
        return point, point + 1
    return combine(but_not, XML_CHARACTERS, members) if letter.isupper() else members


@cache
def _category(name: str) -> Cuts:
    flips: list[int] = []
    for point in range(CODE_POINTS):
        if unicodedata.category(chr(point)).startswith(name) != len(flips) % 2:
            flips.append(point)
    if not name or not flips:
        raise ValueError(f"the character property {name!r} is not supported")
    return (*flips, *[CODE_POINTS] * (len(flips) % 2))
