"""Every use of owlready2's private names, so that a release that drops one fails here, and clearly."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial, wraps
from typing import Any

import owlready2
from owlready2 import base, namespace, prop, triplelite, util

from owl_lite_reasoner.model.graphs import reachable

LOADER = "_load_by_storid"
_NEEDED = {
    namespace: ["CURRENT_NAMESPACES"],
    base: ["LOADING", "_universal_datatype_2_abbrev", "_universal_abbrev_2_iri", "to_literal", "from_literal"],
    owlready2.World: ["_get_by_storid", LOADER],
    owlready2.Ontology: ["_add_obj_triple_spo", "_add_data_triple_spod"],
    owlready2.ThingClass: ["_rdfs_is_a", "_owl_equivalent"],
    prop.IndividualValueList: ["_Prop"],
    prop.InverseIndividualValueList: ["_Prop"],
    triplelite.Graph: ["_abbreviate", "acquire_write_lock", "release_write_lock", "analyze"],
    triplelite.SubGraph: [
        "_add_obj_triple_raw_spo", "_add_data_triple_raw_spod", "_del_obj_triple_raw_spo", "_del_data_triple_raw_spod",
    ],
    util.CallbackList: ["reinit", "_set", "_obj"],
    owlready2.Thing: ["_equivalent_to"],
}  # fmt: skip


def check(world: Any) -> None:
    """Raise before anything is touched if this owlready2 lacks a name that is used below."""
    own = ["_entities", "_props", "_get_obj_triples_sp_o", "_get_obj_triples_transitive_sp"]
    needed = {**_NEEDED, world: own, world.graph: ["c_2_onto", "db", "current_changes"]}
    if missing := [name for owner, names in needed.items() for name in names if not hasattr(owner, name)]:
        raise RuntimeError(f"owlready2 {owlready2.VERSION} is not supported: it lacks {', '.join(missing)}")


def loading() -> AbstractContextManager[None]:
    """Inside, changing a Python object writes no triple."""
    manager: AbstractContextManager[None] = base.LOADING
    return manager


def is_loading() -> bool:
    return bool(base.LOADING)


def wrap(owner: type, name: str, wrapper: Callable[..., Any]) -> None:
    """Send the calls of a method to `wrapper`, with the method as a first argument."""
    original = getattr(owner, name)

    @wraps(original)
    def method(*arguments: Any, **keywords: Any) -> Any:
        return wrapper(original, *arguments, **keywords)

    type.__setattr__(owner, name, staticmethod(method) if name == "__new__" else method)


def open_ontologies() -> list[Any]:
    """Those of the open `with` blocks, innermost last."""
    return [each.ontology for each in namespace.CURRENT_NAMESPACES.get() or ()]


@contextmanager
def outside_with_blocks() -> Iterator[None]:
    token = namespace.CURRENT_NAMESPACES.set(None)
    try:
        yield
    finally:
        namespace.CURRENT_NAMESPACES.reset(token)


@contextmanager
def uncounted(world: Any) -> Iterator[None]:
    """What the block writes does not make the world count as unsaved."""
    before = world.graph.db.total_changes
    yield
    world.graph.current_changes += world.graph.db.total_changes - before


@contextmanager
def quick_ancestors(world: Any) -> Iterator[None]:
    """owlready2's `issubclass` runs a recursive query, for which SQLite 3.38 and later may scan the whole store."""
    original = world._get_obj_triples_transitive_sp

    def ancestors(subject: int, predicate: int) -> set[int]:
        parents = partial(world._get_obj_triples_sp_o, p=predicate)
        return reachable(parents(subject), parents)

    world._get_obj_triples_transitive_sp = ancestors
    try:
        yield
    finally:
        world._get_obj_triples_transitive_sp = original


def storid(world: Any, iri: str, create: bool = False) -> int | None:
    found: int | None = world.graph._abbreviate(iri, create)
    return found


def entity(world: Any, storid: int) -> Any:
    return world._get_by_storid(storid)


def live_entities(world: Any, among: set[int] | None) -> dict[int, Any]:
    entities = world._entities
    if among is not None and len(among) < len(entities):
        return {storid: each for storid in among if (each := entities.get(storid)) is not None}
    found = ((reference.key, reference()) for reference in entities.valuerefs())
    return {
        storid: each
        for storid, each in found
        if each is not None and isinstance(storid, int) and (among is None or storid in among)
    }


def forget_ontology(world: Any, ontology: Any) -> None:
    world.ontologies.pop(ontology.base_iri, None)
    if world.graph.c_2_onto.get(ontology.graph.c) is ontology:  # after a rollback, another may have its number
        del world.graph.c_2_onto[ontology.graph.c]


def is_observed(world: Any) -> bool:
    return hasattr(world, "_observations")


def add_triple(ontology: Any, *row: Any) -> None:
    (ontology._add_obj_triple_raw_spo if len(row) == 3 else ontology._add_data_triple_raw_spod)(*row)


def delete_triple(ontology: Any, *row: Any) -> None:
    (ontology._del_obj_triple_raw_spo if len(row) == 3 else ontology._del_data_triple_raw_spod)(*row)


def state_triple(ontology: Any, *row: Any) -> None:
    """In the ontology of the open `with` block, or else in this one."""
    (ontology._add_obj_triple_spo if len(row) == 3 else ontology._add_data_triple_spod)(*row)


def delete_rows(world: Any, context: int, rows: list[tuple[Any, ...]]) -> None:
    """No listener is told."""
    where = f"WHERE c = {context} AND s = ? AND p = ? AND o IS ?"
    for width, statement in [(3, f"DELETE FROM objs {where}"), (4, f"DELETE FROM datas {where} AND d IS ?")]:
        world.graph.db.executemany(statement, (row for row in rows if len(row) == width))


def list_owner(values: Any) -> Any:
    return getattr(values, "_obj", None)


def list_meaning(values: Any) -> tuple[int, int, bool] | None:
    """The predicate behind an entity's list, its inverse or 0, and whether the members are the subjects."""
    owner = values._obj
    if isinstance(values, prop.IndividualValueList | prop.InverseIndividualValueList):
        inverse = getattr(values._Prop, "inverse_property", None)
        return values._Prop.storid, inverse.storid if inverse else 0, not isinstance(values, prop.IndividualValueList)
    is_individual = isinstance(owner, owlready2.Thing)
    if values is owner.is_a:
        return base.rdf_type if is_individual else owner._rdfs_is_a, 0, False
    if values is owner._equivalent_to:
        return base.owl_equivalentindividual if is_individual else owner._owl_equivalent, 0, False
    return None


def set_types(individual: Any, types: list[Any], class_: type) -> None:
    """What assigning `is_a` does, where the constructs stay and the Python class is known."""
    individual.is_a._set(types)
    object.__setattr__(individual, "__class__", class_)


def loaded_equivalents(entity: Any) -> list[Any] | None:
    """`equivalent_to`, unless it has not been read yet, in which case it will come from the store."""
    equivalents: list[Any] | None = entity._equivalent_to
    return equivalents


def set_equivalents(entity: Any, equivalents: list[Any]) -> None:
    entity._equivalent_to._set(equivalents)


def drop_indirect_equivalents(entity: Any) -> None:
    if getattr(entity, "_equivalent_to", None) is not None:
        entity._equivalent_to._indirect = None


def property_attributes(world: Any) -> dict[str, Any]:
    """The loaded properties, by the attribute under which individuals cache their values."""
    return dict(world._props)


def datatype_iri(python_type: type) -> str | None:
    iri: str | None = base._universal_abbrev_2_iri.get(base._universal_datatype_2_abbrev.get(python_type))
    return iri


def to_stored(value: Any) -> tuple[Any, Any]:
    stored: tuple[Any, Any] = base.to_literal(value)
    return stored


def from_stored(value: Any, datatype: Any) -> Any:
    return base.from_literal(value, datatype)
