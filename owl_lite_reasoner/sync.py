"""Stand-ins for owlready2's reasoner calls."""

import sys
import time
from dataclasses import dataclass
from typing import Any

import owlready2
import owlready2.reasoning

from owl_lite_reasoner.adapters.owlready import statements
from owl_lite_reasoner.adapters.owlready.followed import followed
from owl_lite_reasoner.adapters.owlready.world import WorldSource
from owl_lite_reasoner.adapters.owlready.writeback import WriteBack
from owl_lite_reasoner.answers import tell
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.diagnosis.explanations import conflict
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.locks import turn
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.results import Wanted


@dataclass(frozen=True, repr=False)
class SyncReport:
    """What a run changed. A triple is three IRIs, or two and a literal as in N-Triples."""

    added: list[tuple[str, str, str]]
    withdrawn: list[tuple[str, str, str]]
    omissions: list[Omission]
    engines: tuple[str, ...]

    @property
    def complete(self) -> bool:
        return not self.omissions

    def __repr__(self) -> str:
        added = f"{len(self.added)} triple{'s' * (len(self.added) != 1)} added"
        return f"<SyncReport: {added}, {len(self.withdrawn)} withdrawn{'' if self.complete else ', incomplete'}>"


def sync_reasoner_hermit(
    x: Any = None,
    infer_property_values: bool = False,
    debug: int = 1,
    keep_tmp_file: bool = False,
    ignore_unsupported_datatypes: bool = False,
    *,
    timeout: float | None = None,
    strict: bool = False,
    workers: int | None = None,
) -> SyncReport:
    """Reason over a World, or a list of ontologies, and write the inferences to the store and the live objects.

    There is no temporary file and no datatype is refused, so two of owlready2's arguments have no effect. Raises
    OwlReadyInconsistentOntologyError, TimeoutError after `timeout` seconds, and IncompleteError in place of an
    IncompleteWarning if `strict`. Nothing has changed when it raises. `workers` limits the threads.
    """
    return _sync(
        x, Wanted(properties=True, object_values=infer_property_values), debug, Budget(timeout, workers=workers), strict
    )


def sync_reasoner_pellet(
    x: Any = None,
    infer_property_values: bool = False,
    infer_data_property_values: bool = False,
    debug: int = 1,
    keep_tmp_file: bool = False,
    *,
    timeout: float | None = None,
    strict: bool = False,
    workers: int | None = None,
) -> SyncReport:
    """Like `sync_reasoner_hermit`, but it can infer data values and, as with Pellet, writes no property hierarchy."""
    wanted = Wanted(object_values=infer_property_values, data_values=infer_data_property_values)
    return _sync(x, wanted, debug, Budget(timeout, workers=workers), strict)


sync_reasoner = sync_reasoner_hermit

_replaced: dict[tuple[Any, str], Any] = {}


def install() -> None:
    """Put the three functions in the place of owlready2's. Copies made by an earlier star import are not reached."""
    statements.watch()
    for module in (owlready2, owlready2.reasoning):
        for name in ("sync_reasoner", "sync_reasoner_hermit", "sync_reasoner_pellet"):
            _replaced.setdefault((module, name), getattr(module, name))
            setattr(module, name, globals()[name])


def uninstall() -> None:
    """Give owlready2 its own functions back."""
    while _replaced:
        (module, name), function = _replaced.popitem()
        setattr(module, name, function)


@paused_collector()
def _sync(x: Any, wanted: Wanted, debug: int, budget: Budget, strict: bool) -> SyncReport:
    def log(*lines: str) -> None:
        if debug:
            sys.stderr.writelines(f"* owl-lite * {line}\n" for line in lines)

    start = time.perf_counter()
    log("Reasoning...")
    # As in owlready2, any other argument means the default world.
    argument = x if isinstance(x, owlready2.World | owlready2.Ontology | list) else owlready2.default_world
    with turn(WorldSource(argument).world, budget):
        write_back = WriteBack(argument, wanted, budget)
        with followed(write_back.source, KnowledgeBase, budget) as world:
            write_back.source, task, touched = world.source, Task(world.follower, budget), world.touched
            inferences = infer(task, write_back.wanted(world.ontology, world.written, touched))
            if not inferences.consistent:
                raise owlready2.OwlReadyInconsistentOntologyError(conflict(task))
            budget.poll()
            tell(inferences.omissions, inferences.warnings, strict, stacklevel=5)
            then = world.forget_unless_written()
            added, withdrawn, lines = write_back.apply(inferences, task.base.revised, touched, then)
    log(
        *lines, f"Added {len(added)} triples and withdrew {len(withdrawn)} in {time.perf_counter() - start:.3f} seconds"
    )
    return SyncReport(added, withdrawn, inferences.omissions, inferences.engines)
