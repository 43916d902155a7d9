"""Puts inferences into a world: all of them, or none."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, NamedTuple

import owlready2

from owl_lite_reasoner.adapters.owlready import journal, private, statements, store
from owl_lite_reasoner.adapters.owlready.difference import difference, earlier_inferences, earlier_links
from owl_lite_reasoner.adapters.owlready.followed import Written
from owl_lite_reasoner.adapters.owlready.objects import LiveObjects
from owl_lite_reasoner.adapters.owlready.statements import INFERENCES
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource
from owl_lite_reasoner.adapters.rdf.triples import Literal
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.model.grammar import ENTITIES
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
        if INFERENCES in world.ontologies and not statements.inference_contexts(
            world
        ):  # it was made in a run that was rolled back
            private.forget_ontology(world, world.ontologies[INFERENCES])
        chosen = (
            each for each in reversed([argument, *private.open_ontologies()]) if isinstance(each, owlready2.Ontology)
        )
        self._target = next((each for each in chosen if each.world is world), world.ontologies.get(INFERENCES))
        self._leave_out_inferences()
        self._stale: list[Row] | None = None  # all the earlier inferences but links, if they have been read
        self._wanted = asked
        if self._target is None or INFERENCES in world.ontologies:
            statements.watch()

    def wanted(self, ontology: Ontology, last: Written | None, touched: set[int]) -> Wanted:
        """What was asked for, and what is needed to check the earlier inferences.

        After a write-back like this one, only the rows of the storids `touched` since can be of another kind.
        """
        if last and last.asked == self._asked:
            _, earlier = earlier_inferences(self.source, ontology, touched, self._budget)
            if last.wanted | earlier == last.wanted:
                self._wanted = last.wanted
                return self._wanted
        self._stale, earlier = earlier_inferences(self.source, ontology, None, self._budget)
        self._wanted = self._asked | earlier
        return self._wanted

    @paused_collector()
    def apply(
        self,
        inferences: Inferences,
        revised: set[int] | None,
        touched: set[int],
        then: Callable[[set[Row], Written], None],
    ) -> Changes:
        """Since the last write-back, only the `revised` entities have other inferences, if those are given.

        `then` gets the rows while they can still be taken back.
        """
        world, source, budget, target = self._world, self.source, self._budget, self._target
        terms, relevant, scope, stale = inferences.ontology.terms, inferences, None, self._stale
        if revised is not None and stale is None:
            scope = touched.union(filter(None, (source.storids.get(terms.iri(each)) for each in revised)))
            found = (terms.ids.get((kind, source.iris.get(each))) for each in scope for kind in ENTITIES)
            relevant = inferences.about({each for each in found if each is not None})
        if stale is None:
            stale, _ = earlier_inferences(source, inferences.ontology, scope, budget)
        stale = [*stale, *earlier_links(source, scope, budget)] if inferences.complete else []
        links, values, withdrawn = difference(source, relevant, self._asked, stale, budget)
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
                then(set(rows), Written(self._asked, self._wanted))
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
            self.source.contexts = statements.inference_contexts(self._world)

    def _spelt(self, links: list[Row], values: list[tuple[int, int, Literal]]) -> list[tuple[str, str, str]]:
        iri = self.source.iris.get
        triples = [(iri(s, ""), iri(p, ""), iri(o, "")) for s, p, o in links]
        return triples + [(iri(s, ""), iri(p, ""), ntriples(("Literal", *literal))) for s, p, literal in values]
