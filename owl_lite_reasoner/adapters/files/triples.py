# cython: boundscheck=True, wraparound=True
"""The statements of RDF documents, as integer triples."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode

from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import LABEL, Document, Labels
from owl_lite_reasoner.adapters.files.rdf import TRIPLE_TERMS, parse
from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS


class _NotANode(Exception):
    pass


class TripleReader:
    """Merges documents into one set of integer triples.

    Unless `whole`, it drops the texts of annotations other than labels, which are most of many files.
    """

    def __init__(self, whole: bool, keeps_dropped: bool = False) -> None:
        """`keeps_dropped` adds those texts after all, without a change to the numbers of the other nodes."""
        self._late: list[Any] | None = [] if keeps_dropped else None
        self.nodes: dict[str, int] = {}
        self.iris: dict[int, str] = {}
        self._blanks: dict[str, int] = {}  # of the current document
        self._blank_count = 0
        self._far_numbers = count(-(2**62), -1)
        self._links: Any = defaultdict(lambda: ([], []))  # lists, which share the numbers with the dictionaries
        self._literals: defaultdict[int, _Literals] = defaultdict(_Literals)
        self.triples = Triples(self.iris, self.nodes.get, self._links, self._literals)
        self._is_whole = whole
        self._type = self.named(RDF + "type")
        self._annotation_property = self.named(OWL + "AnnotationProperty")
        self._dropped = {self.named(RDFS + "comment")} if not whole else set()

    def read(self, content: Content, budget: Budget) -> Document:
        nodes, iris, links = self.nodes, self.iris, self.triples.links
        document = Document()
        header = [nodes.get(iri, 0) for iri in (OWL + "imports", OWL + "versionIRI", RDF + "type")]
        before = {predicate: len(links[predicate][0]) for predicate in header if predicate in links}
        if content.syntax == "XML":
            from owl_lite_reasoner.adapters.files.rdfxml import read_rdf_xml

            read_rdf_xml(content, self, budget, document.prefixes)
        else:
            self.add(parse(content, budget, document.prefixes), content.name)

        def stated(iri: str) -> list[tuple[int, int]]:
            predicate = nodes.get(iri, 0)
            if predicate not in links:
                return []
            columns = (column[before.get(predicate, 0) :] for column in links[predicate])
            return list(zip(*columns, strict=True))

        imports = stated(OWL + "imports")
        document.imports = [iris[imported] for _, imported in imports if imported > 0]
        ontology = nodes.get(OWL + "Ontology")
        types = stated(RDF + "type")
        data_types = self._types_declaring("DataProperty")
        annotating = {subject for subject, type_ in types if type_ == self._annotation_property}
        self.triples.declared_apart |= annotating.difference(s for s, type_ in types if type_ in data_types)
        named = [iris[s] for s, type_ in types if type_ == ontology and s > 0]
        document.iri = next((iri for iri in named if iri not in document.imports), None)
        document.version = next((iris[version] for _, version in stated(OWL + "versionIRI") if version > 0), None)
        return document

    def add(self, quads: Iterator[pyoxigraph.Quad], name: str | None = None) -> dict[str, int]:
        """Take the statements of one document, and return the numbers of its blank nodes, by label."""
        try:
            self._add(quads)
        except _NotANode:
            raise InputError(TRIPLE_TERMS, name) from None
        self._add_late()
        blanks, self._blanks = self._blanks, {}
        return blanks

    def named(self, iri: str) -> Any:
        if (node := self.nodes.get(iri)) is None:
            node = self.nodes[iri] = len(self.nodes) + 1
            self.iris[node] = iri
        return node

    def blank(self) -> Any:
        self._blank_count += 1
        return -self._blank_count

    def link(self, subject: Any, predicate: Any, object_: Any) -> None:
        subjects: list[int]
        objects: list[int]
        subjects, objects = self._links[predicate]
        subjects.append(subject)
        objects.append(object_)
        is_declaration = predicate is self._type and object_ is self._annotation_property and subject > 0
        if is_declaration and not (self._is_whole or self.iris[subject].startswith(spellings.VOCABULARY)):
            self._dropped.add(subject)

    def value(self, subject: Any, predicate: Any, literal: Any) -> None:
        literals = self._literals[predicate]
        literals.subjects.append(subject)
        literals.values.append(literal)

    def skips(self, predicate: Any) -> bool:
        """Whether its literals need not be read."""
        return self._late is None and predicate in self._dropped

    def declare(self, terms: Terms) -> None:
        """Add the entities whose kind a document in Manchester syntax leaves to its imports."""
        kinds = {
            type_: kind
            for kind in ("ObjectProperty", "DataProperty", "Datatype")
            for type_ in self._types_declaring(kind)
        }
        for subject, type_ in zip(*self.triples.links.get(self._type, ((), ())), strict=True):
            if type_ in kinds and subject > 0 and not self.iris[subject].startswith(spellings.VOCABULARY):
                terms.add(kinds[type_], self.iris[subject])

    def has_dropped_data(self, terms: Terms) -> bool:
        """Whether one of those annotation properties has turned out to be a data property as well."""
        types = self._types_declaring("DataProperty")
        declarations = zip(*self.triples.links.get(self._type, ((), ())), strict=True)
        return any(type_ in types and subject in self._dropped for subject, type_ in declarations) or any(
            ("DataProperty", self.iris[each]) in terms.ids for each in self._dropped
        )

    def collect_labels(self, labels: Labels, budget: Budget) -> None:
        for at, (subject, (text, _, language)) in enumerate(self._literals.get(self.nodes.get(LABEL, 0), ())):
            if not at & 0xFFF:
                budget.poll()
            if subject > 0:
                labels.offer(self.iris[subject], text, language)

    def with_directions(self) -> dict[int, list[tuple[int, Literal]]]:
        """The literals of the predicates that have text with a direction, which ends its tag, as in ar--rtl."""
        found = {}
        for predicate, literals in self._literals.items():
            endings = [f"--{each.direction}" if getattr(each, "direction", None) else "" for each in literals.values]
            if any(endings):
                pairs = zip(literals, endings, strict=True)
                found[predicate] = [(s, (text, type_, tag + ending)) for (s, (text, type_, tag)), ending in pairs]
        return found

    def _types_declaring(self, kind: str) -> set[int | None]:
        names = spellings.DECLARATIONS[kind], *spellings.OLD_DECLARATIONS.get(kind, ())
        return {self.nodes.get(spellings.expand(name)) for name in names}

    def _add(self, quads: Iterator[pyoxigraph.Quad]) -> None:
        literal = pyoxigraph.Literal
        last, subject = None, 0
        for quad in quads:
            predicate, object_ = self._node(quad.predicate), quad.object
            if type(object_) is not literal:
                if (term := quad.subject) != last:
                    last, subject = term, self._node(term)
                self.link(subject, predicate, self._node(object_))
            elif predicate not in self._dropped:
                self.value(self._node(quad.subject), predicate, object_)
            elif self._late is not None:
                self._late.append(quad)

    def _add_late(self) -> None:
        if not self._late:
            return
        late, self._late = self._late, []
        for subject, predicate, object_, _ in late:
            if type(subject) is BlankNode:
                self._blanks.setdefault(subject.value, next(self._far_numbers))
            self.value(self._node(subject), self._node(predicate), object_)

    def _node(self, term: Any) -> Any:
        if type(term) is NamedNode:
            return self.named(term.value)
        if type(term) is not BlankNode:
            raise _NotANode
        if (node := self._blanks.get(label := term.value)) is None:
            node = self._blanks[label] = self.blank()
        return node


def statements(content: Content, budget: Budget) -> Iterator[pyoxigraph.Quad]:
    """Those of a document in any RDF syntax."""
    if content.syntax != "XML":
        return parse(content, budget, {})
    (reader := TripleReader(whole=True)).read(content, budget)
    triples = reader.triples

    def node(value: Any) -> Any:
        if isinstance(value, int):
            return NamedNode(triples.iris[value]) if value > 0 else BlankNode(f"b{-value}")
        text, datatype, language = value
        return pyoxigraph.Literal(text, language=language or None, datatype=None if language else NamedNode(datatype))

    links = ((s, p, o) for p, columns in triples.links.items() for s, o in zip(*columns, strict=True))
    values = ((s, p, o) for p, pairs in triples.literals.items() for s, o in pairs)
    try:
        return iter([pyoxigraph.Quad(node(s), node(p), node(o)) for s, p, o in (*links, *values)])
    except ValueError as error:
        raise InputError(str(error), content.name) from None


class _Literals:
    """Those of pyoxigraph are converted only when asked for, which the values of annotations never are."""

    def __init__(self) -> None:
        self.subjects: list[int] = []
        self.values: list[Any] = []

    def __iter__(self) -> Iterator[tuple[int, Literal]]:
        for subject, each in zip(self.subjects, self.values, strict=True):
            is_ours = isinstance(each, tuple)
            yield subject, each if is_ours else (each.value, each.datatype.value, (each.language or "").lower())
