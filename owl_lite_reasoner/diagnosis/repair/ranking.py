"""The best repairs: the smallest, and of those the ones that lose least."""

from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.diagnosis.checking import first_causes
from owl_lite_reasoner.diagnosis.repair.losses import Facts, as_facts, lost, lost_by_each
from owl_lite_reasoner.diagnosis.repair.search import Candidate, Change, Draft, Search
from owl_lite_reasoner.facts.assertions import ABOUT_INDIVIDUALS
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.model.grammar import kinds_of
from owl_lite_reasoner.model.ontology import Omission, Ontology

_FEW_FAULTS = 40


@dataclass(frozen=True)
class Repair:
    """In Manchester syntax. To remove the `axioms` mends the fault, and to remove only some of them does not."""

    axioms: tuple[str, ...]
    parts: tuple[tuple[str, ...], ...]  # for each axiom, the parts of it that are enough to drop, if not all of it
    kept: tuple[tuple[str, ...], ...]  # for each axiom, what then takes its place
    imported: tuple[bool, ...]  # for each axiom
    loses: tuple[str, ...]  # the subsumptions and types of the classes and individuals that were not at fault
    gives_up: tuple[str, ...]  # those of the others, which another repair would keep

    def __str__(self) -> str:
        return "\n".join(self.axioms)


@dataclass
class _Ranked:
    candidate: Candidate
    reluctance: int
    loses: Facts
    gives_up: Facts
    is_exact: bool  # or else it may lose more

    def key(self) -> tuple[int, ...]:
        return self.candidate.cost, len(self.loses), len(self.gives_up), self.reluctance


@dataclass
class Repairs:
    """After a time-out, those that were found by then. They work, but may lose more than they say."""

    has_fault: bool = True
    best: list[Repair] = field(default_factory=list)
    changes: list[list[Change]] = field(default_factory=list)  # for each of those
    omissions: list[Omission] = field(default_factory=list)  # why a fault may be left
    timed_out: bool = False
    gave_up: bool = False  # on finding further, larger ones


@paused_collector()
def repairs(task: Task, conclusion: Sequence[int] | None, most: int, imported: Container[int] = ()) -> Repairs:
    """For the entailment of a conclusion, or with none for the inconsistency and the unsatisfiable classes."""
    ontology, original = task.ontology, classified(task)
    if conclusion is None and original.consistent and not original.classes.unsatisfiable():
        return Repairs(has_fault=False, omissions=original.omissions)
    if conclusion is not None and not (verdict := entailment(task, conclusion)).holds:
        return Repairs(has_fault=False, omissions=verdict.omissions)
    ranking, result = _Ranking(task, conclusion, most, imported), Repairs(timed_out=True)
    with suppress(TimeoutError):
        ranking.run()
        result.timed_out = False
    best, result.gave_up = ranking.best(), ranking.search.gave_up
    result.best = [_described(ontology, each, imported) for each in best]
    result.changes = [each.candidate.changes for each in best]
    result.omissions = list(dict.fromkeys(chain(original.omissions, *(each.candidate.omissions for each in best))))
    return result


class _Ranking:
    """Candidates are compared in a module of the fault, and only the best are tried on the whole ontology."""

    def __init__(self, task: Task, conclusion: Sequence[int] | None, most: int, imported: Container[int]) -> None:
        self._task, self._conclusion, self._most = task, conclusion, most
        self._original = classified(task)
        self.search, self._whole = Search(task, conclusion, imported), Draft(task)
        self._seeds: list[int] = []
        self._candidates: list[Candidate] = []
        self._ranked: list[_Ranked] = []
        self._first: list[_Ranked] = []  # to have mended the whole ontology
        self._losses: dict[tuple[tuple[int, ...], ...], Facts] = {}  # in the whole ontology, by the parts dropped

    def run(self) -> None:
        left = self._conclusion or self._original.classes.unsatisfiable()
        while True:
            self._candidates, self._ranked = [], []
            if not (left := self._collect(self._scope(left)) or self._complete()):
                return

    def best(self) -> list[_Ranked]:
        """Only those that are known to mend the whole ontology."""
        ranked = self._ranked or self._estimated() if self._has_all() else [r for r in self._ranked if r.is_exact]
        return sorted(ranked or self._first, key=_Ranked.key)[: self._most]

    def _has_all(self) -> bool:
        """Whether the scope holds every fault."""
        is_whole = self._conclusion is not None or not self._original.consistent
        return is_whole or set(self._seeds).issuperset(self._original.classes.unsatisfiable())

    def _collect(self, scope: Task) -> list[int]:
        """The first is tried on the whole at once, so that a time-out has one. Return the faults that it leaves."""
        for candidate in self.search.candidates(scope, self._most):
            self._candidates.append(candidate)  # one by one, so that a time-out keeps them
            if not (self._first or self._has_all()):
                if left := self._try(first := self._estimated()[0]):
                    return left
                self._first = [first]
        self._ranked = self._estimated()
        return []

    def _scope(self, faults: Sequence[int]) -> Task:
        """Of very many unsatisfiable classes, a few mostly stand for all."""
        ontology = self._task.ontology
        if not self._original.consistent:
            return self._task
        if self._conclusion is None and len(faults) > _FEW_FAULTS:
            causes = first_causes(ontology, set(faults))
            faults = causes[:: 1 + len(causes) // max(_FEW_FAULTS, len(self._seeds))]
        self._seeds += faults
        return self._task.about(_module(ontology, self._seeds))

    def _estimated(self) -> list[_Ranked]:
        ranked, search = [], self.search
        losses = lost_by_each([each.inferences for each in self._candidates])
        for candidate, facts in zip(self._candidates, losses, strict=True):
            facts -= self._meant(candidate)
            own = {fact for fact in facts if fact[0] in search.at_fault}
            reluctance = sum(search.reluctance(each.axiom) for each in candidate.changes)
            ranked.append(_Ranked(candidate, reluctance, facts - own, own, is_exact=not self._original.consistent))
        return ranked

    def _complete(self) -> list[int]:
        """An estimate is never too high, so only the best need more. Return the classes that one leaves unsatisfiable."""
        while pending := [each for each in sorted(self._ranked, key=_Ranked.key)[: self._most] if not each.is_exact]:
            if left := self._try(pending[0]):
                return left
        return []

    def _try(self, ranked: _Ranked) -> list[int]:
        """On the whole ontology, which makes its losses exact unless it leaves some classes unsatisfiable."""
        changes = ranked.candidate.changes
        if (key := tuple((each.axiom, *each.dropped) for each in changes)) not in self._losses:
            repaired = self._whole.make(changes)
            if self._conclusion is None and (left := set(repaired.classes.unsatisfiable()).difference(self._seeds)):
                return sorted(left)
            self._losses[key] = lost(self._original, repaired) - self._meant(ranked.candidate)
        ranked.loses |= self._losses[key]
        ranked.is_exact = True
        return []

    def _meant(self, candidate: Candidate) -> Facts:
        """What it is meant to lose."""
        axioms = chain(self._conclusion or (), *(each.dropped for each in candidate.changes))
        return as_facts(self._task.ontology.terms, axioms)


def _module(ontology: Ontology, seeds: Sequence[int]) -> Ontology:
    """Of a consistent ontology, in which assertions bear on classes only through nominals or the top property."""
    terms, modules = ontology.terms, Modules(ontology.terms)
    axioms = list(modules.axioms({each for each in ontology.axioms if terms[each][0] not in ABOUT_INDIVIDUALS}, seeds))
    kinds = {terms[each][0] for each in terms.subterms([*axioms, *seeds])}
    if terms.over_top_property or not kinds.isdisjoint([*kinds_of("Individual"), *ABOUT_INDIVIDUALS]):
        axioms = list(modules.axioms(ontology.stated, seeds))
    module = ontology.with_axioms([*axioms, *seeds])
    module.axioms = axioms
    return module


def _described(ontology: Ontology, ranked: _Ranked, imported: Container[int]) -> Repair:
    changes, text = ranked.candidate.changes, cache(partial(describe, ontology))

    def facts(pairs: Facts) -> tuple[str, ...]:
        words = {"Class": "SubClassOf", "NamedIndividual": "Type"}
        return tuple(sorted(f"{text(a)} {words[ontology.terms[a][0]]} {text(b)}" for a, b in pairs))

    return Repair(
        tuple(text(each.axiom) for each in changes),
        tuple(tuple(map(text, each.dropped if each.kept else ())) for each in changes),
        tuple(tuple(map(text, each.kept)) for each in changes),
        tuple(each.axiom in imported for each in changes),
        facts(ranked.loses),
        facts(ranked.gives_up),
    )
