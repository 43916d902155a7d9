"""An owlready2 World, or some of its ontologies, read with table scans and no Python objects."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import owlready2

from owl_lite_reasoner.adapters.files.document import LABEL, Labels
from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.constructs import construct_term
from owl_lite_reasoner.adapters.owlready.literals import read_literal, stored_value
from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF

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

    def version(self) -> object:
        database = self.world.graph.db
        return database.total_changes, database.execute("PRAGMA data_version").fetchone()

    @paused_collector()
    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        iris = dict(self.rows("SELECT storid, iri FROM resources", budget))
        self.storids = {iri: storid for storid, iri in iris.items()}
        literals: defaultdict[int, _Literals] = defaultdict(lambda: _Literals(iris))
        triples = Triples(iris, self.storids.get, literals=literals)
        # An annotation outlives the deletion of its triple, and must not bring it back.
        skipped = self._listed([OWL + "annotatedSource", OWL + "annotatedTarget"])
        links = triples.links
        query = f"SELECT s, p, o FROM objs WHERE {self.condition} AND +p NOT IN ({skipped})"
        for subject, predicate, object_ in self.rows(query, budget):
            subjects, objects = links[predicate]
            subjects.append(subject)
            objects.append(object_)
        skipped = self._listed([OWL + "annotatedTarget", *self._annotation_properties(triples)])
        for row in self.rows(f"SELECT p, s, o, d FROM datas WHERE {self.condition} AND +p NOT IN ({skipped})", budget):
            literals[row[0]].rows.append(row)
        return decode(triples, terms or Terms(), budget, self._label)

    def rows(self, query: str, budget: Budget) -> Iterator[Any]:
        cursor = self.world.graph.db.execute(query)
        while batch := cursor.fetchmany(_BATCH):
            budget.poll()
            yield from batch

    def export(self, terms: Terms, id_: int) -> Any:
        if terms[id_][0] == "Literal":
            value, datatype = self.stored(terms[id_])
            try:
                return private.from_stored(value, datatype)
            except ValueError:  # owlready2 has no Python type for it
                return value
        storid = private.storid(self.world, terms.iri(id_))
        entity = None if storid is None else private.entity(self.world, storid)
        return terms.iri(id_) if entity is None else entity

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        return construct_term(terms, value, kind, self.world)

    def stored(self, literal: Term, create: bool = False) -> tuple[Any, Any]:
        """A literal's two columns."""
        _, lexical, datatype, language = literal
        if language:
            return lexical, "@" + language
        return stored_value(lexical, datatype), private.storid(self.world, datatype, create) or 0

    def _listed(self, iris: Iterable[str]) -> str:
        return ", ".join(str(self.storids[iri]) for iri in iris if iri in self.storids)

    def _annotation_properties(self, triples: Triples) -> list[str]:
        annotation, data = (self.storids.get(OWL + name) for name in ("AnnotationProperty", "DatatypeProperty"))
        subjects, types = triples.links.get(self.storids[RDF + "type"], ((), ()))
        declared: dict[int | None, set[str]] = {annotation: set(map(spellings.expand, spellings.ANNOTATION_PROPERTIES))}
        declared[data] = set()
        for subject, type_ in zip(subjects, types, strict=True):
            if type_ in declared and subject > 0:
                declared[type_].add(triples.iris[subject])
        return list(declared[annotation] - declared[data])

    def _label(self, iri: str) -> str | None:
        labels = Labels()
        key = self.storids.get(iri), self.storids.get(LABEL)
        for text, datatype in self.world.graph.db.execute("SELECT o, d FROM datas WHERE s = ? AND p = ?", key):
            labels.offer(iri, *read_literal(text, datatype, {})[::2])
        return labels.text(iri)


class _Literals:
    def __init__(self, iris: dict[int, str]) -> None:
        self.rows: list[Any] = []
        self._iris = iris

    def __iter__(self) -> Iterator[tuple[int, Literal]]:
        return ((subject, read_literal(value, datatype, self._iris)) for _, subject, value, datatype in self.rows)
