"""Keeps what the user states out of the ontology of inferences, from which it could be withdrawn.

owlready2 writes no triple for a member that a list shows already, and cannot tell that the member was only inferred. It
also takes an entity to belong to the ontology of its first type. Neither leaves a trace in the store, so the methods
concerned are wrapped. The wrappers do nothing in a world without that ontology.
"""

import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import owlready2 as owl

from owl_lite_reasoner.adapters.owlready import private

INFERENCES = "http://inferrences/"  # owlready2's spelling

_once = threading.Lock()


def watch() -> None:
    """From now on, in every world."""
    if not _once.acquire(blocking=False):
        return
    private.wrap(owl.util.CallbackList, "append", _append)
    private.wrap(owl.util.CallbackList, "insert", _insert)
    private.wrap(owl.util.CallbackList, "extend", _extend)
    private.wrap(owl.util.CallbackList, "__iadd__", _extend)
    private.wrap(owl.util.CallbackList, "reinit", _reinit)
    private.wrap(owl.util.CallbackList, "__setitem__", _set_item)
    private.wrap(owl.EntityClass, "__setattr__", _set_attribute)
    private.wrap(owl.EntityClass, "__new__", _new_class)
    private.wrap(owl.Thing, "__new__", _new_individual)
    private.wrap(owl.World, private.LOADER, _load)
    for world in list(owl.WORLDS):
        if INFERENCES in world.ontologies:
            for entity in private.live_entities(world, None).values():
                _rehome(entity)
                _state_repeats(entity)


def inference_contexts(world: Any) -> frozenset[int]:
    """The number of that ontology, if the store has it."""
    rows = world.graph.db.execute("SELECT c FROM ontologies WHERE iri = ?", [INFERENCES])
    return frozenset(int(context) for (context,) in rows)


def _state_repeats(entity: Any) -> None:
    """An inferred member that was appended before the wrappers were in place is in its list twice."""
    for values in list(vars(entity).values()):
        if isinstance(values, owl.util.CallbackList):
            counts = Counter((type(member), member) for member in values if isinstance(member, Hashable))
            _state(values, [member for (_, member), count in counts.items() if count > 1])


# A member that is added to a list which shows it as inferred is not shown twice.


def _append(original: Callable[..., Any], values: Any, member: Any) -> None:
    if _state(values, [member]):
        original(values, member)


def _insert(original: Callable[..., Any], values: Any, at: int, member: Any) -> None:
    if _state(values, [member]):
        original(values, at, member)


def _extend(original: Callable[..., Any], values: Any, members: Iterable[Any]) -> Any:
    return original(values, _state(values, list(members)))


def _reinit(original: Callable[..., Any], values: Any, members: Iterable[Any]) -> None:
    if members is not values:  # as it is after +=
        members = list(members)
        _state(values, members)
    original(values, members)


def _set_item(original: Callable[..., Any], values: Any, at: int | slice, item: Any) -> None:
    if isinstance(at, slice):
        item = list(item)
    _state(values, item if isinstance(at, slice) else [item])
    original(values, at, item)


def _set_attribute(original: Callable[..., Any], class_: Any, name: str, value: Any) -> None:
    if name == "is_a" and value is not class_.is_a:
        value = list(value)
        _state(class_.is_a, value)
    original(class_, name, value)


def _new_class(original: Callable[..., Any], metaclass: type, name: str, bases: Any, attributes: Any) -> Any:
    """A class statement for a class that exists adds to it."""
    parents = [*bases, *attributes.get("is_a", ())]
    class_ = original(metaclass, name, bases, attributes)
    _state(class_.is_a, parents)
    return class_


def _new_individual(original: Callable[..., Any], class_: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Calling a class with the name of an individual adds a type, unless it is an instance already."""
    individual = original(class_, *arguments, **keywords)
    if "storid" in vars(individual) and (context := _inferences(individual)):
        for each in class_.__bases__ if isinstance(class_, owl.FusionClass) else [class_]:
            if each is not owl.Thing and not _is_stated_instance(individual, each, context):
                _move(individual, context, (individual.storid, owl.rdf_type, each.storid))
    return individual


def _load(original: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    entity = original(*arguments, **keywords)
    _rehome(entity)
    return entity


def _rehome(entity: Any) -> None:
    """What is said of an entity outside a `with` block goes to the entity's ontology."""
    home = getattr(getattr(entity, "namespace", None), "ontology", None)
    if home is None or home.base_iri != INFERENCES:
        return
    world = home.world
    query = "SELECT c FROM objs WHERE s = ? AND +c <> ? ORDER BY p <> ? LIMIT 1"
    row = world.graph.db.execute(query, [entity.storid, home.graph.c, owl.rdf_type]).fetchone()
    home = world.graph.context_2_user_context(row[0]) if row else world.get_ontology("http://anonymous/")
    entity.namespace = home.get_namespace(entity.namespace.base_iri)


def _inferences(entity: Any) -> int | None:
    """The number of that ontology in the entity's world, if it has one and triples are being written."""
    if private.is_loading() or not isinstance(entity, owl.EntityClass | owl.Thing):
        return None
    world = entity.namespace.world
    ontology = world.ontologies.get(INFERENCES)
    return None if ontology is None or world.graph.read_only else int(ontology.graph.c)


def _state(values: Any, members: list[Any]) -> list[Any]:
    """Turn into facts the members that a list shows as inferred, and return the others."""
    owner = private.list_owner(values)
    context = _inferences(owner)
    meaning = private.list_meaning(values) if context else None
    if not context or not meaning:
        return members
    others = []
    for member in members:
        row = _inferred_row(owner, context, *meaning, member)
        if row and member in values:
            _move(owner, context, row)
        else:
            others.append(member)
    return others


def _inferred_row(
    owner: Any, context: int, predicate: int, inverse: int, is_backward: bool, member: Any
) -> tuple[Any, ...] | None:
    """The row that states the member, if the inferences hold that row or its inverse."""
    execute = owner.namespace.world.graph.db.execute
    if not hasattr(member, "storid"):
        query = "SELECT s, p, o, d FROM datas WHERE s = ? AND p = ? AND +c = ? AND +o NOT NULL"
        rows = execute(query, [owner.storid, predicate, context]).fetchall()
        shown = ((row, private.from_stored(*row[2:])) for row in rows)
        return next((row for row, value in shown if type(value) is type(member) and value == member), None)
    subject, object_ = (member.storid, owner.storid) if is_backward else (owner.storid, member.storid)
    query = "SELECT 1 FROM objs WHERE c = ? AND s = ? AND p = ? AND o = ?"
    for row in [(subject, predicate, object_), (object_, inverse, subject)]:
        if execute(query, [context, *row]).fetchall():
            return subject, predicate, object_
    return None


def _is_stated_instance(individual: Any, class_: Any, context: int) -> bool:
    query = f"""WITH RECURSIVE types(class) AS (
        SELECT o FROM objs WHERE s = {individual.storid} AND p = {owl.rdf_type} AND +c <> {context} UNION
        SELECT o FROM types CROSS JOIN objs ON s = class WHERE p = {owl.rdfs_subclassof} AND +c <> {context}
    ) SELECT 1 FROM types WHERE class = {class_.storid}"""
    return bool(individual.namespace.world.graph.db.execute(query).fetchall())


def _move(owner: Any, context: int, row: tuple[Any, ...]) -> None:
    """To where owlready2 would have written it."""
    private.delete_rows(owner.namespace.world, context, [row])
    private.state_triple(owner.namespace.ontology, *row)
