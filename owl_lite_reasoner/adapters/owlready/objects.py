"""The write-back's changes to live Python objects, each of which can be undone."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import owlready2 as owl

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource
from owl_lite_reasoner.adapters.rdf.inferred import (
    EQUIVALENT_CLASS,
    EQUIVALENT_PROPERTY,
    SAME_AS,
    SUB_CLASS,
    SUB_PROPERTY,
    TYPE,
)
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.graphs import post_order
from owl_lite_reasoner.results import Inferences, Taxonomy

_LAST_BUILT_IN = 300  # entities up to this storid are shared by all worlds, and never touched
_KINDS = {owl.ThingClass: "Class", owl.ObjectPropertyClass: "ObjectProperty", owl.DataPropertyClass: "DataProperty"}
_ROOTS = (owl.Thing, owl.ObjectProperty, owl.DataProperty)
_EQUIVALENCES = {
    EQUIVALENT_CLASS: owl.ThingClass,
    EQUIVALENT_PROPERTY: owl.PropertyClass,
    SAME_AS: owl.Thing,
}


class LiveObjects:
    """An IRI has one Python object, however it is punned, and that object gets only the facts about its own kind."""

    def __init__(self, source: WorldSource, inferences: Inferences, scope: set[int] | None, budget: Budget) -> None:
        """`scope`, if given, has the storids of the only objects that may change."""
        self._scope = scope
        self._source, self._world, self._inferences, self._budget = source, source.world, inferences, budget
        self._terms = inferences.ontology.terms
        self._taxonomies = {
            "Class": inferences.classes,
            "ObjectProperty": inferences.object_properties,
            "DataProperty": inferences.data_properties,
        }
        self._undo: list[Callable[[], None]] = []
        self._withdrawn: defaultdict[int, set[Row]] = defaultdict(set)  # the predicates and parents, by subject
        self.log: list[str] = []

    def update(self, added: Iterable[Row], withdrawn: Iterable[Row]) -> None:
        """Runs before the store changes, so that whatever it has to load is loaded as it was before the run."""
        storids = self._source.storids
        for row in withdrawn:
            if row[1] in (storids.get(TYPE), storids.get(SUB_CLASS), storids.get(SUB_PROPERTY)):
                self._withdrawn[row[0]].add(row[1:])
        # Loading a new parent brings its own ancestors to life.
        parents: dict[Any, list[Any]] = {}
        while unplanned := [each for each in self._live().values() if each not in parents]:
            parents |= {each: self._inferred_parents(each) or self._asserted_parents(each) for each in unplanned}
        # Parents go first: a class cannot get a base that is still its Python subclass.
        for entity in post_order(parents, lambda each: parents.get(each, ())):
            self._budget.poll()
            if parents.get(entity) or entity.storid in self._withdrawn:
                self._reparent(entity, parents[entity])
        live, predicates = self._live(), {storids.get(iri): type_ for iri, type_ in _EQUIVALENCES.items()}
        for rows, is_added in [(withdrawn, False), (added, True)]:
            for subject, predicate, object_, *_ in rows:
                if predicate in predicates and isinstance(live.get(subject), predicates[predicate]):
                    holds = is_added or object_ in self._asserted(subject, predicate)
                    self._equate(live[subject], object_, predicates[predicate], holds)

    def refresh(self, rows: Iterable[Row]) -> None:
        """Drop what objects have cached of the rows. It is read again from the store when next used."""
        live, attributes = self._live(), private.property_attributes(self._world)
        equivalences = {self._source.storids.get(iri) for iri in _EQUIVALENCES}
        touched, predicates = set[int](), set[int]()
        for row in rows:
            predicates.add(row[1])
            touched.update(row[::2] if len(row) == 3 else row[:1])
        stale = [
            prefix + name
            for name, property_ in attributes.items()
            if {property_.storid, getattr(getattr(property_, "inverse", None), "storid", 0)} & predicates
            for prefix in ("", "INVERSE_")
        ]
        for storid, entity in live.items():
            if predicates & equivalences:
                private.drop_indirect_equivalents(entity)
            if storid in touched and not isinstance(entity, type):
                for name in stale:
                    vars(entity).pop(name, None)

    def undo(self) -> None:
        with private.loading():
            while self._undo:
                self._undo.pop()()

    def _live(self) -> dict[int, Any]:
        live = private.live_entities(self._world, self._scope)
        return {storid: each for storid, each in live.items() if storid > _LAST_BUILT_IN}

    def _place(self, entity: Any) -> tuple[Taxonomy | None, tuple[int, ...]]:
        """The taxonomy of the entity's parents, and their nodes in it."""
        kind = next((kind for type_, kind in _KINDS.items() if isinstance(entity, type_)), "NamedIndividual")
        term = self._terms.ids.get((kind, getattr(entity, "iri", None)), -1)
        if kind == "NamedIndividual":
            return self._inferences.classes, self._inferences.types.get(term, ()) if isinstance(
                entity, owl.Thing
            ) else ()
        taxonomy = self._taxonomies[kind]
        return taxonomy, taxonomy.parents.get(taxonomy.node.get(term, -1), ()) if taxonomy else ()

    def _inferred_parents(self, entity: Any) -> list[Any]:
        taxonomy, nodes = self._place(entity)
        if taxonomy is None:
            return []
        members = [member for node in nodes for member in taxonomy.members(node) if member != taxonomy.top]
        kind = next(type_ for type_, kind in _KINDS.items() if kind == self._terms[taxonomy.top][0])
        return [parent for member in members if isinstance(parent := self._source.export(self._terms[member]), kind)]

    def _asserted_parents(self, entity: Any) -> list[Any]:
        """For an entity that loses inferred parents and gets no others, those that they displaced."""
        predicates = {predicate for predicate, _ in self._withdrawn.get(entity.storid, ())}
        storids = [each for predicate in predicates for each in self._asserted(entity.storid, predicate)]
        kind = type(entity) if isinstance(entity, owl.PropertyClass) else owl.ThingClass
        found = (private.entity(self._world, each) for each in storids if each > _LAST_BUILT_IN)
        return [parent for parent in found if isinstance(parent, kind)]

    def _asserted(self, subject: int, predicate: int) -> list[int]:
        statement = f"SELECT o FROM objs WHERE s = {subject} AND p = {predicate} AND {self._source.condition}"
        return [object_ for (object_,) in self._source.rows(statement, self._budget)]

    def _reparent(self, entity: Any, parents: list[Any]) -> None:
        old = list(entity.is_a)
        named = [each for each in old if isinstance(each, owl.EntityClass) and each.storid > _LAST_BUILT_IN]
        if set(named) == set(parents):
            return
        # A parent stays if it is equivalent, so that its methods do, or is stated where this run did not read.
        gone = {object_ for _, object_ in self._withdrawn.get(entity.storid, ())}
        is_above = self._is_above(entity)
        displaced = {*_ROOTS, *(each for each in named if each.storid in gone or is_above(each))}.difference(parents)
        new = [each for each in old if not (isinstance(each, type) and each in displaced)]
        inherited = {base for each in new if isinstance(each, type) for base in each.__mro__}
        new += [parent for parent in parents if parent not in inherited and entity not in parent.__mro__]
        if not isinstance(entity, type):
            # Of two equivalent types, one derived from the other, owlready2 may keep neither as the Python class.
            bases = {base for each in new if isinstance(each, type) for base in each.__mro__[1:]}
            new = [each for each in new if not (isinstance(each, type) and each in bases)]
        if new != old:
            self._undo.append(partial(entity.is_a.reinit, old))
            with private.loading():
                entity.is_a.reinit(new)
            self.log.append(f"Reparenting {entity}: {old} => {list(entity.is_a)}")

    def _is_above(self, entity: Any) -> Callable[[Any], bool]:
        taxonomy, nodes = self._place(entity)
        if taxonomy is None:
            return lambda parent: False
        kind = self._terms[taxonomy.top][0]

        def node(each: Any) -> int:
            return taxonomy.node.get(self._terms.ids.get((kind, each.iri), -1), -1)

        above = taxonomy.ancestors(nodes)
        return lambda parent: node(parent) in above

    def _equate(self, entity: Any, storid: int, kind: type, holds: bool) -> None:
        equivalents = private.loaded_equivalents(entity)
        other = None if equivalents is None else private.entity(self._world, storid)
        if equivalents is not None and isinstance(other, kind) and (other in equivalents) != holds:
            self._undo.append(partial(private.set_equivalents, entity, list(equivalents)))
            private.set_equivalents(entity, [each for each in equivalents if each is not other] + [other] * holds)
            self.log.append(f"{'Equivalenting' if holds else 'No longer equivalent'}: {entity} {other}")
