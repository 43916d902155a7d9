"""A world's axioms, kept in the world from one call to the next, with a follower that hears of each edit."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Generic, NamedTuple, Protocol, TypeVar

from owl_lite_reasoner.adapters.owlready.edits import TrackedWorld
from owl_lite_reasoner.adapters.owlready.journal import is_being_read
from owl_lite_reasoner.adapters.owlready.statements import inference_contexts
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.results import Wanted

MIN_AXIOMS = 1000  # fewer are reasoned over afresh in some hundredths of a second
_ATTRIBUTE = "_owl_lite_memory"  # of the world itself, so that the two are collected together


class Follower(Protocol):
    def edit(self, edit: Edit) -> None:
        """Make the edit to the ontology."""

    def mark(self) -> None:
        """The world now holds the latest inferences."""


class Written(NamedTuple):
    """What a write-back was asked for, and what it needed in order to check the earlier inferences too."""

    asked: Wanted
    wanted: Wanted


_Follower = TypeVar("_Follower", bound=Follower)


class FollowedWorld(Generic[_Follower]):
    def __init__(
        self, source: WorldSource, follow: Callable[[Ontology], _Follower], budget: Budget, is_tracked: bool = True
    ) -> None:
        version = source.version()
        decoder = source.decode(budget, Terms())
        self.source, self.ontology = source, decoder.ontology(source.label)
        self.follower = follow(self.ontology)
        self.written: Written | None = None  # by the latest write-back
        self._tracked = None
        is_unchanged = source.version() == version  # by another thread
        if is_tracked and len(self.ontology.axioms) >= MIN_AXIOMS and is_unchanged and not is_being_read(source.world):
            with suppress(sqlite3.OperationalError):  # under PRAGMA query_only
                self._tracked = TrackedWorld(source, decoder, self.ontology)

    @property
    def is_current(self) -> bool:
        return self._tracked is not None

    @property
    def touched(self) -> set[int]:
        """The storids whose rows have changed since the latest write-back."""
        return self._tracked.touched if self._tracked else set()

    def catch_up(self, budget: Budget) -> bool:
        tracked, self._tracked = self._tracked, None
        if tracked and (edit := tracked.catch_up(budget)) is not None:
            self.follower.edit(edit)
            self._tracked = tracked
        return self.is_current

    def forget_unless_written(self) -> Callable[[set[Row], Written], None]:
        """The write-back is to call the result with its rows, as its last step."""
        tracked, self._tracked = self._tracked, None

        def written(rows: set[Row], what: Written) -> None:
            if tracked:
                tracked.touched = set()
                if (edit := tracked.catch_up(Budget(), rows)) is not None:
                    self.follower.mark()
                    self.follower.edit(edit)
                    self.written, self._tracked = what, tracked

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


def follower(source: WorldSource, follow: Callable[[Ontology], _Follower], budget: Budget, shares: bool) -> _Follower:
    """For questions, which leave out the earlier inferences as a write-back does, and so can share its follower.

    A world has room for one. It stays with a write-back that reads other ontologies.
    """
    reading, kept = source.renewed(inference_contexts(source.world)), vars(source.world).get(_ATTRIBUTE)
    if shares and not (kept and kept.written and kept.source.selection != reading.selection):
        del kept
        with followed(reading, follow, budget) as world:
            source.export_as(world.source)
            return world.follower
    source.export_as(reading)
    return FollowedWorld(reading, follow, budget, is_tracked=False).follower
