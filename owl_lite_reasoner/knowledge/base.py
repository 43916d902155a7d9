"""The knowledge base: the only cache. Each stage is computed when it is first needed.

schema        the normal forms                          needs the ontology
consistency   a model of the individuals                needs the schema
classes       the subsumers of each class               needs consistency
individuals   the types and equals of each individual   needs consistency

What is built from those, such as a taxonomy, is a function marked `@stage`, and is kept here too.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from textwrap import shorten
from typing import Any, Concatenate, ParamSpec, TypeVar

from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.knowledge.engines import Engines
from owl_lite_reasoner.knowledge.schema import Schema
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.normal.findings import NOTHING_ROW
from owl_lite_reasoner.normal.grounding import OutOfAtoms

_LONGEST_SHOWN = 200  # characters of an axiom
_Result = TypeVar("_Result")
_Arguments = ParamSpec("_Arguments")


class KnowledgeBase:
    """It speaks in entities: the classes and named individuals of the ontology's signature."""

    def __init__(self, ontology: Ontology, engine: str | None = None) -> None:
        self.ontology, self.engine = ontology, engine
        self.engines: Engines | None = None  # after an interruption, only their findings can be trusted
        self.kept: dict[object, tuple[object, Any]] = {}  # by stage: its latest arguments and their result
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
            try:
                with self.working(budget) as engines:
                    engines.settle(map(engines.findings.rows.__getitem__, entities))
                    return engines.findings.consistent
            except OutOfAtoms:
                self._room *= 8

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
            if isinstance(error, TimeoutError) and budget.remaining() <= 0 and (costly := self.engines.costly()):
                budget.position.costly = [
                    shorten(limits.describe(self.ontology, each), _LONGEST_SHOWN) for each in costly
                ]
                raise TimeoutError(budget.overdue()) from None
            raise

    def has(self, stage: object) -> bool:
        return stage in self.kept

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
        latest = task.base.kept.get(kept)
        if latest is None or latest[0] != (arguments, keywords):
            result = compute(task, *arguments, **keywords)
            latest = task.base.kept[kept] = (arguments, keywords), result
        found: _Result = latest[1]
        return found

    return kept
