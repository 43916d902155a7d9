"""Reads the regular expressions of XML Schema, and those of XPath, which adds to them."""

import re
from collections import deque
from functools import cache
from typing import Any

from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes import regular
from owl_lite_reasoner.model.datatypes.characters import all_but, any_of, in_any_case, one, with_property
from owl_lite_reasoner.model.datatypes.cuts import Cuts, but_not, combine
from owl_lite_reasoner.model.datatypes.regular import Language

# ("characters", cuts), ("sequence", *parts), ("or", *parts) or ("repeat", part, least, most, is_reluctant).
# XPath also has ("group", part), ("backreference", number), ("^",) and ("$",).
Tree = tuple[Any, ...]

_MAX_NESTING = 50
_TOKEN = re.compile(r"\\[pP]\{[^}]*\}|\\.|\{[0-9]{1,18}(?:,[0-9]{0,18})?\}|.", re.DOTALL)
_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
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


class PatternError(InputError):
    """A regular expression cannot be used."""


def unusable(text: str, cause: str) -> PatternError:
    return PatternError(f'the pattern "{text if len(text) <= 80 else text[:80] + "…"}" cannot be used: {cause}')


@cache
def pattern(text: str) -> Language:
    """The strings that match a pattern facet, which they do as a whole."""
    return _language(_Reader(text, "", is_xpath=False).tree())


def read_xpath(text: str, flags: str) -> Tree:
    if unknown := set(flags) - set("smixq"):
        raise unusable(text, f"XPath has no flag {min(unknown)!r}")
    return _Reader(text, flags, is_xpath=True).tree()


def _language(tree: Tree) -> Language:
    match tree:
        case ("sequence", *parts):
            return regular.sequence(*map(_language, parts))
        case ("or", *parts):
            return regular.union(*map(_language, parts))
        case ("repeat", part, least, most, _):
            return regular.repeat(_language(part), least, most)
    return regular.characters(tree[1])


class _Reader:
    def __init__(self, text: str, flags: str, is_xpath: bool) -> None:
        self._text, self._flags, self._is_xpath = text, flags, is_xpath
        self._tokens = deque(_TOKEN.findall(_without_spaces(text) if "x" in flags else text))
        self._groups = 0
        self._closed: set[int] = set()

    def tree(self) -> Tree:
        if "q" in self._flags:
            return "sequence", *(("characters", self._cased(one(char))) for char in self._text)
        tree = self._branches(0)
        self._require(not self._tokens, "a ) closes nothing")
        return tree

    def _branches(self, depth: int) -> Tree:
        branches: list[list[Tree]] = [[]]
        while self._peek() not in ("", ")"):
            if self._accept("|"):
                branches.append([])
            else:
                branches[-1].append(self._piece(depth))
        sequences = [("sequence", *pieces) for pieces in branches]
        return sequences[0] if len(sequences) == 1 else ("or", *sequences)

    def _piece(self, depth: int) -> Tree:
        atom = self._atom(depth)
        if not (bounds := _bounds(self._peek())):
            return atom
        quantifier, (least, most) = self._next(), bounds
        self._require(most is None or least <= most, f"{quantifier} counts backwards")
        return "repeat", atom, least, most, self._is_xpath and self._accept("?")

    def _atom(self, depth: int) -> Tree:
        token = self._next()
        self._require(not _bounds(token), f"{token} has nothing to repeat")
        if token == "(":
            return self._group(depth + 1)
        if token == "[":
            return "characters", self._class(depth + 1)
        if token == ".":
            return "characters", all_but(() if "s" in self._flags else any_of(map(one, "\n\r")))
        if self._is_xpath:
            self._require(token not in ("{", "}", "]"), f"a literal {token} needs a backslash")
            if token in ("^", "$"):
                return (token,)
            if re.fullmatch(r"\\[1-9]", token):
                return self._backreference(int(token[1]))
        return "characters", self._class_escape(token) or self._cased(one(self._character(token)))

    def _group(self, depth: int) -> Tree:
        self._require(depth <= _MAX_NESTING, f"it nests deeper than {_MAX_NESTING}")
        captures = self._is_xpath
        if self._is_xpath and self._accept("?"):
            self._require(self._accept(":"), "XPath has no (? other than (?:, and takes flags as an argument")
            captures = False
        self._groups += captures
        number, inside = self._groups, self._branches(depth)
        self._next()
        if not captures:
            return inside
        self._closed.add(number)
        return "group", inside

    def _backreference(self, number: int) -> Tree:
        while re.fullmatch("[0-9]", self._peek()) and 10 * number + int(self._peek()) <= self._groups:
            number = 10 * number + int(self._next())
        self._require(number in self._closed, f"no group {number} ends before \\{number}")
        return "backreference", number

    def _class(self, depth: int) -> Cuts:
        """After the opening bracket."""
        self._require(depth <= _MAX_NESTING, f"it nests deeper than {_MAX_NESTING}")
        is_negated = self._accept("^")
        parts: list[Cuts] = []
        excluded: Cuts = ()
        while (token := self._next_in_class()) != "]":
            if token == "-" and self._accept("["):
                excluded = self._class(depth + 1)
                self._require(self._peek() == "]", "a subtraction has to end its character class")
            else:
                parts.append(self._class_escape(token) or self._range(token))
        self._require(bool(parts), "a character class is empty")
        return combine(but_not, all_but(any_of(parts)) if is_negated else any_of(parts), excluded)

    def _range(self, token: str) -> Cuts:
        self._require(token != "[", "a literal [ needs a backslash")
        first = last = self._character(token)
        if self._peek() == "-" and self._peek(1) not in ("[", "]") and (self._peek(1), self._peek(2)) != ("-", "["):
            self._next()
            last = self._character(self._next_in_class())
            self._require(first <= last, f"the range {first}-{last} runs backwards")
        return self._cased((ord(first), ord(last) + 1))

    def _class_escape(self, token: str) -> Cuts | None:
        """The flag i does not apply to these."""
        letter = token[1:2]
        if letter in ("p", "P"):
            members = with_property(token[3:-1])
            if members is None:
                raise unusable(self._text, f"{token} names no Unicode category or block")
        elif letter.lower() in _CLASS_ESCAPES:
            members = pattern(_CLASS_ESCAPES[letter.lower()])[1]
        else:
            return None
        return all_but(members) if letter.isupper() else members

    def _character(self, token: str) -> str:
        self._require(token != "\\", "it ends too soon")
        if len(token) == 1:
            return token
        self._require(token[1] in _CONTROLS or not token[1].isalnum(), f"{token} is not an escape for one character")
        return _CONTROLS.get(token[1], token[1])

    def _cased(self, members: Cuts) -> Cuts:
        return in_any_case(members) if "i" in self._flags else members

    def _peek(self, ahead: int = 0) -> str:
        return self._tokens[ahead] if ahead < len(self._tokens) else ""

    def _next(self) -> str:
        self._require(bool(self._tokens), "it ends too soon")
        return str(self._tokens.popleft())

    def _next_in_class(self) -> str:
        """Where braces count nothing."""
        if (token := self._next())[0] != "{":
            return token
        self._tokens.extendleft(reversed(token[1:]))
        return "{"

    def _accept(self, token: str) -> bool:
        return self._peek() == token and bool(self._next())

    def _require(self, condition: bool, cause: str) -> None:
        if not condition:
            raise unusable(self._text, cause)


def _bounds(token: str) -> tuple[int, int | None] | None:
    if len(token) > 1 and token[0] == "{":
        numbers = token[1:-1].split(",")
        return int(numbers[0]), int(numbers[-1]) if numbers[-1] else None
    return _QUANTIFIERS.get(token)


def _without_spaces(text: str) -> str:
    """The flag x drops them everywhere but in character classes."""
    kept, depth, is_escaped = [], 0, False
    for char in text:
        if depth or char not in " \t\n\r":
            kept.append(char)
            if not is_escaped:
                depth += (char == "[") - (char == "]")
            is_escaped = char == "\\" and not is_escaped
    return "".join(kept)
