"""Puts inferences into a world: all of them, or none."""

from typing import Any, NamedTuple

import owlready2

from owl_lite_reasoner.adapters.owlready import private, store
from owl_lite_reasoner.adapters.owlready.objects import LiveObjects
from owl_lite_reasoner.adapters.owlready.world import WorldSource
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.model.ntriples import ntriples
from owl_lite_reasoner.results import Inferences, Wanted

INFERENCES = "http://inferrences/"  # owlready2's spelling


class Changes(NamedTuple):
    """Triples as IRIs, with a literal as in N-Triples."""

    added: list[tuple[str, str, str]]
    withdrawn: list[tuple[str, str, str]]
    log: list[str]


class WriteBack:
    """Reads a world, and later updates it.

    When the whole world is reasoned over into the default ontology, all in that ontology is an earlier inference. It is
    then not read as fact, and what no longer follows is withdrawn.
    """

    def __init__(self, argument: Any, wanted: Wanted, budget: Budget) -> None:
        self._source, self._asked, self._budget = WorldSource(argument), wanted, budget
        self._world = world = self._source.world
        chosen = (
            each for each in reversed([argument, *private.open_ontologies()]) if isinstance(each, owlready2.Ontology)
        )
        self._target = next((each for each in chosen if each.world is world), world.ontologies.get(INFERENCES))
        context = self._default_context() if self._source.is_whole else None
        if context is not None:
            self._source.condition = f"+c <> {context}"
        self.ontology = self._source.read(budget)
        self._stale: list[store.Row] = []
        self.wanted = wanted
        if context is not None:
            self._stale, earlier = store.earlier_inferences(self._source, context, self.ontology, budget)
            self.wanted |= earlier

    @paused_collector()
    def apply(self, inferences: Inferences) -> Changes:
        world, source, budget, target = self._world, self._source, self._budget, self._target
        objects = LiveObjects(source, inferences.only(self._asked), budget)
        rows: list[store.Row] = []
        try:
            with private.outside_with_blocks(), store.transaction(world):
                target = world.get_ontology(INFERENCES) if target is None else target
                stale = self._stale if inferences.complete else []
                added, withdrawn = store.difference(source, inferences, self._asked, stale, budget)
                rows = [*added, *withdrawn]
                objects.update(added, withdrawn)
                objects.refresh(rows)  # for listeners, which may read the objects as the rows change
                store.delete(target, withdrawn)
                store.insert(target, list(added))
                budget.poll()
        except BaseException:
            objects.undo()
            if self._target is None and target is not None:
                private.forget_ontology(world, target)
            raise
        finally:
            objects.refresh(rows)
        terms = self.ontology.terms
        new = [
            (terms.iri(s), p, ntriples(terms[o]) if terms[o][0] == "Literal" else terms.iri(o))
            for s, p, o in added.values()
        ]
        return Changes(new, self._spelt(withdrawn), objects.log)

    def _default_context(self) -> int | None:
        """The number of the default ontology in the store, if it is there and is the target."""
        if self._target is not None and self._target.base_iri != INFERENCES:
            return None
        row = self._world.graph.db.execute("SELECT c FROM ontologies WHERE iri = ?", [INFERENCES]).fetchone()
        return int(row[0]) if row else None

    def _spelt(self, rows: list[store.Row]) -> list[tuple[str, str, str]]:
        iris = {storid: iri for iri, storid in self._source.storids.items()} if rows else {}
        return [
            (
                iris.get(s, ""),
                iris.get(p, ""),
                ntriples(("Literal", *read_literal(o, d[0], iris))) if d else iris.get(o, ""),
            )
            for s, p, o, *d in rows
        ]
