# cython: boundscheck=True, wraparound=True
"""Prepares JSON-LD for pyoxigraph, which can be stopped, and holds little at a time, only if the keys are in order."""

from __future__ import annotations

import json
import re
from typing import Any

from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Unreadable
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

MAX_DEPTH = 500
_MAX_DEFINITION_CHAIN = 16  # pyoxigraph follows them on the machine's stack
# pyoxigraph copies a value once for each object without an @id around it. These limit that, in characters.
_MAX_COPIES, _FREE_COPYING = 50, 1 << 22
_RANKS = {"@context": 0, "@type": 1, "@id": 3, "@graph": 6}
_ALIAS = re.compile(rb'"([^"\\]{1,200})"\s*:\s*(?:\{[^{}]{0,200}?"@id"\s*:\s*)?"(@type|@id|@graph)"')
_KEYWORD = re.compile(rb'"@(?:context|id|type|graph|value|list|reverse)"')
_TOO_DEEP = f"the JSON is nested deeper than the limit of {MAX_DEPTH:,}"


def in_streaming_order(content: Content, budget: Budget) -> bytes:
    if not _KEYWORD.search(content.data):
        raise no_ontology(content)
    writer = _Writer(content, budget)
    try:
        value = json.loads(
            content.data, object_pairs_hook=writer.members, parse_int=writer.number, parse_float=writer.number
        )
        return writer.written(value)[0].encode()
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON: {error.msg.lower()}", content.name, error.lineno) from None
    except RecursionError:
        raise InputError(_TOO_DEEP, content.name) from None
    except Unreadable as error:
        raise InputError(str(error), content.name) from None


def is_empty_graph(content: Content) -> bool:
    return bool(re.search(rb'"@graph"\s*:\s*\[\s*\]', content.data))


def no_ontology(content: Content) -> InputError:
    if re.search(rb'"graphs"\s*:', content.data):
        return InputError("this is OBO Graphs JSON, not JSON-LD; use the ontology's .owl or .obo file", content.name)
    return InputError("this JSON holds no ontology: read as JSON-LD, it states nothing", content.name)


_Written = tuple[str, int]  # JSON text, and how deeply it is nested


@cython.final
@cython.cclass
class _Writer:
    """Turns each object back into text as soon as it is parsed."""

    _budget: Budget
    _steps: cython.int
    _allowance: int
    _ranks: dict[str, int]

    def __init__(self, content: Content, budget: Budget) -> None:
        self._budget, self._steps = budget, 0
        self._allowance = _FREE_COPYING + _MAX_COPIES * len(content.data)
        self._ranks = dict(_RANKS)
        # Looking for a keyword as a value is much quicker than looking for its key.
        for value in re.finditer(rb'"@(?:type|id|graph)"\s*[,}]', content.data):
            for alias, keyword in _ALIAS.findall(content.data, max(0, value.start() - 500), value.end()):
                self._ranks.setdefault(alias.decode(), _RANKS[keyword.decode()] + 1)

    def number(self, text: str) -> _Written:
        return text, 0

    def members(self, pairs: list[tuple[str, Any]]) -> _Written:
        if len(pairs) == 1 and type(pairs[0][1]) is str:  # as most are
            self._step()
            return f"{{{_string(pairs[0][0])}:{_string(pairs[0][1])}}}", 1
        ranks = self._ranks
        pairs.sort(key=lambda pair: ranks.get(pair[0], 5))
        texts, depth, is_named = [], 0, False
        for key, value in pairs:
            self._step()
            text, inner = self.written(value)
            if key == "@context":
                _check_definitions(json.loads(text, parse_int=str))
            texts.append(f"{_string(key)}:{text}")
            depth, is_named = max(depth, inner), is_named or ranks.get(key) in (3, 4)
        text = "{" + ",".join(texts) + "}"
        self._allowance -= 0 if is_named else len(text)
        if self._allowance < 0:
            raise Unreadable("too much of the JSON is nested deep inside objects that have no @id")
        return text, _deeper(depth)

    def written(self, value: Any) -> _Written:
        if type(value) is str:
            return _string(value), 0
        if type(value) is tuple:
            return value
        if type(value) is not list:
            return json.dumps(value), 0
        texts, depth = [], 0
        for item in value:
            self._step()
            text, inner = item if type(item) is tuple else self.written(item)
            texts.append(text)
            depth = max(depth, inner)
        return f"[{','.join(texts)}]", _deeper(depth)

    @cython.cfunc
    def _step(self) -> None:
        self._steps = (self._steps + 1) & 0xFFF
        if not self._steps:
            self._budget.report("reading")


_string = json.encoder.encode_basestring_ascii


def _deeper(depth: int) -> int:
    if depth >= MAX_DEPTH:
        raise Unreadable(_TOO_DEEP)
    return depth + 1


def _check_definitions(contexts: Any) -> None:
    for context in contexts if isinstance(contexts, list) else [contexts]:
        if not isinstance(context, dict):
            continue
        uses = {}
        for term, definition in context.items():
            texts = [term, *(definition.values() if isinstance(definition, dict) else [definition])]
            names = {name for text in texts if isinstance(text, str) for name in (text, text.partition(":")[0])}
            uses[term] = [name for name in names if name in context and name != term and not name.startswith("@")]
        reached = set(uses)
        for _ in range(_MAX_DEFINITION_CHAIN):
            reached = {name for term in reached for name in uses[term]}
        if reached:
            raise Unreadable(f"terms of a context are defined by each other more than {_MAX_DEFINITION_CHAIN} deep")
