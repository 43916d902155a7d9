"""What one call of sync_reasoner leaves in a world for the next."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from owl_lite_reasoner.adapters.owlready.edits import TrackedWorld
from owl_lite_reasoner.adapters.owlready.journal import is_being_read
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge.incremental import Incremental
from owl_lite_reasoner.model.terms import Terms

MIN_AXIOMS = 1000  # fewer are reasoned over afresh in some hundredths of a second
_ATTRIBUTE = "_owl_lite_memory"  # of the world itself, so that the two are collected together


class Memory:
    def __init__(self, source: WorldSource, budget: Budget) -> None:
        version = source.version()
        decoder = source.decode(budget, Terms())
        self.source, self.ontology = source, decoder.ontology(source.label)
        self.reasoning = Incremental(self.ontology)
        self._tracked = None
        is_unchanged = source.version() == version  # by another thread
        if len(self.ontology.axioms) >= MIN_AXIOMS and is_unchanged and not is_being_read(source.world):
            self._tracked = TrackedWorld(source, decoder, self.ontology)

    @property
    def is_current(self) -> bool:
        return self._tracked is not None

    def catch_up(self, budget: Budget) -> bool:
        tracked, self._tracked = self._tracked, None
        if tracked and (edit := tracked.catch_up(budget)):
            self.reasoning.note(edit, budget)
            self._tracked = tracked
        return self.is_current

    def forget_unless_written(self) -> Callable[[set[Row]], None]:
        """The write-back is to call the result with its rows, as its last step."""
        tracked, self._tracked = self._tracked, None

        def written(rows: set[Row]) -> None:
            if tracked and (edit := tracked.catch_up(budget := Budget(), rows)):
                self.reasoning.confirm()
                self.reasoning.note(edit, budget)
                self._tracked = tracked

        return written


@contextmanager
def remembered(source: WorldSource, budget: Budget) -> Iterator[Memory]:
    """The world's memory, brought up to date. It is out of the world while in use, so no other thread shares it."""
    attributes = vars(source.world)
    memory: Memory | None = attributes.pop(_ATTRIBUTE, None)
    if not (memory and memory.source.selection == source.selection and memory.catch_up(budget)):
        del memory  # to free it before the next is built
        memory = Memory(source, budget)
    try:
        yield memory
    finally:
        if memory.is_current:
            attributes[_ATTRIBUTE] = memory
