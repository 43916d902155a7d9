"""Puts inferences into a world: all of them, or none."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from itertools import chain
from typing import Any, NamedTuple

import owlready2

from owl_lite_reasoner.adapters.owlready import journal, private, statements, store
from owl_lite_reasoner.adapters.owlready.difference import difference, earlier_inferences, earlier_links
from owl_lite_reasoner.adapters.owlready.objects import LiveObjects
from owl_lite_reasoner.adapters.owlready.statements import INFERENCES
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource
from owl_lite_reasoner.adapters.rdf.triples import Literal
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.model.ntriples import ntriples
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.results import Inferences, Wanted


class Changes(NamedTuple):
    """Triples as IRIs, with a literal as in N-Triples."""

    added: list[tuple[str, str, str]]
    withdrawn: list[tuple[str, str, str]]
    log: list[str]


class WriteBack:
    """Knows which of a world's triples to read, and where the inferences go.

    When the whole world is reasoned over into the default ontology, all in that ontology is an earlier inference. It is
    then not read as fact, and what no longer follows is withdrawn.
    """

    def __init__(self, argument: Any, asked: Wanted, budget: Budget) -> None:
        self.source, self._asked, self._budget = WorldSource(argument), asked, budget
        self._world = world = self.source.world
        if (
            INFERENCES in world.ontologies and not self._inference_contexts()
        ):  # it was made in a run that was rolled back
            private.forget_ontology(world, world.ontologies[INFERENCES])
        chosen = (
            each for each in reversed([argument, *private.open_ontologies()]) if isinstance(each, owlready2.Ontology)
        )
        self._target = next((each for each in chosen if each.world is world), world.ontologies.get(INFERENCES))
        self._leave_out_inferences()
        self._stale: list[Row] = []
        if self._target is None or INFERENCES in world.ontologies:
            statements.watch()

    def wanted(self, ontology: Ontology) -> Wanted:
        """What was asked for, and what is needed to check the earlier inferences."""
        self._stale, earlier = earlier_inferences(self.source, ontology, self._budget)
        return self._asked | earlier

    @paused_collector()
    def apply(self, inferences: Inferences, classes: set[int] | None, then: Callable[[set[Row]], None]) -> Changes:
        """If `classes` are given, no other class changes. `then` gets the rows while they can still be taken back."""
        world, source, budget, target = self._world, self.source, self._budget, self._target
        terms, signature = inferences.ontology.terms, inferences.ontology.signature
        scope = None if classes is None else self._storids(map(terms.iri, classes))
        stale = [*self._stale, *earlier_links(source, scope, budget)] if inferences.complete else []
        if scope is not None:
            others = (entities for kind, entities in signature.items() if kind != "Class")
            scope.update(self._storids(map(terms.iri, chain(*others))), (row[0] for row in stale))
        links, values, withdrawn = difference(source, inferences, self._asked, stale, budget)
        changes = self._spelt(links, values)
        gone = self._spelt(
            [row for row in withdrawn if len(row) == 3],
            [(row[0], row[1], read_literal(row[2], row[3], source.iris)) for row in withdrawn if len(row) == 4],
        )
        objects = LiveObjects(source, inferences.only(self._asked), scope, budget)
        rows: list[Row] = []
        # A run with nothing to write takes no lock, though it makes the ontology if the caller holds the lock anyway.
        is_writing = bool(changes or withdrawn) or store.has_unsaved_writes(world)
        try:
            with private.outside_with_blocks(), store.transaction(world) if is_writing else nullcontext():
                added = [*links, *((s, p, *source.stored(("Literal", *each), create=True)) for s, p, each in values)]
                rows = added + withdrawn
                objects.update(added, withdrawn)
                if is_writing:
                    target = world.get_ontology(INFERENCES) if target is None else target
                    self._leave_out_inferences()
                    self._write(target, added, withdrawn, objects)
                budget.poll()
                then(set(rows))
        except BaseException:
            objects.undo()
            if self._target is None and target is not None:
                private.forget_ontology(world, target)
            raise
        finally:
            objects.refresh(rows)
        return Changes(changes, gone, objects.log)

    def _write(self, target: Any, added: list[Row], withdrawn: list[Row], objects: LiveObjects) -> None:
        if not (added or withdrawn):
            return
        is_observed = private.is_observed(self._world)
        if is_observed:  # listeners may read the objects as the rows change, and write rows of their own
            objects.refresh(added + withdrawn)
        is_unread = self.source.is_whole and not self.source.reads(target.graph.c)
        with journal.unlisted(self._world) if is_unread and not is_observed else nullcontext():
            store.delete(target, withdrawn)
            store.insert(target, added)

    def _leave_out_inferences(self) -> None:
        if self.source.is_whole and (self._target is None or self._target.base_iri == INFERENCES):
            self.source.contexts = self._inference_contexts()

    def _inference_contexts(self) -> frozenset[int]:
        rows = self._world.graph.db.execute("SELECT c FROM ontologies WHERE iri = ?", [INFERENCES])
        return frozenset(int(context) for (context,) in rows)

    def _storids(self, iris: Iterable[str]) -> set[int]:
        return set(filter(None, map(self.source.storids.get, iris)))

    def _spelt(self, links: list[Row], values: list[tuple[int, int, Literal]]) -> list[tuple[str, str, str]]:
        iri = self.source.iris.get
        triples = [(iri(s, ""), iri(p, ""), iri(o, "")) for s, p, o in links]
        return triples + [(iri(s, ""), iri(p, ""), ntriples(("Literal", *literal))) for s, p, literal in values]
