"""A quick look at XML for the faults that pyoxigraph lets through: broken names and tags, and a cut or doubled root.

It passes only the plainest markup. All else is for expat to judge, which takes four times as long.
"""

from __future__ import annotations

from string import ascii_letters, digits

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

_SPACE = b" \t\r\n"
_TEXT = _SPACE + bytes(range(33, 256))
_FIRST = (ascii_letters + "_").encode()
_LATER = _FIRST + (digits + ".-").encode()
_IN_TAG = {_SPACE: "space", b">": "opened", b"/": "slash"}
_CONTENT = {_TEXT: "content", b"<": "markup"}

# A finite automaton. Of a state's steps, the later ones win. `is_plain` knows the first five states by their numbers.
_STEPS: dict[str, dict[bytes, str]] = {
    "refused": {},
    "opened": _CONTENT,
    "closed": _CONTENT,
    "empty": _CONTENT,
    "content": _CONTENT,
    "markup": {_FIRST: "prefix", b"/": "end", b"!": "!", b"?": "instruction"},
    "prefix": {_LATER: "prefix", b":": "colon", **_IN_TAG},
    "colon": {_FIRST: "name"},
    "name": {_LATER: "name", **_IN_TAG},
    "space": {_FIRST: "attribute's prefix", **_IN_TAG},
    "attribute's prefix": {_LATER: "attribute's prefix", b":": "attribute's colon", b"=": "="},
    "attribute's colon": {_FIRST: "attribute"},
    "attribute": {_LATER: "attribute", b"=": "="},
    "=": {b'"': "value"},
    "value": {_TEXT: "value", b"<": "refused", b'"': "after value"},
    "after value": _IN_TAG,
    "slash": {b">": "empty"},
    "end": {_LATER + b":": "end", b">": "closed"},
    "instruction": {_TEXT: "instruction", b"?": "instruction?"},
    "instruction?": {b">": "content"},
    "!": {b"-": "!-"},
    "!-": {b"-": "comment"},
    "comment": {_TEXT: "comment", b"-": "comment-"},
    "comment-": {_TEXT: "comment", b"-": "comment--"},
    "comment--": {b">": "content"},
}


def _table() -> bytes:
    table, states = bytearray(256 * len(_STEPS)), list(_STEPS)
    for number, steps in enumerate(_STEPS.values()):
        for characters, target in steps.items():
            for character in characters:
                table[256 * number + character] = states.index(target)
    return bytes(table)


def is_plain(data: bytes) -> cython.bint:
    steps: bytes = _table()
    state, depth, roots = 4, 0, 0
    for at in range(len(data)):
        state = steps[256 * state + data[at]]
        if state < 4:
            depth += (state == 1) - (state == 2)
            roots += depth == 0
            if state == 0 or depth < 0:
                return False
    return roots == 1 and depth == 0 and 0 < state <= 4
