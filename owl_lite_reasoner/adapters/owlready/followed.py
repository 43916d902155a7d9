"""A world's axioms, kept in the world from one call to the next, with a follower that hears of each edit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, Protocol, TypeVar

from owl_lite_reasoner.adapters.owlready.edits import TrackedWorld
from owl_lite_reasoner.adapters.owlready.journal import is_being_read
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.terms import Terms

MIN_AXIOMS = 1000  # fewer are reasoned over afresh in some hundredths of a second
_ATTRIBUTE = "_owl_lite_memory"  # of the world itself, so that the two are collected together


class Follower(Protocol):
    def note(self, edit: Edit, budget: Budget) -> None:
        """The ontology has been edited in place."""

    def confirm(self) -> None:
        """The world now holds the latest inferences."""


_Follower = TypeVar("_Follower", bound=Follower)


class FollowedWorld(Generic[_Follower]):
    def __init__(self, source: WorldSource, follow: Callable[[Ontology], _Follower], budget: Budget) -> None:
        version = source.version()
        decoder = source.decode(budget, Terms())
        self.source, self.ontology = source, decoder.ontology(source.label)
        self.follower = follow(self.ontology)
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
            self.follower.note(edit, budget)
            self._tracked = tracked
        return self.is_current

    def forget_unless_written(self) -> Callable[[set[Row]], None]:
        """The write-back is to call the result with its rows, as its last step."""
        tracked, self._tracked = self._tracked, None

        def written(rows: set[Row]) -> None:
            if tracked and (edit := tracked.catch_up(budget := Budget(), rows)):
                self.follower.confirm()
                self.follower.note(edit, budget)
                self._tracked = tracked

        return written


@contextmanager
def followed(
    source: WorldSource, follow: Callable[[Ontology], _Follower], budget: Budget
) -> Iterator[FollowedWorld[_Follower]]:
    """Brought up to date. It is out of the world while in use, so no other thread shares it."""
    attributes = vars(source.world)
    kept: FollowedWorld[_Follower] | None = attributes.pop(_ATTRIBUTE, None)
    if not (kept and kept.source.selection == source.selection and kept.catch_up(budget)):
        del kept  # to free it before the next is built
        kept = FollowedWorld(source, follow, budget)
    try:
        yield kept
    finally:
        if kept.is_current:
            attributes[_ATTRIBUTE] = kept
