"""Keeps the axioms of a world up to date, by decoding only the triples around those that changed.

A triple with a named subject decodes on its own, given the blank nodes below it and the declarations of the names in
them. Such a neighbourhood is decoded as it was and as it is, and the difference is the edit.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import chain

from owl_lite_reasoner.adapters.files.document import LABEL
from owl_lite_reasoner.adapters.owlready.journal import Change, Journal
from owl_lite_reasoner.adapters.owlready.world import UNREAD, Row, WorldSource, one_of
from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.decoder import Decoder, is_reserved
from owl_lite_reasoner.adapters.rdf.inferred import TYPE
from owl_lite_reasoner.adapters.rdf.sorts import is_built_in_datatype
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.vocabulary import OWL

# What may be said of a name without changing what other triples mean.
_PLAIN_PREDICATES = frozenset(map(spellings.expand, [
    "rdfs:subClassOf", "owl:equivalentClass", "owl:disjointWith", "owl:disjointUnionOf", "owl:hasKey", "owl:sameAs",
    "owl:differentFrom", "rdfs:subPropertyOf", "owl:equivalentProperty", "rdfs:domain", "rdfs:range", "owl:imports",
    *spellings.ANNOTATION_PROPERTIES,
]))  # fmt: skip
_PLAIN_TYPES = (OWL + "Class", OWL + "NamedIndividual", OWL + "Ontology")

Signature = dict[str, set[int]]


class _Entangled(Exception):
    """The change cannot be decoded apart from the rest of the world."""


class TrackedWorld:
    """In here a row starts with its rowid and its ontology, which tell apart the repeats of a triple."""

    def __init__(self, source: WorldSource, decoder: Decoder, ontology: Ontology) -> None:
        self.source, self.ontology = source, ontology
        self.touched: set[int] = set()  # the storids of which a stored inference may have to be written or checked
        self._journal = Journal(source.world)
        self._statements = Counter(decoder.axioms)
        self._doubtful = self._read_by_use(decoder)
        self._max_terms = 2 * len(ontology.terms)  # the table keeps the terms of removed axioms

    def catch_up(self, budget: Budget, written: Collection[Row] = ()) -> Edit | None:
        """The edit that the caller has to make for the ontology to match the store. After None or an exception, the world has to be read again.

        The caller knows of the triples that it has `written`.
        """
        if written:
            self._journal.accept_unlisted()
        changes = self._journal.take()
        if changes is None or len(self.ontology.terms) > self._max_terms:
            return None
        if not any(changes.values()):
            return Edit()
        try:
            return self._apply(changes, written, budget)
        except (_Entangled, InputError, KeyError):  # the last for a name that the store or the signature lacks
            return None

    def _apply(self, changes: dict[str, list[Change]], written: Collection[Row], budget: Budget) -> Edit:
        source = self.source
        new_names, old_names = self._rename(changes["resources"])
        went, came = ({pair[side] for pair in changes["objs"] + changes["datas"]} - {None} for side in (0, 1))
        if any(row[3] == source.storids.get(LABEL) for row in went | came):
            self.ontology.forget_labels()
        unread = {source.storids.get(iri) for iri in UNREAD}
        gone, new = ({row for row in rows if source.reads(row[1]) and row[3] not in unread} for rows in (went, came))
        around, names = self._neighbourhood(gone | new, new_names, budget)
        (before, had), (after, has) = (self._decode(around - new | rows, names, budget) for rows in (gone, new))
        self._touch(row for row in went | came if row[2:] not in written)
        entered, left = self._signature_changes(had, has, budget)
        self._check_unused(old_names, budget)
        for storid in old_names:
            if source.storids.get(iri := source.iris.pop(storid)) == storid:
                del source.storids[iri]
        return Edit(*self._restate(before, after), entered, left)

    def _rename(self, changes: list[Change]) -> tuple[set[int], set[int]]:
        """The storids that are new, and those that have gone, which are still needed to decode the old rows."""
        if any(before and now and before != now for before, now in changes):
            raise _Entangled
        new = dict(now for before, now in changes if now and not before)
        self.source.iris.update(new)
        self.source.storids.update((iri, storid) for storid, iri in new.items())
        return set(new), {before[0] for before, now in changes if before and not now}

    def _neighbourhood(self, changed: set[Row], new_names: set[int], budget: Budget) -> tuple[set[Row], set[int]]:
        """The stored rows that are decoded together with the changed ones, and the names in all of them."""
        rows = set(changed)
        above: set[int] = set()
        while nodes := {row[2] for row in rows if row[2] < 0} - above:
            above |= nodes
            rows.update(self._select("objs", "o", nodes, budget))
        if not all(row[2] < 0 or self._is_plain(row, row[2] in new_names) for row in rows):
            raise _Entangled
        below: set[int] = set()
        stored = rows - changed
        while nodes := {node for node in _nodes(rows) if node < 0} - below:
            below |= nodes
            found = {*self._select("objs", "s", nodes, budget), *self._select("datas", "s", nodes, budget)}
            rows |= found
            stored |= found
        names = _nodes(rows)
        type_, iris = self.source.storids[TYPE], self.source.iris
        types = self._select("objs", "s", {node for node in names if node > 0}, budget, f"p = {type_} AND +o > 0")
        return stored | {row for row in types if iris[row[4]].startswith(spellings.VOCABULARY)}, names

    def _is_plain(self, row: Row, is_new_name: bool) -> bool:
        iris = self.source.iris
        predicate = iris[row[3]]
        if predicate == TYPE and len(row) == 5:
            return is_new_name or row[4] < 0 or iris[row[4]] in _PLAIN_TYPES or not is_reserved(iris[row[4]])
        return predicate in _PLAIN_PREDICATES or not predicate.startswith(spellings.VOCABULARY)

    def _select(self, table: str, column: str, nodes: set[int], budget: Budget, condition: str = "1") -> Iterable[Row]:
        source = self.source
        where = f"{one_of(column, nodes)} AND +p NOT IN ({source.listed(UNREAD)}) AND {condition}"
        rows = source.rows(f"SELECT rowid, * FROM {table} WHERE {where}", budget)
        return (row for row in rows if source.reads(row[1]))

    def _decode(self, rows: set[Row], names: set[int], budget: Budget) -> tuple[Counter[int], Signature]:
        """The axioms that the rows state, and their signature."""
        triples = [row[2:] for row in sorted(rows, key=lambda row: row[0])]
        objs, datas = ([each for each in triples if len(each) == width] for width in (3, 4))
        decoder = self.source.decode_rows(objs, datas, budget)
        part = decoder.ontology(self.source.label)
        if part.omissions or part.warnings or self._read_by_use(decoder) or not names.isdisjoint(self._doubtful):
            raise _Entangled
        ids = self.ontology.terms.copies(part.terms, chain(part.axioms, *part.signature.values()))
        signature = {kind: {ids[each] for each in entities} for kind, entities in part.signature.items()}
        return Counter(ids[axiom] for axiom in decoder.axioms), signature

    def _read_by_use(self, decoder: Decoder) -> set[int]:
        """The nodes whose meaning depends on other triples than their declarations."""
        terms = decoder.terms
        datatypes = [iri for iri in map(terms.iri, terms.entities("Datatype")) if not is_built_in_datatype(iri)]
        nodes = {node for node in decoder.sorts.guessed if node > 0} | {self.source.storids[iri] for iri in datatypes}
        return nodes | {predicate for predicate in decoder.graph.predicates() if predicate < 0}

    def _touch(self, rows: Iterable[Row]) -> None:
        """A row also stands for the value of an inverse property at its object."""
        type_ = self.source.storids.get(TYPE)
        for row in rows:
            nodes = (row[2], row[4]) if len(row) == 5 and row[3] != type_ else (row[2],)
            self.touched.update(node for node in nodes if node > 0)

    def _signature_changes(self, had: Signature, has: Signature, budget: Budget) -> tuple[list[int], set[int]]:
        """The entities that enter it, and those that leave."""
        old, new = (set[int]().union(*each.values()) for each in (had, has))
        self._check_unused({self.source.storids[self.ontology.terms.iri(each)] for each in old - new}, budget)
        return [each for each in sorted(new) if not self.ontology.declares(each)], old - new

    def _check_unused(self, storids: set[int], budget: Budget) -> None:
        """An entity that is not declared stays in the signature as long as any triple uses it."""
        for table, column in [("objs", "s"), ("objs", "o"), ("datas", "s")] if storids else ():
            if list(self.source.rows(f"SELECT 1 FROM {table} WHERE {one_of(column, storids)} LIMIT 1", budget)):
                raise _Entangled

    def _restate(self, before: Counter[int], after: Counter[int]) -> tuple[list[int], list[int]]:
        """The axioms that are stated for the first time, and those that no triple states any more."""
        statements, came, went = self._statements, after - before, before - after
        if any(statements[axiom] < count for axiom, count in went.items()):
            raise _Entangled
        added = [axiom for axiom in came if axiom not in statements]
        statements.update(came)
        statements.subtract(went)
        removed = [axiom for axiom in went if not statements[axiom]]
        for axiom in removed:
            del statements[axiom]
        return added, removed


def _nodes(rows: Iterable[Row]) -> set[int]:
    return {node for row in rows for node in (row[2:] if len(row) == 5 else row[2:4])}
