"""Which triples state which axioms, so that an axiom can be taken out of RDF and all else left as it is."""

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import replace
from typing import Any

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.annotations import Triple, decode_annotations
from owl_lite_reasoner.adapters.rdf.decoder import Decoder
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.adapters.rdf.statements import Statements, Subject, Value
from owl_lite_reasoner.adapters.rdf.triples import Triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, SWRL

Statement = tuple[Subject, str, Value]

_TYPE = RDF + "type"
# The axioms that can be a node of their own, and what such a node is made of.
_NODES = ("Disjoint", "Different", "Negative", "DLSafeRule")
_NODE_PARTS = {
    SWRL + "body", SWRL + "head", OWL + "members", OWL + "distinctMembers", OWL + "sourceIndividual",
    OWL + "assertionProperty", OWL + "targetIndividual", OWL + "targetValue",
}  # fmt: skip
_DEFINITION_PARTS = {OWL + name for name in ("onProperty", "onClass", "onDataRange", "withRestrictions")}
_CONSTRUCTORS = set(map(spellings.expand, spellings.CONSTRUCTORS))
_REIFYING = [OWL + "annotated" + part for part in ("Source", "Property", "Target")]


class Tracing:
    """The `annotations` of the ontology, and all its `axioms` with theirs. `scope` is that of the first reading."""

    def __init__(self, triples: Triples, terms: Terms, budget: Budget, scope: str) -> None:
        self._iris, self._terms, self._scope = triples.iris, terms, scope
        links = triples.links.copy()  # the decoder adds to them
        links.update({predicate: (subjects[:], objects[:]) for predicate, (subjects, objects) in links.items()})
        traced: dict[Any, list[int]] = {}
        decoder = Decoder(replace(triples, links=links), terms, budget, traced, scope)
        # A definition that a name carries is traced to its constructor, and not to a triple.
        for name, kind in spellings.CONSTRUCTORS.items() if decoder.read.definitions else ():
            for node, value in decoder.graph.pairs(name):
                if (node, 0, (kind, value)) in traced:
                    traced[node, decoder.graph.node(name), value] = traced[node, 0, (kind, value)]
        for node, definition in decoder.read.definitions:
            traced.pop((node, 0, definition), None)
        self._traced: dict[Triple, list[int]] = traced
        self.omissions = decoder.omissions
        self.annotations, self.axioms = decode_annotations(decoder.graph, decoder.sorts, decoder.read, terms, traced)

    def remove(self, statements: Statements, axioms: Container[int]) -> list[int]:
        """Take out their main triples, reifications and blank nodes, but none in other use. Return those found."""
        found: list[int] = []
        main: list[Statement] = []
        in_use: set[Subject] = set()
        for (s, p, o), stated in self._traced.items():
            going = [axiom for axiom in stated if axiom in axioms]
            if going:
                triple = self._value(s), self._iris.get(p, _TYPE), self._value(o)
                if going != stated:
                    raise InputError(f"in RDF, the <{triple[1]}> of <{triple[0]}> is two axioms, and one has to stay")
                found += going
                main += self._triples_of(statements, triple, self._terms[going[0]][0])
            elif stated and s < 0:
                in_use.add(s)
        loose = _remove_with_reifications(statements, main)
        for name in {s for s, p, _ in main if p in _CONSTRUCTORS}:
            if _CONSTRUCTORS.isdisjoint(p for p, _ in statements[name]):
                rest = {(p, o) for p, o in statements[name] if p in _DEFINITION_PARTS or o == OWL + "Restriction"}
                statements[name] -= rest
                loose += [o for _, o in rest]
        uses = Counter(o for pairs in statements.values() for _, o in pairs if isinstance(o, int))
        while loose:
            node = loose.pop()
            if not isinstance(node, int) or uses[node] or node in in_use:
                continue
            if anonymous(self._scope, node) not in self._terms.ids:
                below = [o for _, o in statements.pop(node, ()) if isinstance(o, int)]
                uses.subtract(below)
                loose += below
        return found

    def _value(self, node: Any) -> Any:
        return self._iris[node] if isinstance(node, int) and node > 0 else node

    def _triples_of(self, statements: Statements, main: Statement, kind: str) -> list[Statement]:
        node, predicate, _ = main
        if isinstance(text := main[2], tuple) and text[1] == RDF + "dirLangString":  # whose direction is not decoded
            return [(node, predicate, (*text[:2], text[2] + direction)) for direction in ("--ltr", "--rtl")]
        if predicate != _TYPE or not kind.startswith(_NODES):
            return [main]
        return [main, *((node, p, o) for p, o in statements[node] if isinstance(node, int) or p in _NODE_PARTS)]


def _remove_with_reifications(statements: Statements, going: list[Statement]) -> list[Value]:
    """Return the nodes of all triples that have gone."""
    reifications: defaultdict[tuple[Value | None, ...], list[Subject]] = defaultdict(list)
    for node, pairs in statements.items():
        if _REIFYING[0] in (values := dict(pairs)):
            reifications[tuple(map(values.get, _REIFYING))].append(node)
    going, nodes = going.copy(), list[Value]()
    while going:
        subject, predicate, object_ = triple = going.pop()
        statements[subject].discard((predicate, object_))
        nodes += subject, object_
        going += [(node, p, o) for node in reifications.pop(triple, ()) for p, o in statements[node]]
    return nodes
