"""Puts inferences into a world: all of them, or none."""

from typing import Any, NamedTuple

import owlready2

from owl_lite_reasoner.adapters.owlready import private, store
from owl_lite_reasoner.adapters.owlready.objects import LiveObjects
from owl_lite_reasoner.adapters.owlready.world import WorldSource
from owl_lite_reasoner.adapters.rdf.inferred import Triple
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.results import Inferences

INFERENCES = "http://inferrences/"  # owlready2's spelling


class Changes(NamedTuple):
    added: list[Triple]
    log: list[str]


def chosen_target(world: Any, argument: Any) -> Any | None:
    """The ontology that the caller wants written to, if any: the innermost `with` block's, or else the argument."""
    candidates = [argument, *private.open_ontologies()]
    return next(
        (each for each in reversed(candidates) if isinstance(each, owlready2.Ontology) and each.world is world), None
    )


@paused_collector()
def write_back(source: WorldSource, target: Any | None, inferences: Inferences, budget: Budget) -> Changes:
    world = source.world
    objects = LiveObjects(source, inferences, budget)
    is_new = target is None and INFERENCES not in world.ontologies
    rows: dict[store.Row, Triple] = {}
    try:
        with private.outside_with_blocks(), store.transaction(world):
            target = target or world.get_ontology(INFERENCES)
            rows = store.new_rows(source, inferences, budget)
            objects.update(rows)
            objects.refresh(rows)  # for listeners, which may read the objects as the rows go in
            store.insert(target, list(rows))
            budget.poll()
    except BaseException:
        objects.undo()
        if is_new and target is not None:
            private.forget_ontology(world, target)
        raise
    finally:
        objects.refresh(rows)
    return Changes(list(rows.values()), objects.log)
