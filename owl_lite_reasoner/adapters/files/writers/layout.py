"""What the writers of RDF share: the order of the triples, and which blank nodes are written in place."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator

from owl_lite_reasoner.adapters.files.canonical import BlankLabels, bounded, refine
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.rdf.statements import Subject, Value
from owl_lite_reasoner.model.vocabulary import OWL, RDF

TYPE, FIRST, REST, NIL = (RDF + name for name in ("type", "first", "rest", "nil"))
Pairs = list[tuple[str, Value]]

_DEEPEST = 20  # beyond which a blank node gets a label, since readers and writers recurse
_SOURCE, _HEADER = OWL + "annotatedSource", (TYPE, OWL + "Ontology")


class Layout:
    def __init__(self, document: WholeDocument) -> None:
        self._statements = statements = document.statements()
        self._iri, self._context = document.iri, ""
        self._labels, self._placed, self._waiting = BlankLabels(), set[Subject](), deque[int]()
        below = {s: blanks for s, pairs in statements.items() if (blanks := [o for _, o in pairs if type(o) is int])}
        self._uses = uses = Counter(node for blanks in below.values() for node in blanks)
        # Those that are used once hang in trees from the others, unless they are on a cycle.
        inner = [o for s, blanks in below.items() if uses.get(s) != 1 for o in blanks if uses[o] == 1]  # type: ignore[arg-type]
        for node in inner:
            inner += [o for o in below.get(node, ()) if uses[o] == 1]
        self._inner = set(inner)
        self._tops = [s for s, pairs in statements.items() if pairs and s not in self._inner]
        shared = uses.keys() - self._inner
        self._keys = dict.fromkeys(shared, "")
        for node in reversed(inner):
            self._keys[node] = self._key(node)
        self._keys |= {node: self._key(node) for node in self._tops if isinstance(node, int)}
        holding = shared.copy()
        for node in reversed(inner) if shared else ():
            if not holding.isdisjoint(below.get(node, ())):
                holding.add(node)
        holders = (s for s, blanks in below.items() if not holding.isdisjoint(blanks))
        refine(self._keys, ((s, p, o) for s in holders for p, o in statements[s] if type(o) is int and o in holding))

    def subjects(self) -> Iterator[Subject]:
        """Those to write at the top level. A blank node that was given a `label` follows its first mention."""
        for top in sorted(self._tops, key=self._place):
            if top not in self._placed:
                self._placed.add(top)
                self._context = top if isinstance(top, str) else self._keys[top]
                yield top
                while self._waiting:
                    yield self._waiting.popleft()

    def pairs(self, subject: Subject) -> Pairs:
        """Its predicates and objects, with the types first."""
        return [pair for _, pair in self._lines(subject)]

    def predicates(self) -> list[str]:
        return sorted({predicate for pairs in self._statements.values() for predicate, _ in pairs})

    def values(self) -> Iterable[Value]:
        """All subjects and objects."""
        return {*self._statements, *(value for pairs in self._statements.values() for _, value in pairs)}

    def label(self, node: int) -> str:
        if node not in self._labels:
            self._labels.give(node, self._context + self._keys[node])
            if node not in self._placed and self._statements.get(node):
                self._placed.add(node)
                self._waiting.append(node)
        return self._labels[node]

    def is_mentioned(self, node: int) -> bool:
        return node in self._uses

    def is_nested(self, node: Value, depth: int) -> bool:
        return depth < _DEEPEST and node in self._inner

    def items(self, predicate: str, cell: Value) -> list[Value] | None:
        """The members of the list that begins here, if nothing else is said of its cells."""
        items = []
        while predicate != REST and isinstance(cell, int) and cell in self._inner:
            pairs = self._statements.get(cell, set())
            if len(pairs) != 2 or (fields := dict(pairs)).keys() != {FIRST, REST}:
                break
            items.append(fields[FIRST])
            cell = fields[REST]
        return items if items and cell == NIL else None

    def _lines(self, subject: Subject) -> list[tuple[str, tuple[str, Value]]]:
        keys, lines = self._keys, []
        for pair in self._statements.get(subject, ()):
            p, o = pair
            text = "<" + o if isinstance(o, str) else "[" + keys[o] if isinstance(o, int) else '"' + "\0".join(o)
            lines.append((text if p == TYPE else f"^{p} {text}", pair))
        lines.sort()
        return lines

    def _key(self, node: int) -> str:
        return bounded(" ".join([line for line, _ in self._lines(node)]) + "]")

    def _place(self, top: Subject) -> tuple[int, str, str]:
        """The header comes first, a reification after its subject, and the other blank nodes last."""
        pairs = self._statements[top]
        if isinstance(top, str):
            return 0 if top == self._iri else 2, top, ""
        if sources := [o for p, o in pairs if p == _SOURCE and isinstance(o, str)]:
            return 2, min(sources), self._keys[top]
        return 1 if _HEADER in pairs else 4 if top in self._uses else 3, "", self._keys[top]
