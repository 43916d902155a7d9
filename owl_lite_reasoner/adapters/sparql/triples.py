"""The triple patterns of SPARQL, with their paths, lists and blank nodes."""

from collections.abc import Callable
from itertools import pairwise

from owl_lite_reasoner.adapters.sparql.tokens import NUMBERS, Tokens
from owl_lite_reasoner.model.queries import TYPE, Path, Triple
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import RDF

_FIRST, _REST, _NIL = (("IRI", RDF + name) for name in ("first", "rest", "nil"))


class TripleParser:
    def __init__(self, tokens: Tokens, fresh: Callable[[], Term]) -> None:
        self._tokens, self._fresh = tokens, fresh
        self._found: list[Triple] = []

    def sees_triples(self) -> bool:
        kinds = ("variable", "blank", "iri", "name", "string", *NUMBERS)
        return self._tokens.next.kind in kinds or self._tokens.sees("[", "(", "+", "-", "TRUE", "FALSE")

    def block(self) -> list[Triple]:
        self._found = []
        while self.sees_triples():
            count, subject = len(self._found), self._node()
            if self._sees_predicate() or len(self._found) == count:
                self._properties(subject)
            if not self._tokens.accept("."):
                break
        return self._found

    def _sees_predicate(self) -> bool:
        tokens = self._tokens
        return tokens.next.kind == "variable" or tokens.sees_iri() or tokens.sees("a", "^", "!", "(")

    def _properties(self, subject: Term) -> None:
        tokens = self._tokens
        while True:
            predicate = tokens.variable() if tokens.next.kind == "variable" else self._path()
            self._add(subject, predicate, self._node())
            while tokens.accept(","):
                self._add(subject, predicate, self._node())
            if not tokens.sees(";"):
                return
            while tokens.accept(";"):
                continue
            if not self._sees_predicate():
                return

    def _add(self, subject: Term, path: Path, object_: Term) -> None:
        """A sequence or an inverse becomes plain triples, so that it can lead through unnamed individuals."""
        if path[0] == "^":
            self._add(object_, path[1], subject)
        elif path[0] == "/":
            nodes = [subject, *(self._fresh() for _ in path[2:]), object_]
            for step, (near, far) in zip(path[1:], pairwise(nodes), strict=True):
                self._add(near, step, far)
        else:
            self._found.append((subject, path, object_))

    def _node(self) -> Term:
        tokens = self._tokens
        if tokens.next.kind == "variable":
            return tokens.variable()
        if tokens.next.kind == "blank":
            return "Variable", tokens.take().text
        if tokens.accept("["):
            node = self._fresh()
            if not tokens.sees("]"):
                self._properties(node)
            tokens.expect("]")
            return node
        if not tokens.accept("("):
            return tokens.constant()
        members = []
        while not tokens.accept(")"):
            members.append(self._node())
        cells = [*(self._fresh() for _ in members), _NIL]
        for member, (cell, rest) in zip(members, pairwise(cells), strict=True):
            self._found += [(cell, _FIRST, member), (cell, _REST, rest)]
        return cells[0]

    def _path(self) -> Path:
        return self._joined("|", lambda: self._joined("/", self._step))

    def _joined(self, operator: str, operand: Callable[[], Path]) -> Path:
        operands = [operand()]
        while self._tokens.accept(operator):
            operands.append(operand())
        return (operator, *operands) if len(operands) > 1 else operands[0]

    def _step(self) -> Path:
        tokens = self._tokens
        if tokens.accept("^"):
            return "^", self._step()
        if tokens.accept("!"):
            path = "!", *self._excluded()
        elif tokens.accept("("):
            path = self._path()
            tokens.expect(")")
        else:
            path = self._property()
        repeat = tokens.accept("*", "+", "?")
        return (repeat, path) if repeat else path

    def _excluded(self) -> list[Path]:
        def one() -> Path:
            return ("^", self._property()) if tokens.accept("^") else self._property()

        tokens = self._tokens
        if not tokens.accept("("):
            return [one()]
        paths = [] if tokens.sees(")") else [one()]
        while tokens.expect("|", ")") == "|":
            paths.append(one())
        return paths

    def _property(self) -> Term:
        return TYPE if self._tokens.accept("a") else self._tokens.iri()
