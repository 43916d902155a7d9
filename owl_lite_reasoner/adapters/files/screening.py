"""A quick look at RDF/XML for anything that pyoxigraph would let through, refuse or read against XML's rules.

It passes only the plainest documents. All others are for our own reader, which takes longer.
"""

from __future__ import annotations

import re
from string import ascii_letters, digits

from owl_lite_reasoner.budget import Budget

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

_MAX_DEPTH = cython.declare(cython.int, 1000)  # pyoxigraph takes quadratic time on it
_SPACE = b" \t\n"
_TEXT = _SPACE + bytes(range(33, 256))
_FIRST = (ascii_letters + "_").encode()
_LATER = _FIRST + (digits + ".-").encode()
_IN_TAG = {_SPACE: "space", b">": "opened", b"/": "slash"}
_IN_PREFIX = {_LATER: "attribute's prefix", b":": "attribute's colon"}
_IN_VALUE = {_TEXT: "value", b"<" + _SPACE: "refused", b'"': "value's end"}
_CONTENT = {_TEXT: "content", b"<": "markup"}

# A finite automaton. Of a state's steps, the later ones win. The first eight states are known by their numbers.
_STEPS: dict[str, dict[bytes, str]] = {
    "refused": {},
    "opened": _CONTENT,
    "closed": _CONTENT,
    "empty": _CONTENT,
    "aside": _CONTENT,  # the end of a comment or an instruction
    "value's start": _IN_VALUE,
    "value's end": _IN_TAG,
    "content": _CONTENT,
    "markup": {_FIRST: "prefix", b"/": "end", b"!": "!", b"?": "instruction"},
    "prefix": {_LATER: "prefix", b":": "colon", **_IN_TAG},
    "colon": {_FIRST: "name"},
    "name": {_LATER: "name", **_IN_TAG},
    "space": {_FIRST: "attribute's prefix", b"x": "x", **_IN_TAG},
    "attribute's prefix": _IN_PREFIX,
    **{"xmlns"[:at]: {**_IN_PREFIX, b"xmlns"[at : at + 1]: "xmlns"[: at + 1]} for at in range(1, 5)},
    "xmlns": {**_IN_PREFIX, b"=": "="},
    "attribute's colon": {_FIRST: "attribute"},
    "attribute": {_LATER: "attribute", b"=": "="},
    "=": {b'"': "value's start"},
    "value": _IN_VALUE,
    "slash": {b">": "empty"},
    "end": {_LATER + b":": "end", b">": "closed"},
    "instruction": {_TEXT: "instruction", b"?": "instruction?"},
    "instruction?": {b">": "aside"},
    "!": {b"-": "!-"},
    "!-": {b"-": "comment"},
    "comment": {_TEXT: "comment", b"-": "comment-"},
    "comment-": {_TEXT: "comment", b"-": "comment--"},
    "comment--": {b">": "aside"},
}
# Entities that stand for namespaces, as Protégé used to declare them.
_PROLOG = re.compile(
    rb"""(?:<\?xml [^>]*>|<!---->)?\s*<!DOCTYPE [\w:]+ ?\[(?:\s*<!ENTITY [\w.-]+ +"[\w:/#.~-]{1,200}" *>)*\s*\] ?>"""
)
# An attribute, from the last five letters of its name to the end of its value.
_PITFALL = re.compile(
    rb""":lang="(?![a-zA-Z]+(?:-[a-zA-Z0-9]+)*$)|:base="(?![a-z]+:|&)|eType="(?!(?:Collection|Resource)$)"""
    rb"""|[\s\S]{3}ID="(?![A-Za-z_][\w.-]*$)|:type="|atype=".*(?:Literal|langString|;)$"""
)


def _table() -> bytes:
    table, states = bytearray(256 * len(_STEPS)), list(_STEPS)
    for number, steps in enumerate(_STEPS.values()):
        for characters, target in steps.items():
            for character in characters:
                table[256 * number + character] = states.index(target)
    return bytes(table)


def is_plain(data: bytes, budget: Budget) -> cython.bint:
    steps, prolog = _table(), _PROLOG.match(data)
    at, last = prolog.end() if prolog else 0, len(data) - 1
    state, depth, roots, tags, value = 7, 0, 0, 0, 0
    is_leaf = is_split = False  # whether the element at hand holds no other so far, and whether it holds an aside
    attributes = set()
    while at <= last:
        row = 256 * state
        while at < last and steps[row + data[at]] == state:  # a run is quicker apart, as no step waits for another
            at += 1
        state = steps[row + data[at]]
        if state < 4:
            depth += (state == 1) - (state == 2)
            roots += depth == 0
            if state == 0 or not 0 <= depth < _MAX_DEPTH or (state == 2 and is_leaf and is_split):
                return False
            is_leaf, is_split, tags = state == 1, False, (tags + 1) & 0xFFFF
            if not tags:
                budget.poll()
        elif state == 4:
            is_split = True
        elif state == 5:
            value = at
        elif state == 6 and data[value - 3] != ord("u") and data[value - 3] != ord("c"):  # but about and resource
            attributes.add(data[value - 6 : at])
        at += 1
    is_whole = roots == 1 and depth == 0 and (state <= 4 or state == 7)
    return is_whole and not any(map(_PITFALL.match, attributes))
