"""A derivation in EL's calculus, on the expressions as they were written. Meant for a justification, which is small."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.graphs import post_order
from owl_lite_reasoner.model.terms import NOTHING, THING, Terms

Fact = tuple[int, int]  # C ⊑ D


class Step(NamedTuple):
    conclusion: Fact
    rule: str
    premises: tuple[Fact, ...] = ()
    axiom: int | None = None


def prove(terms: Terms, axioms: Sequence[int], goal: Fact, budget: Budget) -> list[Step] | None:
    """The steps, each after its premises, or None if the goal takes more than these rules."""
    return _Prover(terms, axioms, goal).run(budget)


class _Prover:
    def __init__(self, terms: Terms, axioms: Sequence[int], goal: Fact) -> None:
        self._terms, self._axioms, self._goal = terms, axioms, goal
        self._conjunctions = [
            each for each in terms.subterms([*axioms, goal[1]]) if terms[each][0] == "ObjectIntersectionOf"
        ]
        self._fillers = {THING, NOTHING} | {
            filler for each in terms.subterms([*axioms, goal[1]]) for _, filler in self._edge(each)
        }
        self._steps: dict[Fact, Step] = {}
        self._subsumers: dict[int, list[int]] = {}
        self._applicable: dict[int, list[int]] = {}  # the axioms to try on a subsumer

    def run(self, budget: Budget) -> list[Step] | None:
        self._start(self._goal[0])
        while self._goal not in self._steps:
            budget.poll()
            # A round at a time, so that each fact gets a shallow derivation.
            new = [
                step for fact in list(self._steps) for step in self._apply(*fact) if step.conclusion not in self._steps
            ]
            if not new:
                return None
            for step in new:
                if self._steps.setdefault(step.conclusion, step) is step:
                    self._subsumers[step.conclusion[0]].append(step.conclusion[1])
                for _, filler in self._edge(step.conclusion[1]):
                    self._start(filler)
        facts = post_order([self._goal], lambda fact: self._steps[fact].premises)
        return [self._steps[fact] for fact in facts if self._steps[fact].rule]

    def _start(self, class_: int) -> None:
        for root in post_order([class_], lambda each: (filler for _, filler in self._edge(each))):
            if root not in self._subsumers:
                self._subsumers[root] = [root, THING]
                self._steps |= {(root, each): Step((root, each), "") for each in (root, THING)}

    def _edge(self, class_: int) -> list[tuple[int, int]]:
        match self._terms[class_]:
            case ("ObjectSomeValuesFrom", role, filler):
                return [(role, filler)]
            case ("ObjectHasValue", role, individual):
                return [(role, self._terms.add("ObjectOneOf", individual))]
        return []

    def _some(self, role: int, filler: int) -> int:
        if self._terms[filler][0] == "ObjectOneOf":
            return self._terms.add("ObjectHasValue", role, self._terms[filler][1])
        return self._terms.add("ObjectSomeValuesFrom", role, filler)

    def _apply(self, c: int, d: int) -> Iterator[Step]:
        terms, fact, known = self._terms, (c, d), self._steps
        if d == NOTHING and c == self._goal[0]:
            yield Step(self._goal, "an empty class is below every other", (fact,))
        if terms[d][0] == "ObjectIntersectionOf":
            yield from (Step((c, part), "part of an intersection", (fact,)) for part in terms[d][1:])
        for whole in self._conjunctions:
            if d in terms[whole][1:] and all((c, part) in known for part in terms[whole][1:]):
                yield Step((c, whole), "all parts of an intersection", tuple((c, part) for part in terms[whole][1:]))
        for role, filler in self._edge(d):
            for general in self._fillers.intersection(self._subsumers[filler]):
                if general == NOTHING:
                    yield Step((c, NOTHING), "nothing can be the value", (fact, (filler, NOTHING)))
                else:
                    yield Step((c, self._some(role, general)), "a more general value", (fact, (filler, general)))
        if d not in self._applicable:
            self._applicable[d] = [each for each in self._axioms if self._may_apply(each, d)]
        for axiom in self._applicable[d]:
            yield from (Step((c, e), "by the axiom", premises, axiom) for e, premises in self._by_axiom(c, d, axiom))

    def _may_apply(self, axiom: int, d: int) -> bool:
        kind, *operands = self._terms[axiom]
        if kind in ("SubClassOf", "EquivalentClasses", "DisjointClasses"):
            return d in operands
        return self._terms[d][0] in ("ObjectOneOf", "ObjectSomeValuesFrom", "ObjectHasValue")

    def _by_axiom(self, c: int, d: int, axiom: int) -> Iterator[tuple[int, tuple[Fact, ...]]]:
        terms, fact = self._terms, (c, d)
        kind, *operands = terms[axiom]
        edges = self._edge(d)
        if kind in ("SubClassOf", "EquivalentClasses"):
            pairs = [operands] if kind == "SubClassOf" else permutations(operands, 2)
            yield from ((sup, (fact,)) for sub, sup in pairs if sub == d)
        elif kind == "DisjointClasses":
            yield from (
                (NOTHING, (fact, (c, b))) for a, b in combinations(operands, 2) if a == d and (c, b) in self._steps
            )
        elif kind in ("ClassAssertion", "ObjectPropertyAssertion") and terms[d] == ("ObjectOneOf", operands[1]):
            yield (
                operands[0] if kind == "ClassAssertion" else terms.add("ObjectHasValue", operands[0], operands[2]),
                (fact,),
            )
        elif kind == "ObjectPropertyDomain" and edges and edges[0][0] == operands[0]:
            yield operands[1], (fact,)
        elif kind == "ObjectPropertyRange" and edges and edges[0][0] == operands[0]:
            parts = terms[edges[0][1]][1:] if terms[edges[0][1]][0] == "ObjectIntersectionOf" else [edges[0][1]]
            if operands[1] not in parts:
                yield self._some(operands[0], terms.add_set("ObjectIntersectionOf", [*parts, operands[1]])), (fact,)
        elif kind in ("SubObjectPropertyOf", "TransitiveObjectProperty") and edges:
            is_chain = terms[operands[0]][0] == "ObjectPropertyChain"
            first, *rest = operands * 2 if len(operands) == 1 else terms[operands[0]][1:] if is_chain else operands[:1]
            paths: list[tuple[int, tuple[Fact, ...]]] = [(filler, (fact,)) for role, filler in edges if role == first]
            for link in rest:
                steps = ((end, each, premises) for end, premises in paths for each in self._subsumers[end])
                paths = [
                    (f, (*premises, (end, each)))
                    for end, each, premises in steps
                    for r, f in self._edge(each)
                    if r == link
                ]
            yield from ((self._some(operands[-1], end), premises) for end, premises in paths)
