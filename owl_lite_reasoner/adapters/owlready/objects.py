"""The write-back's changes to live Python objects, each of which can be undone."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cache, partial
from itertools import chain
from typing import Any, NamedTuple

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


class _Retyping(NamedTuple):
    displaced: set[Any]
    gained: list[Any]
    class_: type
    description: str


class LiveObjects:
    """An IRI has one Python object, however it is punned, and that object gets only the facts about its own kind."""

    def __init__(self, source: WorldSource, inferences: Inferences, scope: set[int] | None, budget: Budget) -> None:
        """`scope`, if given, has the storids of the only objects that may change."""
        self._scope = scope
        self._source, self._world, self._inferences, self._budget = source, source.world, inferences, budget
        self._terms = inferences.ontology.terms
        self._taxonomies: dict[str | None, Taxonomy | None] = {
            "Class": inferences.classes,
            "ObjectProperty": inferences.object_properties,
            "DataProperty": inferences.data_properties,
        }
        self._undo: list[Callable[[], None]] = []
        self._withdrawn: defaultdict[int, set[Row]] = defaultdict(set)  # the predicates and parents, by subject
        self._entities_of = cache(self._load)
        # Individuals are many and their combinations of types few, so each such change is worked out once.
        self._retypings: dict[Any, _Retyping] = {}
        self.log: list[str] = []

    def update(self, added: Iterable[Row], withdrawn: Iterable[Row]) -> None:
        """Runs before the store changes, so that whatever it has to load is loaded as it was before the run."""
        storids = self._source.storids
        for row in withdrawn:
            if row[1] in (storids.get(TYPE), storids.get(SUB_CLASS), storids.get(SUB_PROPERTY)):
                self._withdrawn[row[0]].add(row[1:])
        # Loading a new parent brings its own ancestors to life, and the individuals in their definitions.
        parents: dict[int, list[Any]] = {}
        live = self._live()
        while unplanned := [storid for storid in live if storid not in parents]:
            for storid in unplanned:
                parents[storid] = self._inferred_parents(live[storid]) or self._asserted_parents(live[storid])
            live |= self._live()
        # Parents go first: a class cannot get a base that is still its Python subclass.
        classes: dict[Any, list[Any]] = {
            each: parents[storid] for storid, each in live.items() if isinstance(each, type)
        }
        individuals = [each for each in live.values() if not isinstance(each, type)]
        with private.loading(), private.quick_ancestors(self._world):
            for entity in chain(post_order(classes, lambda each: classes.get(each, ())), individuals):
                self._budget.poll()
                if parents.get(entity.storid) or entity.storid in self._withdrawn:
                    self._reparent(entity, parents[entity.storid])
        live, predicates = self._live(), {storids.get(iri): type_ for iri, type_ in _EQUIVALENCES.items()}
        for rows, is_added in [(withdrawn, False), (added, True)]:
            for subject, predicate, object_, *_ in [row for row in rows if row[1] in predicates]:
                if isinstance(live.get(subject), predicates[predicate]):
                    holds = is_added or object_ in self._asserted(subject, predicate)
                    self._equate(live[subject], object_, predicates[predicate], holds)

    def refresh(self, rows: Collection[Row]) -> None:
        """Drop what objects have cached of the rows. It is read again from the store when next used."""
        predicates = {row[1] for row in rows}
        if not predicates.isdisjoint(map(self._source.storids.get, _EQUIVALENCES)):
            for entity in self._live().values():
                private.drop_indirect_equivalents(entity)
        stale = {
            prefix + name
            for name, property_ in private.property_attributes(self._world).items()
            if {property_.storid, getattr(getattr(property_, "inverse", None), "storid", 0)} & predicates
            for prefix in ("", "INVERSE_")
        }
        if not stale:
            return
        touched = {row[0] for row in rows} | {row[2] for row in rows if len(row) == 3}
        for entity in private.live_entities(self._world, touched).values():
            if not isinstance(entity, type):
                for name in stale.intersection(vars(entity)):
                    del vars(entity)[name]

    def undo(self) -> None:
        with private.loading():
            while self._undo:
                self._undo.pop()()

    def _live(self) -> dict[int, Any]:
        live = private.live_entities(self._world, self._scope)
        return {storid: each for storid, each in live.items() if storid > _LAST_BUILT_IN}

    def _place(self, entity: Any) -> tuple[str | None, tuple[int, ...]]:
        """The kind of the entity's parents, if it has been classified, and their nodes in the taxonomy of that kind."""
        iri = self._source.iris.get(entity.storid)
        if not isinstance(entity, type):
            term = self._terms.ids.get(("NamedIndividual", iri), -1)
            return "Class", self._inferences.types.get(term, ()) if owl.Thing in type(entity).__mro__ else ()
        kind = next((kind for type_, kind in _KINDS.items() if isinstance(entity, type_)), None)
        if not (taxonomy := self._taxonomies.get(kind)):
            return None, ()
        return kind, taxonomy.parents.get(taxonomy.node.get(self._terms.ids.get((kind, iri), -1), -1), ())

    def _inferred_parents(self, entity: Any) -> list[Any]:
        return self._entities_of(*self._place(entity))

    def _load(self, kind: str | None, nodes: tuple[int, ...]) -> list[Any]:
        if not (taxonomy := self._taxonomies.get(kind)):
            return []
        members = [member for node in nodes for member in taxonomy.members(node) if member != taxonomy.top]
        type_ = next(type_ for type_, each in _KINDS.items() if each == kind)
        return [parent for member in members if isinstance(parent := self._source.export(self._terms[member]), type_)]

    def _asserted_parents(self, entity: Any) -> list[Any]:
        """For an entity that loses inferred parents and gets no others, those that they displaced."""
        if entity.storid not in self._withdrawn:
            return []
        predicates = {predicate for predicate, _ in self._withdrawn[entity.storid]}
        storids = [each for predicate in predicates for each in self._asserted(entity.storid, predicate)]
        kind = type(entity) if isinstance(entity, owl.PropertyClass) else owl.ThingClass
        found = (private.entity(self._world, each) for each in storids if each > _LAST_BUILT_IN)
        return [parent for parent in found if isinstance(parent, kind)]

    def _asserted(self, subject: int, predicate: int) -> list[int]:
        statement = f"SELECT o FROM objs WHERE s = {subject} AND p = {predicate} AND {self._source.condition}"
        return [object_ for (object_,) in self._source.rows(statement, self._budget)]

    def _reparent(self, entity: Any, parents: list[Any]) -> None:
        old = list(entity.is_a)
        named = [each for each in old if isinstance(each, type)]
        key = None
        if not isinstance(entity, type) and entity.storid not in self._withdrawn:
            key = self._place(entity), *named
        if known := self._retypings.get(key):
            displaced, gained = known.displaced, known.gained
        else:
            displaced, gained = self._exchange(entity, named, parents)
        new = [each for each in old if not (isinstance(each, type) and each in displaced)] + gained
        if displaced or gained:
            self._undo.append(partial(entity.is_a.reinit, old))
            if known:
                private.set_types(entity, new, known.class_)
            else:
                entity.is_a.reinit(new)
        if not known:
            now = [each for each in entity.is_a if isinstance(each, type)]
            known = _Retyping(displaced, gained, type(entity), f"{named} => {now}" if now != named else "")
            if key:
                self._retypings[key] = known
        if known.description:
            self.log.append(f"Reparenting {entity}: {known.description}")

    def _exchange(self, entity: Any, named: list[Any], parents: list[Any]) -> tuple[set[Any], list[Any]]:
        """The named parents that the entity loses, and those that it gains."""
        own = {each for each in named if isinstance(each, owl.EntityClass) and each.storid > _LAST_BUILT_IN}
        if own == set(parents):
            return set(), []
        # A parent stays if it is equivalent, so that its methods do, or is stated where this run did not read.
        gone = {object_ for _, object_ in self._withdrawn.get(entity.storid, ())}
        is_above = self._is_above(entity)
        displaced = {*_ROOTS, *(each for each in own if each.storid in gone or is_above(each))}.difference(parents)
        kept = [each for each in named if each not in displaced]
        inherited = {base for each in kept for base in each.__mro__}
        gained = [parent for parent in parents if parent not in inherited and entity not in parent.__mro__]
        if not isinstance(entity, type):
            # Of two equivalent types, one derived from the other, owlready2 may keep neither as the Python class.
            bases = {base for each in kept + gained for base in each.__mro__[1:]}
            displaced |= bases
            gained = [each for each in gained if each not in bases]
        return displaced.intersection(named), gained

    def _is_above(self, entity: Any) -> Callable[[Any], bool]:
        kind, nodes = self._place(entity)
        if not (taxonomy := self._taxonomies.get(kind)):
            return lambda parent: False
        above = taxonomy.ancestors(nodes)
        return lambda parent: taxonomy.node.get(self._terms.ids.get((kind, parent.iri), -1), -1) in above

    def _equate(self, entity: Any, storid: int, kind: type, holds: bool) -> None:
        equivalents = private.loaded_equivalents(entity)
        other = None if equivalents is None else private.entity(self._world, storid)
        if equivalents is not None and isinstance(other, kind) and (other in equivalents) != holds:
            self._undo.append(partial(private.set_equivalents, entity, list(equivalents)))
            private.set_equivalents(entity, [each for each in equivalents if each is not other] + [other] * holds)
            self.log.append(f"{'Equivalenting' if holds else 'No longer equivalent'}: {entity} {other}")
