"""An owlready2 World, or some of its ontologies, read with table scans and no Python objects."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from functools import partial
from typing import Any

import owlready2

from owl_lite_reasoner.adapters.files.document import LABEL, Labels
from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.constructs import construct_term
from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal, stored_value
from owl_lite_reasoner.adapters.sql.quadstore.terms import name_of
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.model.datatypes.temporal import read_duration
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, SWRL, XSD

_BATCH = 1 << 15


class WorldSource:
    """A World or an Ontology stands for the whole world; a list for just those ontologies, without their imports."""

    def __init__(self, source: Any) -> None:
        members = source if isinstance(source, list) else [source]
        worlds = [member if isinstance(member, owlready2.World) else member.world for member in members]
        self.world = worlds[0]
        if any(world is not self.world for world in worlds):
            raise ValueError("the ontologies belong to different worlds")
        private.check(self.world)
        self.is_whole = not isinstance(source, list) or any(member is self.world for member in members)
        contexts = ", ".join(str(int(member.graph.c)) for member in members if member is not self.world)
        self.condition = "1" if self.is_whole else f"c IN ({contexts})"  # in SQL, on the rows to read
        self.storids: dict[str, int] = {}
        self._columns: dict[Any, tuple[Any, Any]] = {}  # so that a literal that was read is written just as it was

    def version(self) -> object:
        database = self.world.graph.db
        return database.total_changes, database.execute("PRAGMA data_version").fetchone()

    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        iris = dict(self.rows("SELECT storid, iri FROM resources", budget))
        self.storids = {iri: storid for storid, iri in iris.items()}
        return self._decode(Triples(iris, self.storids.get), self.condition, terms or Terms(), budget)

    def read_schema(self, budget: Budget) -> Ontology:
        """All but the assertions of named classes and properties, which may not fit into memory."""
        namespaces = " OR ".join(f"iri GLOB '{each}*'" for each in (OWL, RDF, RDFS, XSD, SWRL))
        vocabulary = f"(SELECT storid FROM resources WHERE {namespaces})"
        type_, individual, thing = (
            private.storid(self.world, iri) for iri in (RDF + "type", OWL + "NamedIndividual", OWL + "Thing")
        )
        is_assertion = f"p = {type_} AND o > 0 AND (o IN ({individual}, {thing}) OR o NOT IN {vocabulary})"
        terms, iris = Terms(), _Names(self.world)
        for (class_,) in self.rows(
            f"SELECT DISTINCT o FROM objs WHERE {is_assertion} AND o NOT IN {vocabulary}", budget
        ):
            terms.add("Class", iris[class_])
        triples = Triples(iris, partial(private.storid, self.world))
        return self._decode(triples, f"+p IN {vocabulary} AND NOT ({is_assertion})", terms, budget)

    @paused_collector()
    def _decode(self, triples: Triples, condition: str, terms: Terms, budget: Budget) -> Ontology:
        literals: defaultdict[int, _Literals] = defaultdict(lambda: _Literals(triples.iris, self._columns))
        triples.literals, links = literals, triples.links
        # An annotation outlives the deletion of its triple, and must not bring it back.
        skipped = self._listed([OWL + "annotatedSource", OWL + "annotatedTarget"])
        for subject, predicate, object_ in self.rows(
            f"SELECT s, p, o FROM objs WHERE {condition} AND +p NOT IN ({skipped})", budget
        ):
            subjects, objects = links[predicate]
            subjects.append(subject)
            objects.append(object_)
        skipped = self._listed([OWL + "annotatedTarget", *self._annotation_properties(triples)])
        for row in self.rows(f"SELECT p, s, o, d FROM datas WHERE {condition} AND +p NOT IN ({skipped})", budget):
            literals[row[0]].rows.append(row)
        return decode(triples, terms, budget, self._label)

    def rows(self, query: str, budget: Budget) -> Iterator[Any]:
        cursor = self.world.graph.db.execute(query)
        while batch := cursor.fetchmany(_BATCH):
            budget.poll()
            yield from batch

    def export(self, term: Term) -> Any:
        if term[0] == "Literal":
            value, datatype = self.stored(term)
            try:
                return private.from_stored(value, datatype)
            except ValueError:  # owlready2 has no Python type for it
                return value
        storid = private.storid(self.world, term[1])
        entity = None if storid is None else private.entity(self.world, storid)
        return term[1] if entity is None else entity

    def quadstore(self, budget: Budget) -> tuple[sqlite3.Connection, Ontology] | None:
        return (self.world.graph.db, self.read_schema(budget)) if self.is_whole else None

    def stated(self, predicate: str, budget: Budget) -> Iterator[tuple[Term, Term]]:
        where = f"WHERE {self.condition} AND s > 0 AND p = {private.storid(self.world, predicate) or 0}"
        for subject, object_ in self.rows(f"SELECT {name_of('s')}, {name_of('o')} FROM objs {where} AND o > 0", budget):
            yield ("IRI", subject), ("IRI", object_)
        for subject, value, datatype in self.rows(
            f"SELECT {name_of('s')}, o, {name_of('d')} FROM datas {where}", budget
        ):
            yield (
                ("IRI", subject),
                ("Literal", *read_literal(value, datatype, {datatype: datatype} if datatype else {})),
            )

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        return construct_term(terms, value, kind, self.world)

    def stored(self, literal: Term, create: bool = False) -> tuple[Any, Any]:
        """A literal's two columns."""
        _, lexical, datatype, language = literal
        if columns := self._columns.get(literal[1:]):
            return columns
        if language:
            return lexical, "@" + language
        if datatype in (XSD + "duration", XSD + "dayTimeDuration") and not (length := read_duration(lexical))[0]:
            return private.to_stored(timedelta(seconds=float(length[1])))
        return stored_value(lexical, datatype), private.storid(self.world, datatype, create) or 0

    def _listed(self, iris: Iterable[str]) -> str:
        return ", ".join(str(private.storid(self.world, iri) or 0) for iri in iris)

    def _annotation_properties(self, triples: Triples) -> list[str]:
        annotation, data = (triples.node(OWL + name) for name in ("AnnotationProperty", "DatatypeProperty"))
        subjects, types = triples.links.get(triples.node(RDF + "type") or 0, ((), ()))
        declared: dict[int | None, set[str]] = {annotation: set(map(spellings.expand, spellings.ANNOTATION_PROPERTIES))}
        declared[data] = set()
        for subject, type_ in zip(subjects, types, strict=True):
            if type_ in declared and subject > 0:
                declared[type_].add(triples.iris[subject])
        return list(declared[annotation] - declared[data])

    def _label(self, iri: str) -> tuple[str, str] | None:
        labels = Labels()
        key = private.storid(self.world, iri), private.storid(self.world, LABEL)
        for text, datatype in self.world.graph.db.execute("SELECT o, d FROM datas WHERE s = ? AND p = ?", key):
            labels.offer(iri, *read_literal(text, datatype, {})[::2])
        return labels.get(iri)


class _Names(dict[int, str]):
    """IRIs, looked up as they are needed."""

    def __init__(self, world: Any) -> None:
        self._database = world.graph.db

    def __missing__(self, storid: int) -> str:
        if not (row := self._database.execute("SELECT iri FROM resources WHERE storid = ?", [storid]).fetchone()):
            raise KeyError(storid)
        self[storid] = row[0]
        return self[storid]


class _Literals:
    def __init__(self, iris: Mapping[int, str], columns: dict[Any, tuple[Any, Any]]) -> None:
        self.rows: list[Any] = []
        self._iris, self._columns = iris, columns

    def __iter__(self) -> Iterator[tuple[int, Literal]]:
        for _, subject, value, datatype in self.rows:
            literal = read_literal(value, datatype, self._iris)
            self._columns[literal] = value, datatype
            yield subject, literal
