"""The knowledge base: the only cache. Each stage is computed when it is first needed.

schema        the normal forms                          needs the ontology
consistency   a model of the individuals                needs the schema
classes       the subsumers of each class               needs consistency
individuals   the types and equals of each individual   needs consistency

What is built from those, such as a taxonomy, is a function marked `@stage`, and is kept here too.
An edit drops them all, and `incremental.py` brings back those that it can patch.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import wraps
from textwrap import shorten
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.knowledge.engines import Engines
from owl_lite_reasoner.knowledge.schema import Schema
from owl_lite_reasoner.model.ontology import Edit, Omission, Ontology
from owl_lite_reasoner.normal.findings import NOTHING_ROW
from owl_lite_reasoner.normal.grounding import OutOfAtoms

if TYPE_CHECKING:
    from owl_lite_reasoner.knowledge.incremental import Incremental
    from owl_lite_reasoner.knowledge.influence import Influence
    from owl_lite_reasoner.knowledge.questions.snapshot import Snapshot

_LONGEST_SHOWN = 200  # characters of an axiom
_Result = TypeVar("_Result")
_Arguments = ParamSpec("_Arguments")


class KnowledgeBase:
    """It speaks in entities: the classes and named individuals of the ontology's signature."""

    def __init__(self, ontology: Ontology, engine: str | None = None) -> None:
        self.ontology, self.engine = ontology, engine
        self.engines: Engines | None = None  # after an interruption, only their findings can be trusted
        self.kept: dict[object, tuple[object, Any]] = {}  # by stage: its latest arguments and their result
        # Since `mark`, the only entities of which the inferences may have changed; None for all.
        self.revised: set[int] | None = None
        self.inconsistent_part: KnowledgeBase | None = None  # if that is where an edit was found to be at fault
        self.snapshot: Snapshot | None = None  # an earlier state, for questions after edits to the individuals
        self._incremental: Incremental | None = None
        self._is_behind = False  # whether there are edits that `_incremental` has yet to reason about
        self._is_interrupted = False
        self._budget = Budget()  # the engines poll this one, which takes over that of each call
        self._room = 1024 + 2 * len(ontology.signature["NamedIndividual"])

    def is_consistent(self, budget: Budget) -> bool:
        return self.settle([], budget)

    def classify(self, budget: Budget) -> bool:
        return self.settle(self.ontology.signature["Class"], budget)

    def realise(self, budget: Budget) -> bool:
        return self.settle(self.ontology.signature["NamedIndividual"], budget)

    @paused_collector()
    def settle(self, entities: Iterable[int], budget: Budget) -> bool:
        """Find all the subsumers of some entities. Like the three above, return whether the ontology is consistent."""
        entities = list(entities)
        while True:
            with suppress(OutOfAtoms), self.working(budget) as engines:
                engines.settle(map(engines.findings.rows.__getitem__, entities))
                return engines.findings.consistent

    @contextmanager
    def working(self, budget: Budget) -> Iterator[Engines]:
        """The engines, for one call. One that is cut short may leave them anywhere, so the next starts afresh."""
        self._budget.renew(budget)
        if self.engines is None or self._is_interrupted:
            self.engines, self._is_interrupted = None, False
            self.engines = Engines(Schema(self.ontology, self._room, self._budget), self.engine, self._budget)
        try:
            yield self.engines
        except BaseException as error:
            self._is_interrupted = True
            if isinstance(error, OutOfAtoms):
                self._room *= 8  # for the caller's next try
            if isinstance(error, TimeoutError) and budget.remaining() <= 0 and (costly := self.engines.costly()):
                budget.position.costly = [
                    shorten(limits.describe(self.ontology, each), _LONGEST_SHOWN) for each in costly
                ]
                raise TimeoutError(budget.overdue()) from None
            raise

    def has(self, stage: object) -> bool:
        return stage in self.kept

    def edit(self, edit: Edit) -> None:
        """Change the ontology in place. The reasoning is left to the next stage that is asked for."""
        if not any(edit):
            return
        incremental, revised = self._following(), self.revised
        # In this order, an interruption leaves nothing stale.
        self.kept, self.engines, self.inconsistent_part, self.revised = {}, None, None, None
        self._incremental, self._is_behind = None, False
        self.ontology.edit(edit)
        if incremental:
            incremental.note(edit)
            self._incremental, self._is_behind, self.revised = incremental, True, revised

    def catch_up(self, budget: Budget) -> None:
        """Bring back the stages that were kept before the latest edits, if that takes only a part of the ontology."""
        if not (self._is_behind and self._incremental):
            return
        incremental, revised = self._incremental, self.revised
        revision = incremental.revise(Task(self, budget))
        self._incremental, self._is_behind, self.revised = None, False, None
        if revision:
            if revised is not None:
                revised |= revision.entities
            self.kept |= {each: (((), {}), result) for each, result in revision.stages.items()}
            self.inconsistent_part = revision.inconsistent_part
            if not revision.inconsistent_part:
                incremental.accept(revision)
            self._incremental, self.revised = incremental, revised
        if self.snapshot and not (self._incremental and self.snapshot.influence is self._incremental.influence):
            self.snapshot = None

    def influence(self) -> "Influence | None":
        """That of the assertions as they are now, if the latest edits were to them alone and have been reasoned about."""
        is_current = not (self._is_behind or self.inconsistent_part)
        return self._incremental.influence if self._incremental and is_current else None

    def mark(self) -> None:
        """The caller has taken in the inferences, and will want only what is `revised` from now on."""
        self._incremental, self.revised = self._following(), set()
        if self._incremental:
            self._incremental.prepare()

    def _following(self) -> "Incremental | None":
        from owl_lite_reasoner.knowledge.incremental import Incremental

        incremental = self._incremental or Incremental(self.ontology)
        if self._is_behind or self.inconsistent_part:
            return incremental
        stages = {each: result for each, (_, result) in self.kept.items()}
        return incremental if incremental.start_from(stages, None if self._is_interrupted else self.engines) else None

    # What has been found so far. It is all entailed.

    def subsumers(self, entity: int) -> list[int]:
        """The classes that include a class, or have an individual as an instance."""
        findings = self._found.findings
        rows = findings.subsumers.items(findings.rows[entity])
        return findings.with_synonyms([findings.entities[row] for row in rows])

    def is_below(self, entity: int, class_: int) -> bool:
        findings = self._found.findings
        return not {NOTHING_ROW, findings.rows.get(class_)}.isdisjoint(findings.subsumers.items(findings.rows[entity]))

    def memberships(self) -> Iterator[tuple[int, int]]:
        """Each individual with each of its classes."""
        individuals = self.ontology.signature["NamedIndividual"]
        return ((individual, class_) for individual in individuals for class_ in self.subsumers(individual))

    def equal_individuals(self) -> list[list[int]]:
        forms, equal = self._found.schema.forms, self._found.findings.equal
        groups: dict[int, list[int]] = {}
        for individual, nominal in zip(forms.individuals, forms.named, strict=True):
            groups.setdefault(equal.get(nominal, nominal), []).append(individual)
        return [group for group in groups.values() if len(group) > 1]

    def suspects(self) -> list[int]:
        """The individuals at which a contradiction was found."""
        if self.engines is None or self.engines.findings.consistent:
            return []
        individuals = {nominal: individual for individual, nominal in self.engines.schema.forms.nominals.items()}
        return [individuals[nominal] for nominal in self.engines.suspects() if nominal in individuals]

    def omissions(self) -> list[Omission]:
        """Why the subsumers may lack something."""
        return [*self.ontology.omissions, *limits.as_omissions(self.ontology, self._found.partly_used())]

    def warnings(self) -> list[str]:
        return [*self.ontology.warnings, *self._found.schema.warnings()]

    def engine_names(self) -> tuple[str, ...]:
        return self._found.names()

    @property
    def _found(self) -> Engines:
        assert self.engines is not None
        return self.engines


@dataclass(frozen=True)
class Task:
    """One call's work on a knowledge base."""

    base: KnowledgeBase
    budget: Budget

    @staticmethod
    def on(ontology: Ontology, budget: Budget, engine: str | None = None) -> "Task":
        return Task(KnowledgeBase(ontology, engine), budget)

    @property
    def ontology(self) -> Ontology:
        return self.base.ontology

    def about(self, ontology: Ontology) -> "Task":
        """The same call, on a knowledge base of its own for another ontology."""
        return Task.on(ontology, self.budget, self.base.engine)

    def supposing(self, axioms: Iterable[int], classes: Iterable[int], individuals: Iterable[int] = ()) -> "Task":
        """With more axioms and individuals, and with only these classes to look for."""
        return self.about(self.ontology.extended(axioms, classes, individuals))


def stage(
    compute: Callable[Concatenate[Task, _Arguments], _Result],
) -> Callable[Concatenate[Task, _Arguments], _Result]:
    """Keep the function's latest result in the knowledge base. One that raises is not marked done."""

    @wraps(compute)
    def kept(task: Task, /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        task.base.catch_up(task.budget)
        latest = task.base.kept.get(kept)
        if latest is None or latest[0] != (arguments, keywords):
            result = compute(task, *arguments, **keywords)
            latest = task.base.kept[kept] = (arguments, keywords), result
        found: _Result = latest[1]
        return found

    return kept
