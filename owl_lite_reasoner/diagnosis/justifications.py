"""Minimal sets of axioms that entail a conclusion. The engines are a black box here, so reasoning pays nothing for it."""

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from itertools import filterfalse, islice

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.diagnosis.surroundings import Surroundings
from owl_lite_reasoner.el.proofs import prove
from owl_lite_reasoner.facts.assertions import KINDS
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.knowledge.parts import Part
from owl_lite_reasoner.model.terms import NOTHING, THING, TOP_OBJECT_PROPERTY

MANY_INDIVIDUALS = 200
_NEARBY = (16, 48)  # how many axioms a proof is tried on
_REACHING = ("NamedIndividual", "AnonymousIndividual", "DLSafeRule", "HasKey")


@stage
def _surroundings(task: Task) -> Surroundings:
    return Surroundings(task.ontology, task.budget)


@stage
def _modules(task: Task) -> Modules:
    return Modules(task.ontology.terms)


class Justifier:
    def __init__(self, task: Task, given: Collection[int] = ()) -> None:
        """The `given` axioms are taken for granted, so a justification is what has to be added to them."""
        self.task, self._given = task, given

    def justifications(self, conclusion: Sequence[int]) -> Iterator[list[int]]:
        """All of them, by Reiter's hitting set tree: each further one has to avoid an axiom of each earlier one."""
        found: list[list[int]] = []
        queue, seen = deque([frozenset[int]()]), set[frozenset[int]]()
        dead_ends: list[frozenset[int]] = []
        while queue:
            self.task.budget.poll()
            avoided = queue.popleft()
            if avoided in seen or any(each <= avoided for each in dead_ends):
                continue
            seen.add(avoided)
            justification = next((each for each in found if avoided.isdisjoint(each)), None)
            if justification is None:
                if (justification := self._one(conclusion, avoided)) is None:
                    dead_ends.append(avoided)
                    continue
                found.append(justification)
                yield justification
            queue += [avoided | {axiom} for axiom in justification]

    def proved(self, conclusion: Sequence[int]) -> list[int] | None:
        """A justification at a fraction of the cost, if EL's rules derive one subsumption or type from axioms nearby."""
        terms = self.task.ontology.terms
        match [terms[each] for each in conclusion]:
            case [("SubClassOf", sub, sup)]:
                goal = sub, sup
            case [("ClassAssertion", class_, individual)]:
                goal = terms.add("ObjectOneOf", individual), class_
            case _:
                return None
        nearest = list(islice(self.module(conclusion), _NEARBY[-1]))
        for count in _NEARBY:
            if steps := prove(terms, nearest[:count], goal, self.task.budget):
                used = sorted({step.axiom for step in steps if step.axiom is not None})
                return self._minimal(used, conclusion) if self.entails(used, conclusion) else None
        return None

    def module(self, conclusion: Sequence[int]) -> Iterator[int]:
        """The axioms that can be in a justification, nearest first."""
        return _modules(self.task).axioms(self.task.ontology.stated, conclusion)

    def entails(self, axioms: Sequence[int], conclusion: Sequence[int]) -> bool:
        axioms = list(dict.fromkeys([*self._given, *axioms]))
        goals = sorted(set(conclusion).difference(axioms))
        if not goals:
            return True
        part = Part(self.task, axioms, goals)
        return entailment(part.task, [part.inward[goal] for goal in goals]).holds

    def unsatisfiable(self, axioms: Sequence[int], classes: Sequence[int]) -> set[int]:
        """Those of the classes that some axioms leave empty."""
        part = Part(self.task, axioms, classes)
        base = part.task.supposing([], [part.inward[each] for each in classes if each not in (THING, NOTHING)]).base
        base.classify(self.task.budget)
        return {each for each in classes if base.is_below(part.inward[each], NOTHING)}

    @paused_collector()
    def _one(self, conclusion: Sequence[int], avoided: frozenset[int]) -> list[int] | None:
        if centres := self._centres(conclusion):
            for part in _surroundings(self.task).parts(centres):
                part = {axiom: stated for axiom, stated in part.items() if stated not in avoided}
                within = set(self.task.ontology.terms.subterms(part))
                if found := self._first(_modules(self.task).axioms(part, [*centres, *conclusion], within), conclusion):
                    return self._restored(found, part, conclusion)
        return self._first((axiom for axiom in self.module(conclusion) if axiom not in avoided), conclusion)

    def _centres(self, conclusion: Sequence[int]) -> list[int]:
        """If there are many individuals, those near which a justification is likely to lie."""
        terms, base = self.task.ontology.terms, self.task.base
        if len(self.task.ontology.signature["NamedIndividual"]) < MANY_INDIVIDUALS:
            return []
        if [terms[axiom] for axiom in conclusion] == [("SubClassOf", THING, NOTHING)]:
            return [] if base.is_consistent(self.task.budget) else base.suspects()
        return [each for each in terms.subterms(conclusion) if terms[each][0] == "NamedIndividual"]

    def _restored(self, found: list[int], stated: dict[int, int], conclusion: Sequence[int]) -> list[int]:
        """The axioms as stated. The members that were cut from one matter only if the rest can reach them unnamed."""
        terms, axioms = self.task.ontology.terms, [stated[axiom] for axiom in found]
        schema = terms.subterms(axiom for axiom in found if terms[axiom][0] not in KINDS)
        reach_anyone = TOP_OBJECT_PROPERTY in terms.subterms(found) or any(
            terms[each][0] in _REACHING for each in schema
        )
        return self._minimal(axioms, conclusion) if axioms != found and reach_anyone else axioms

    def _first(self, module: Iterator[int], conclusion: Sequence[int]) -> list[int] | None:
        """A justification among the first axioms of a module, if it has any."""
        axioms: list[int] = []
        module = filterfalse(self._given.__contains__, module)
        while not self.entails(axioms, conclusion):
            if not (more := list(islice(module, max(16, 3 * len(axioms))))):
                return None
            axioms += more
        return self._minimal(axioms[::-1], conclusion)

    def _minimal(self, axioms: list[int], conclusion: Sequence[int]) -> list[int]:
        """Drop runs of axioms, first to last, halving their length whenever one holds an axiom that is needed."""
        at, width = 0, len(axioms)
        while at < len(axioms):
            width = max(1, min(width, (len(axioms) - at) // 2))
            if self.entails(rest := axioms[:at] + axioms[at + width :], conclusion):
                axioms = self._pruned(rest, conclusion)
                width *= 2
            elif width > 1:
                width //= 2
            else:
                at += 1
        return axioms

    def _pruned(self, axioms: list[int], conclusion: Sequence[int]) -> list[int]:
        """Dropping axioms cuts others off from the conclusion, and finding those takes no reasoning."""
        stated = {*axioms, *self._given}
        kept = set(_modules(self.task).axioms(stated, conclusion, set(self.task.ontology.terms.subterms(stated))))
        return [axiom for axiom in axioms if axiom in kept]
