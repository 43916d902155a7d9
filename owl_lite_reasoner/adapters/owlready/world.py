"""An owlready2 World, or some of its ontologies, read with table scans and no Python objects."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain
from typing import Any

import owlready2

from owl_lite_reasoner.adapters.files.document import LABEL, Labels
from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.columns import add_columns
from owl_lite_reasoner.adapters.owlready.constructs import construct_term
from owl_lite_reasoner.adapters.owlready.version import version
from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.decoder import Decoder
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal, stored_value
from owl_lite_reasoner.adapters.sql.quadstore.terms import name_of
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.model.datatypes.temporal import DAY, read_duration
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, SWRL, XSD

_BATCH = 1 << 15
# An annotation outlives the deletion of its triple, and must not bring it back.
UNREAD = (OWL + "annotatedSource", OWL + "annotatedTarget")

# Subject, predicate and object as storids; for a literal, its two columns in place of the object.
Row = tuple[Any, ...]


def one_of(column: str, numbers: Iterable[int]) -> str:
    """A condition in SQL. A plus before the column keeps SQLite from using an index on it."""
    return f"{column} IN ({', '.join(map(str, numbers))})"


class WorldSource:
    """A World or an Ontology stands for the whole world; a list for just those ontologies, without their imports."""

    def __init__(self, source: Any) -> None:
        members = source if isinstance(source, list) else [source]
        worlds = [member if isinstance(member, owlready2.World) else member.world for member in members]
        self.world = worlds[0]
        if any(world is not self.world for world in worlds):
            raise ValueError("the ontologies belong to different worlds")
        private.check(self.world)
        self._first_database = self.world.graph.db  # `set_backend` replaces it
        self.is_whole = not isinstance(source, list) or any(member is self.world for member in members)
        # The numbers of the ontologies that are left out of a whole world, or else of those that are read.
        self.contexts = frozenset(() if self.is_whole else (int(member.graph.c) for member in members))
        self.has_disguised_names = False  # blank nodes that stand for a name, such as the intersection of one class
        self.iris: dict[int, str] = {}
        self.storids: dict[str, int] = {}
        self._columns: dict[Any, tuple[Any, Any]] = {}  # so that a literal that was read is written just as it was

    @property
    def condition(self) -> str:
        """In SQL, on the rows to read."""
        return "NOT " + one_of("+c", self.contexts) if self.is_whole else one_of("c", self.contexts)

    @property
    def selection(self) -> object:
        """The same for two sources that read the same rows."""
        return self._first_database, self.is_whole, self.contexts

    def reads(self, context: int) -> bool:
        return (context in self.contexts) != self.is_whole

    def renewed(self, left_out: frozenset[int]) -> "WorldSource":
        """One that has read nothing yet, and leaves some ontologies out if it is the whole world."""
        other = WorldSource(self.world)
        other.is_whole, other.contexts = self.is_whole, left_out if self.is_whole else self.contexts
        return other

    def export_as(self, other: "WorldSource") -> None:
        """The other does the reading."""
        self._columns = other._columns

    def version(self) -> object:
        return version(self.world)

    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        decoder = self.decode(budget, Terms()) if terms is None else self._decode(budget, terms)
        return decoder.ontology(self.label)

    def decode(self, budget: Budget, terms: Terms) -> Decoder:
        """Into a table that is to be this world's own."""
        terms.rounds_decimals = True
        return self._decode(budget, terms)

    @paused_collector()
    def _decode(self, budget: Budget, terms: Terms) -> Decoder:
        self.iris = dict(self.rows("SELECT storid, iri FROM resources", budget))
        self.storids = dict(zip(self.iris.values(), self.iris, strict=True))
        return self._scan(Triples(self.iris, self.storids.get), self.condition, terms, budget)

    def decode_rows(self, objs: Iterable[Row], datas: Iterable[Row], budget: Budget) -> Decoder:
        """Some rows on their own, in a table of their own."""
        triples = Triples(self.iris, self.storids.get)
        for subject, predicate, object_ in objs:
            triples.add_link(subject, predicate, object_)
        return self._with_literals(triples, datas, Terms(), budget)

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
        return self._scan(triples, f"+p IN {vocabulary} AND NOT ({is_assertion})", terms, budget).ontology(self.label)

    def rows(self, query: str, budget: Budget) -> Iterator[Any]:
        cursor = self.world.graph.db.execute(query)

        def batch() -> list[Any]:
            try:
                budget.poll()
                return list(cursor.fetchmany(_BATCH))
            except BaseException:
                cursor.close()  # or the traceback would keep the file locked for reading
                raise

        return chain.from_iterable(iter(batch, []))

    @paused_collector()
    def _scan(self, triples: Triples, condition: str, terms: Terms, budget: Budget) -> Decoder:
        columns = ", ".join(f"CAST(group_concat({column}) AS BLOB)" for column in "spo")
        links = (
            f"SELECT count(*), {columns} FROM objs NOT INDEXED WHERE {condition} AND p NOT IN ({self.listed(UNREAD)})"
        )
        for stretch in self._stretches():
            for count, *texts in self.rows(f"{links} AND {stretch}", budget):
                if count:
                    add_columns(triples, count, *texts)
        skipped = self.listed([*UNREAD, *self._annotation_properties(triples.iris, budget)])
        # A label is all that tells which rule a malformed one is.
        is_read = f"+p NOT IN ({skipped}) OR (+s < 0 AND +p = {self.listed([LABEL])})"
        datas = self.rows(f"SELECT s, p, o, d FROM datas WHERE {condition} AND ({is_read})", budget)
        return self._with_literals(triples, datas, terms, budget)

    def _stretches(self) -> Iterator[str]:
        """Conditions that cut `objs` into parts of a bounded size."""
        database = self.world.graph.db
        (start,) = database.execute("SELECT min(rowid) FROM objs").fetchone()
        while start is not None:
            yield f"rowid BETWEEN {start} AND {start + _BATCH}"
            (start,) = database.execute(f"SELECT min(rowid) FROM objs WHERE rowid > {start + _BATCH}").fetchone()

    def _with_literals(self, triples: Triples, datas: Iterable[Row], terms: Terms, budget: Budget) -> Decoder:
        literals: defaultdict[int, _Literals] = defaultdict(lambda: _Literals(triples.iris, self._columns))
        for row in datas:
            literals[row[1]].rows.append(row)
        triples.literals = literals
        apart = self._declared("AnnotationProperty", budget) - self._declared("DataProperty", budget)
        triples.declared_apart = {node for _, node in apart}
        decoder = Decoder(triples, terms, budget)
        self.has_disguised_names |= decoder.read.has_unwrapped
        return decoder

    def export(self, term: Term) -> Any:
        if term[0] == "Literal":
            value, datatype = self.stored(term)
            try:
                return private.from_stored(value, datatype)
            except ValueError:  # owlready2 has no Python type for it
                return value
        if term[0] == "AnonymousIndividual":
            return "_:" + term[1]
        # For an IRI with no local name, such as an ontology's, owlready2 would create an individual with a new one.
        storid = None if term[0] == "IRI" and term[1].endswith(("/", "#")) else private.storid(self.world, term[1])
        entity = None if storid is None else private.entity(self.world, storid)
        return term[1] if entity is None else entity

    def quadstore(self, budget: Budget) -> tuple[sqlite3.Connection, Ontology] | None:
        return (self.world.graph.db, self.read_schema(budget)) if self.is_whole else None

    def stated(
        self, ontology: Ontology, is_wanted: Callable[[str], bool], budget: Budget
    ) -> Iterator[tuple[Term, str, Term]]:
        def term(node: Any) -> Term:
            return ("IRI", node) if isinstance(node, str) else anonymous(ontology.scope, node)

        used = f"SELECT p FROM objs WHERE {self.condition} UNION SELECT p FROM datas WHERE {self.condition}"
        for storid, iri in list(self.rows(f"SELECT storid, iri FROM resources WHERE storid IN ({used})", budget)):
            if not is_wanted(iri):
                continue
            where = f"WHERE {self.condition} AND p = {storid}"
            links = self.rows(f"SELECT {name_of('s')}, {name_of('o')} FROM objs {where}", budget)
            yield from ((term(subject), iri, term(object_)) for subject, object_ in links)
            for subject, value, datatype in self.rows(
                f"SELECT {name_of('s')}, o, {name_of('d')} FROM datas {where}", budget
            ):
                literal = read_literal(value, datatype, {datatype: datatype} if datatype else {})
                yield term(subject), iri, ("Literal", *literal)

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
            days, seconds = divmod(length[1], DAY)  # spelt as owlready2 spells a timedelta, but with every digit
            return f"P{days}D{float(seconds)}S", private.storid(self.world, XSD + "duration")
        return stored_value(lexical, datatype), private.storid(self.world, datatype, create) or 0

    def listed(self, iris: Iterable[str]) -> str:
        return ", ".join(str(private.storid(self.world, iri) or 0) for iri in iris)

    def _annotation_properties(self, iris: Mapping[int, str], budget: Budget) -> set[str]:
        """Those whose values hold no axiom. Terms of the vocabulary keep their meaning, whatever they are declared as."""
        annotation, data = (
            {iris[node] for _, node in self._declared(kind, budget)} for kind in ("AnnotationProperty", "DataProperty")
        )
        own = {iri for iri in annotation if not iri.startswith(spellings.VOCABULARY)}
        return own.union(map(spellings.expand, spellings.ANNOTATION_PROPERTIES)) - data

    def _declared(self, kind: str, budget: Budget) -> set[tuple[int, int]]:
        """Each entity of the kind, after the number of an ontology that declares it."""
        types = self.listed(map(spellings.expand, [spellings.DECLARATIONS[kind], *spellings.OLD_DECLARATIONS[kind]]))
        where = f"o IN ({types}) AND p = {owlready2.rdf_type} AND +s > 0 AND {self.condition}"
        return set(self.rows(f"SELECT c, s FROM objs WHERE {where}", budget))

    def label(self, iri: str) -> tuple[str, str] | None:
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
        for subject, _, value, datatype in self.rows:
            literal = read_literal(value, datatype, self._iris)
            if value is not None:  # a NaN, which owlready2 cannot read back from NULL
                self._columns[literal] = value, datatype
            yield subject, literal
