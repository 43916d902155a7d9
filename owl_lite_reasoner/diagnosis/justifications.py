"""Minimal sets of axioms that entail a conclusion. The engines are a black box here, so reasoning pays nothing for it."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.knowledge.run import Run, Task
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Terms


class Justifier:
    def __init__(self, task: Task) -> None:
        self.task = task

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

    def entails(self, axioms: Sequence[int], conclusion: Sequence[int]) -> bool:
        goals = sorted(set(conclusion).difference(axioms))
        if not goals:
            return True
        task, ids = self._apart(axioms, goals)
        return entailment(task, [ids[goal] for goal in goals]).holds

    def unsatisfiable(self, axioms: Sequence[int], classes: Sequence[int]) -> set[int]:
        """Those of the classes that some axioms leave empty."""
        task, ids = self._apart(axioms, classes)
        run = Run(task, [], [ids[each] for each in classes])
        run.solve(range(2, len(run.classes)), realise=False)
        return {each for row, each in enumerate(classes, 2) if 1 in run.findings.subsumers.items(row)}

    def _apart(self, axioms: Sequence[int], others: Sequence[int]) -> tuple[Task, dict[int, int]]:
        """The axioms in a table of their own, since the engines take time for every term in theirs."""
        ontology, terms = self.task.ontology, Terms()
        ids = terms.copies(ontology.terms, [*axioms, *others])
        return replace(self.task, ontology=Ontology(terms, [ids[each] for each in axioms], label=ontology.label)), ids

    @cached_property
    def _modules(self) -> Modules:
        return Modules(self.task.ontology.terms)

    @cached_property
    def _axioms(self) -> set[int]:
        return set(self.task.ontology.axioms)

    @paused_collector()
    def _one(self, conclusion: Sequence[int], avoided: frozenset[int]) -> list[int] | None:
        module = (axiom for axiom in self._modules.axioms(self._axioms, conclusion) if axiom not in avoided)
        axioms: list[int] = []
        while not self.entails(axioms, conclusion):
            if not (more := list(islice(module, max(16, 3 * len(axioms))))):
                return None
            axioms += more
        # Drop runs of axioms, farthest first, halving their length whenever one holds an axiom that is needed.
        axioms.reverse()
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
        kept = set(self._modules.axioms(set(axioms), conclusion, set(self.task.ontology.terms.subterms(axioms))))
        return [axiom for axiom in axioms if axiom in kept]
