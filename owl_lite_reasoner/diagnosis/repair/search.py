"""The search for repairs, each of which is tried out before it counts."""

from collections.abc import Collection, Container, Iterator, Sequence
from copy import copy
from functools import cache
from itertools import chain
from typing import NamedTuple

from owl_lite_reasoner.diagnosis.checking import first_causes
from owl_lite_reasoner.diagnosis.explanations import contradiction, subjects
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.diagnosis.repair.hitting import Axioms, hitting_sets
from owl_lite_reasoner.diagnosis.repair.weakening import weakened
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.model.ontology import Edit, Omission
from owl_lite_reasoner.model.terms import NOTHING
from owl_lite_reasoner.results import Inferences

_IMPORTED = 10**6  # the cost of such an axiom, which is more than any repair without one
_MOST_COMPARED = 32  # repairs of one size, where they have several axioms and so may be very many
_EFFORT, _LEAST_PATIENCE = 15_000, 3  # in axioms reasoned about, and in failures


class Change(NamedTuple):
    """What a repair does to one axiom."""

    axiom: int
    dropped: list[int]  # the axiom, or some parts of it
    kept: list[int]  # the rest of it


class Conflict(NamedTuple):
    """Source axioms, and a fault that they entail."""

    axioms: Axioms
    fault: tuple[int, ...]


class Candidate(NamedTuple):
    changes: list[Change]
    cost: int
    inferences: Inferences  # once it is made
    omissions: list[Omission]  # why it may not work after all


class Draft:
    """A copy of an ontology, to try one repair after another on. Each redoes only what it can reach."""

    def __init__(self, task: Task) -> None:
        self._original = task.ontology
        self.task = task.about(copy(task.ontology))
        self._differing: set[int] = set()

    def make(self, changes: Sequence[Change]) -> Inferences:
        """In place of the last ones."""
        kept = {axiom for each in changes for axiom in each.kept}
        differing = {each.axiom for each in changes} - kept | kept.difference(self._original.stated)
        edited, stated = sorted(differing ^ self._differing), self.task.ontology.stated
        self.task.base.edit(
            Edit([each for each in edited if each not in stated], [*filter(stated.__contains__, edited)])
        )
        self._differing = differing
        return classified(self.task)


class Search:
    """For the entailment of a conclusion, or with none for the inconsistency and the unsatisfiable classes."""

    def __init__(self, task: Task, conclusion: Sequence[int] | None, imported: Container[int]) -> None:
        self._task, self._conclusion, self._imported = task, conclusion, imported
        self._justifier = Justifier(task)
        self._conflicts: dict[Conflict, None] = {}
        self._needed: set[tuple[Conflict, int]] = set()  # an axiom without which a conflict is none
        self._indivisible: set[int] = set()
        self.gave_up = False
        self.at_fault = set(classified(task).classes.unsatisfiable())  # and the individuals of a contradiction

    def candidates(self, scope: Task, most: int) -> Iterator[Candidate]:
        """For a part that has a fault: at least `most`, with the others that cost no more.

        Past the cheapest ones the next may be enormous, so it gives up on those after some failures.
        """
        patience = max(_LEAST_PATIENCE, _EFFORT // (500 + len(scope.ontology.axioms)))
        draft, found = Draft(scope), dict[Axioms, int]()
        self.gave_up = False
        if not self._conflicts and (fault := self._fault(scope)[0]):
            self._learn(scope, fault, [])
        while axioms := next((each for each in self._hitting_sets() if each not in found), None):
            cost = sum(map(self._cost, axioms))
            peers = sum(each == cost for each in found.values())
            if len(found) >= most and (not peers or (len(axioms) > 1 and peers >= _MOST_COMPARED)):
                return
            if patience <= 0:
                self.gave_up = len(found) < most
                return
            if self._shrink(axioms):
                continue
            changes = self._gentlest(axioms)
            inferences = draft.make(changes)
            fault, omissions = self._fault(draft.task)
            if fault:
                self._learn(draft.task, fault, changes)
                for other in () if found else self._other_faults(draft.task, fault, len(axioms) // 2 - 1):
                    self._learn(draft.task, other, changes)
                patience -= any(each < cost for each in found.values())
            else:
                found[axioms] = cost
                yield Candidate(changes, cost, inferences, omissions)

    def reluctance(self, axiom: int) -> int:
        """An axiom about something that is at fault is a likelier mistake than one that much else abides by."""
        return self.at_fault.isdisjoint(subjects(self._task.ontology, axiom))

    def _cost(self, axiom: int) -> int:
        return _IMPORTED if axiom in self._imported else 1

    def _hitting_sets(self) -> Iterator[Axioms]:
        return hitting_sets(
            [each.axioms for each in self._conflicts], self._cost, cache(self.reluctance), self._task.budget
        )

    def _fault(self, task: Task) -> tuple[Sequence[int] | None, list[Omission]]:
        """One that is left, or else why there may be one."""
        if self._conclusion is not None:
            verdict = entailment(task, self._conclusion)
            return self._conclusion if verdict.holds else None, verdict.omissions
        inferences = classified(task)
        if not inferences.consistent:
            return [contradiction(task.ontology)], []
        if empty := set(inferences.classes.unsatisfiable()):
            self.at_fault |= empty
            terms = task.ontology.terms
            known = (each.fault for each in reversed(self._conflicts) if terms[each.fault[0]][1] in empty)
            return next(known, None) or [terms.add("SubClassOf", first_causes(task.ontology, empty)[0], NOTHING)], []
        return None, inferences.omissions

    def _other_faults(self, task: Task, fault: Sequence[int], most: int) -> list[list[int]]:
        """Where many axioms were not enough, the faults are likely to be separate, and are best learnt together."""
        if self._conclusion is not None or most <= 0:
            return []
        terms, empty = task.ontology.terms, set(classified(task).classes.unsatisfiable())
        faults = ([terms.add("SubClassOf", each, NOTHING)] for each in first_causes(task.ontology, empty))
        return [each for each in faults if each != list(fault)][:most]

    def _learn(self, task: Task, fault: Sequence[int], changes: Sequence[Change]) -> None:
        """A further justification is mostly like the last, so only its new axioms are looked for."""
        terms, stated = task.ontology.terms, self._task.ontology.stated
        earlier = sorted(self._conflicts, key=lambda each: each.fault == tuple(fault))
        given = earlier[-1].axioms.intersection(Justifier(task).module(fault)) if earlier else Axioms()
        source = {axiom: each.axiom for each in changes for axiom in each.kept if axiom not in stated}
        justification = [*given, *next(Justifier(task, given).justifications(fault), task.ontology.axioms)]
        conflict = Conflict(Axioms(source.get(each, each) for each in justification), tuple(fault))
        if conflict in self._conflicts:  # a part that seemed harmless restates another of the axioms
            self._indivisible.update(each.axiom for each in changes)
        self._conflicts[conflict] = None
        if list(fault) == [contradiction(task.ontology)]:
            self.at_fault.update(each for each in terms.subterms(justification) if terms[each][0] == "NamedIndividual")

    def _shrink(self, axioms: Axioms) -> bool:
        """Whether a conflict has turned out not to need the one axiom that hits it."""
        for conflict in list(self._conflicts):
            if len(hit := conflict.axioms & axioms) == 1 and (conflict, min(hit)) not in self._needed:
                smaller = conflict._replace(axioms=conflict.axioms - hit)
                if self._justifier.entails(sorted(smaller.axioms), conflict.fault):
                    del self._conflicts[conflict]
                    self._conflicts[smaller] = None
                    return True
                self._needed.add((conflict, min(hit)))
        return False

    def _gentlest(self, axioms: Axioms) -> list[Change]:
        """Keep every part of them that the known conflicts allow."""
        changes: list[Change] = []
        for axiom in sorted(axioms):
            changes.append(self._change(axiom, axioms, [each for change in changes for each in change.kept]))
        return changes

    def _change(self, axiom: int, removed: Axioms, kept: list[int]) -> Change:
        if axiom in self._indivisible:
            return Change(axiom, [axiom], [])
        terms, conflicts = self._task.ontology.terms, [each for each in self._conflicts if axiom in each.axioms]
        rest = [*sorted(Axioms().union(*(each.axioms for each in conflicts)) - removed), *kept]
        faults = {each.fault for each in conflicts}

        def is_harmless(parts: Collection[int]) -> bool:
            return not any(self._justifier.entails([*rest, *parts], fault) for fault in faults)

        return Change(axiom, *weakened(terms, axiom, set(terms.subterms(chain(rest, *faults))), is_harmless))
