"""What is broken in an ontology, root causes first."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING

from owl_lite_reasoner.diagnosis.explanations import Explanation, arranged, contradiction, explain
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.diagnosis.profiles import dl_breaches
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING
from owl_lite_reasoner.results import Inferences, Wanted
from owl_lite_reasoner.services.inference import infer
from owl_lite_reasoner.services.limits import describe
from owl_lite_reasoner.services.run import Task

if TYPE_CHECKING:
    from owl_lite_reasoner.query.databases import MappedAnswerer

_MOST_ROWS = 100  # for each violated axiom
_MOST_EXPLAINED = 20  # of the empty properties, and of the equivalences


@dataclass
class Finding:
    kind: str
    title: str
    iris: tuple[str, ...] = ()
    explanation: Explanation | None = None
    inheritors: list[str] = field(default_factory=list)  # the classes that are unsatisfiable because this one is


class Check:
    """On a time-out, the findings so far stand, some without their explanation."""

    def __init__(self, task: Task, database: "MappedAnswerer | None" = None) -> None:
        self._task, self._ontology, self._justifier = task, task.ontology, Justifier(task)
        self.inferences: Inferences = infer(task, Wanted(properties=True))
        self.findings: list[Finding] = []
        if self.inferences.consistent:
            self.findings += [*self._unsatisfiable(), *self._empty_properties(), *self._equivalences()]
        else:
            self.findings.append(
                Finding(
                    "inconsistency", "The ontology is inconsistent", (), self._explained(contradiction(task.ontology))
                )
            )
        try:
            if database and self.inferences.consistent:
                self.findings += [Finding("violation", each) for each in database.violations(task.budget, _MOST_ROWS)]
                self.inferences.omissions = list(dict.fromkeys([*self.inferences.omissions, *database.omissions()]))
            self.findings += [Finding("not-dl", str(each)) for each in dl_breaches(task.ontology, task.budget)]
        except TimeoutError:
            self.inferences.timed_out = True
        self.findings += [Finding("not-used", str(each)) for each in self.inferences.omissions]

    def _unsatisfiable(self) -> Iterator[Finding]:
        ontology, terms = self._ontology, self._ontology.terms
        empty = set(self.inferences.classes.members(NOTHING)) - {NOTHING}
        causes = _stated_causes(ontology, empty)
        explanations: dict[int, Explanation | None] = {}
        for class_ in sorted(empty):
            # On a cycle of classes that need each other, the first stands for them all.
            above = reachable([class_], causes.__getitem__)
            if all(other >= class_ and class_ in reachable([other], causes.__getitem__) for other in above):
                explanations[class_] = self._root_cause(class_, empty, causes)
        roots: dict[int, list[str]] = {
            class_: []
            for class_ in explanations
            if reachable(causes[class_], causes.__getitem__).isdisjoint(explanations.keys() - {class_})
        }
        for class_ in sorted(empty - roots.keys()):
            for root in reachable([class_], causes.__getitem__) & roots.keys():
                roots[root].append(describe(ontology, class_))
        for root in sorted(roots, key=lambda each: (-len(roots[each]), terms.iri(each))):
            yield Finding(
                "unsatisfiable",
                f"{describe(ontology, root)} is unsatisfiable",
                (terms.iri(root),),
                explanations[root],
                roots[root],
            )

    def _root_cause(self, class_: int, empty: set[int], causes: defaultdict[int, set[int]]) -> Explanation | None:
        """Explain a class. If just part of its justification empties another class, that one becomes its cause."""
        terms, justifier = self._ontology.terms, self._justifier
        try:
            axioms = next(justifier.justifications([conclusion := terms.add("SubClassOf", class_, NOTHING)]))
            for other in sorted(empty.intersection(terms.subterms(axioms)) - {class_}):
                is_upstream = class_ not in reachable([other], causes.__getitem__)
                if is_upstream and justifier.entails(axioms, [terms.add("SubClassOf", other, NOTHING)]):
                    causes[class_].add(other)
            return arranged(self._task, axioms, [conclusion])
        except TimeoutError:
            self.inferences.timed_out = True
            return None

    def _empty_properties(self) -> Iterator[Finding]:
        terms, inferences = self._ontology.terms, self.inferences
        for sort, taxonomy, filler in [
            ("Object", inferences.object_properties, THING),
            ("Data", inferences.data_properties, LITERAL),
        ]:
            for at, property_ in enumerate(taxonomy.members(taxonomy.bottom)[1:] if taxonomy else ()):
                axiom = terms.add("SubClassOf", terms.add(sort + "SomeValuesFrom", property_, filler), NOTHING)
                title = f"{describe(self._ontology, property_)} can have no value"
                yield Finding(
                    "empty-property",
                    title,
                    (terms.iri(property_),),
                    self._explained(axiom) if at < _MOST_EXPLAINED else None,
                )

    def _equivalences(self) -> Iterator[Finding]:
        ontology, terms = self._ontology, self._ontology.terms
        stated: defaultdict[int, list[int]] = defaultdict(list)
        for term in (terms[axiom] for axiom in ontology.axioms if terms[axiom][0] == "EquivalentClasses"):
            for class_ in (named := [each for each in term[1:] if terms[each][0] == "Class"]):
                stated[class_] += named
        explained = 0
        for node, group in self.inferences.classes.groups.items():
            for a, b in combinations(group, 2) if node != NOTHING else ():
                names, iris = f"{describe(ontology, a)} and {describe(ontology, b)}", (terms.iri(a), terms.iri(b))
                if b in reachable([a], stated.__getitem__):
                    yield Finding("asserted-equivalence", f"{names} are stated to be equivalent", iris)
                else:
                    explained += 1
                    reason = (
                        self._explained(terms.add("EquivalentClasses", a, b)) if explained <= _MOST_EXPLAINED else None
                    )
                    yield Finding("equivalence", f"{names} turn out to be equivalent", iris, reason)

    def _explained(self, axiom: int) -> Explanation | None:
        try:
            return next(iter(explain(self._justifier, [axiom])), None)
        except TimeoutError:
            self.inferences.timed_out = True
            return None


def _stated_causes(ontology: Ontology, empty: set[int]) -> defaultdict[int, set[int]]:
    """For each empty class, the other empty ones that it is stated to be, or to have as a value."""
    terms = ontology.terms

    def needs(class_: int) -> tuple[int, ...]:
        term = terms[class_]
        return term[1:] if term[0] == "ObjectIntersectionOf" else term[2:] if term[0] == "ObjectSomeValuesFrom" else ()

    causes: defaultdict[int, set[int]] = defaultdict(set)
    for kind, *sides in map(terms.__getitem__, ontology.axioms) if empty else ():
        for class_ in empty.intersection(
            sides[:1] if kind == "SubClassOf" else sides if kind == "EquivalentClasses" else ()
        ):
            causes[class_] |= reachable(sides, needs) & empty - {class_}
    return causes
