# cython: boundscheck=True, wraparound=True
"""The statements of RDF documents, as integer triples."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode

from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import LABEL, Document, Labels
from owl_lite_reasoner.adapters.files.rdf import parse
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.vocabulary import OWL, RDF


class _NotANode(Exception):
    pass


class TripleReader:
    """Merges documents into one set of integer triples."""

    def __init__(self) -> None:
        self._nodes: dict[str, int] = {}
        self._iris: dict[int, str] = {}
        self._blanks: dict[str, int] = {}  # of the current document
        self._blank_count = 0
        self._literals: defaultdict[int, _Literals] = defaultdict(_Literals)
        self.triples = Triples(self._iris, self._nodes.get, literals=self._literals)

    def read(self, content: Content, budget: Budget) -> Document:
        nodes, iris, links = self._nodes, self._iris, self.triples.links
        document = Document()
        before = {predicate: len(subjects) for predicate, (subjects, _) in links.items()}
        try:
            self._add(parse(content, budget, document.prefixes))
        except _NotANode:
            raise InputError("RDF 1.2 triple terms have no meaning in OWL 2", content.name) from None
        self._blanks = {}

        def stated(iri: str) -> list[tuple[int, int]]:
            predicate = nodes.get(iri, 0)
            if predicate not in links:
                return []
            columns = (column[before.get(predicate, 0) :] for column in links[predicate])
            return list(zip(*columns, strict=True))

        imports = stated(OWL + "imports")
        document.imports = [iris[imported] for _, imported in imports if imported > 0]
        ontology = nodes.get(OWL + "Ontology")
        named = [iris[s] for s, type_ in stated(RDF + "type") if type_ == ontology and s > 0]
        document.iri = next((iri for iri in named if iri not in document.imports), None)
        document.version = next((iris[version] for _, version in stated(OWL + "versionIRI") if version > 0), None)
        return document

    def collect_labels(self, labels: Labels) -> None:
        for subject, (text, _, language) in self._literals.get(self._nodes.get(LABEL, 0), ()):
            if subject > 0:
                labels.offer(self._iris[subject], text, language)

    def _add(self, quads: Iterator[pyoxigraph.Quad]) -> None:
        links, literal = self.triples.links, pyoxigraph.Literal
        for quad in quads:
            predicate, object_ = self._node(quad.predicate), quad.object
            if type(object_) is literal:
                literals = self._literals[predicate]
                literals.subjects.append(self._node(quad.subject))
                literals.values.append(object_)
            else:
                subjects, objects = links[predicate]
                subjects.append(self._node(quad.subject))
                objects.append(self._node(object_))

    def _node(self, term: Any) -> int:
        if type(term) is NamedNode:
            if (node := self._nodes.get(iri := term.value)) is None:
                node = self._nodes[iri] = len(self._nodes) + 1
                self._iris[node] = iri
        elif type(term) is not BlankNode:
            raise _NotANode
        elif (node := self._blanks.get(label := term.value)) is None:
            self._blank_count += 1
            node = self._blanks[label] = -self._blank_count
        return node


class _Literals:
    """Converted only when asked for, which the values of annotations never are."""

    def __init__(self) -> None:
        self.subjects = array("q")
        self.values: list[pyoxigraph.Literal] = []

    def __iter__(self) -> Iterator[tuple[int, Literal]]:
        for subject, each in zip(self.subjects, self.values, strict=True):
            yield subject, (each.value, each.datatype.value, (each.language or "").lower())
