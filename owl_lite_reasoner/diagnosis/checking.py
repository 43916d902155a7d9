"""What is broken in an ontology, root causes first."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.explanations import Explanation, arranged, contradiction, explain
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.diagnosis.profiles import dl_breaches
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.model.graphs import leaders, reachable, sources
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING
from owl_lite_reasoner.results import Inferences, Wanted

_MOST_ROWS = 100  # for each violated axiom
_MOST_EXPLAINED = 20  # of the empty properties, and of the equivalences


class Database(Protocol):
    def violations(self, budget: Budget, most: int) -> Iterator[str]: ...

    def omissions(self) -> list[Omission]: ...


@dataclass
class Finding:
    kind: str
    title: str
    iris: tuple[str, ...] = ()
    explanation: Explanation | None = None
    inheritors: list[str] = field(default_factory=list)  # the classes that are unsatisfiable because this one is


class SharedCause(NamedTuple):
    axioms: tuple[str, ...]
    findings: list[Finding]  # whose explanations have them all


class Check:
    """On a time-out, the findings so far stand, some without their explanation."""

    def __init__(self, task: Task, database: Database | None = None) -> None:
        self._task, self._ontology, self._justifier = task, task.ontology, Justifier(task)
        self.inferences: Inferences = infer(task, Wanted(properties=True))
        self.findings: list[Finding] = []
        self.shared: list[SharedCause] = []
        if self.inferences.consistent:
            self.findings += [*self._unsatisfiable(), *self._empty_properties(), *self._equivalences()]
        else:
            explanation = self._explained(contradiction(task.ontology))
            self.findings.append(Finding("inconsistency", "The ontology is inconsistent", (), explanation))
        with self._while_time_lasts():
            if database and self.inferences.consistent:
                violations = dict.fromkeys(database.violations(task.budget, _MOST_ROWS))
                self.findings += [Finding("violation", each) for each in violations]
                self.inferences.omissions = list(dict.fromkeys([*self.inferences.omissions, *database.omissions()]))
            self.findings += [Finding("not-dl", str(each)) for each in dl_breaches(task.ontology, task.budget)]
        self.findings += [Finding("not-used", str(each)) for each in self.inferences.omissions]

    @contextmanager
    def _while_time_lasts(self) -> Iterator[None]:
        try:
            yield
        except TimeoutError:
            self.inferences.timed_out = True

    def _unsatisfiable(self) -> Iterator[Finding]:
        ontology, terms = self._ontology, self._ontology.terms
        empty = set(self.inferences.classes.unsatisfiable())
        if not empty:
            return
        effects = _stated_effects(ontology, empty)
        explanations: dict[int, Explanation] = {}
        justifications: dict[int, set[int]] = {}
        covered: set[int] = set()  # by the justification of another class
        with self._while_time_lasts():
            for class_ in self._task.budget.polled(sorted(sources(sorted(empty), effects.__getitem__))):
                if class_ in covered:
                    continue
                conclusion = [terms.add("SubClassOf", class_, NOTHING)]
                if (axioms := next(self._justifier.justifications(conclusion), None)) is None:
                    continue
                causes, peers = self._also_emptied(class_, axioms, empty)
                for cause in causes | (peers & explanations.keys()):
                    effects[cause].append(class_)
                effects[class_] += peers.difference(explanations)
                covered |= peers
                explanations[class_], justifications[class_] = arranged(self._task, axioms, conclusion), set(axioms)
        names = {each: describe(ontology, each) for each in empty}
        roots: dict[int, list[str]] = {
            each: [] for each in sources([*explanations, *sorted(empty)], effects.__getitem__)
        }
        with self._while_time_lasts():
            for root in self._task.budget.polled(roots):
                roots[root] = [
                    names[each] for each in sorted((reachable([root], effects.__getitem__) & empty) - {root})
                ]
        findings = {
            root: Finding(
                "unsatisfiable",
                f"{names[root]} is unsatisfiable",
                (terms.iri(root),),
                explanations.get(root),
                roots[root],
            )
            for root in sorted(roots, key=lambda each: (-len(roots[each]), terms.iri(each)))
        }
        for common, group in _sharing({root: justifications[root] for root in findings if root in justifications}):
            texts = sorted(describe(ontology, each) for each in common)
            self.shared.append(SharedCause(tuple(texts), list(map(findings.pop, group))))
            yield from self.shared[-1].findings
        yield from findings.values()

    def _also_emptied(self, class_: int, axioms: list[int], empty: set[int]) -> tuple[set[int], set[int]]:
        """The other classes that just part of a justification empties, and those that take all of it."""
        others = sorted(empty.intersection(self._ontology.terms.subterms(axioms)) - {class_})
        peers = self._justifier.unsatisfiable(axioms, others) if others else set()
        causes: set[int] = set()
        for at in reversed(range(len(axioms))):
            if not peers:
                break
            causes |= self._justifier.unsatisfiable(axioms[:at] + axioms[at + 1 :], sorted(peers))
            peers -= causes
        return causes, peers

    def _empty_properties(self) -> Iterator[Finding]:
        terms, inferences = self._ontology.terms, self.inferences
        for sort, taxonomy, filler in [
            ("Object", inferences.object_properties, THING),
            ("Data", inferences.data_properties, LITERAL),
        ]:
            for at, property_ in enumerate(taxonomy.unsatisfiable() if taxonomy else ()):
                axiom = terms.add("SubClassOf", terms.add(sort + "SomeValuesFrom", property_, filler), NOTHING)
                title = f"{describe(self._ontology, property_)} can have no value"
                yield Finding(
                    "empty-property",
                    title,
                    (terms.iri(property_),),
                    self._explained(axiom) if at < _MOST_EXPLAINED else None,
                )

    def _equivalences(self) -> Iterator[Finding]:
        """For a group of n classes, n - 1 pairs that connect them, with as many stated ones as can be."""
        ontology, terms = self._ontology, self._ontology.terms
        stated = (terms[axiom] for axiom in ontology.axioms if terms[axiom][0] == "EquivalentClasses")
        leader = leaders([each for each in term[1:] if terms[each][0] == "Class"] for term in stated)
        explained = 0
        for node, group in self.inferences.classes.groups.items():
            if node == NOTHING:
                continue
            firsts = {leader.get(group[0], group[0]): group[0]}
            for b in group[1:]:
                first = firsts.setdefault(leader.get(b, b), b)
                a = group[0] if first == b else first
                names, iris = f"{describe(ontology, a)} and {describe(ontology, b)}", (terms.iri(a), terms.iri(b))
                if first != b:
                    yield Finding("asserted-equivalence", f"{names} are stated to be equivalent", iris)
                else:
                    explained += 1
                    reason = (
                        self._explained(terms.add("EquivalentClasses", a, b)) if explained <= _MOST_EXPLAINED else None
                    )
                    yield Finding("equivalence", f"{names} turn out to be equivalent", iris, reason)

    def _explained(self, axiom: int) -> Explanation | None:
        with self._while_time_lasts():
            return next(iter(explain(self._justifier, [axiom])), None)
        return None


def _sharing(justifications: dict[int, set[int]]) -> Iterator[tuple[set[int], list[int]]]:
    """The largest group of classes whose justifications have an axiom in common, then the largest of the rest."""
    users = defaultdict(list)
    for class_, axioms in justifications.items():
        for axiom in axioms:
            users[axiom].append(class_)
    left, counts = dict(justifications), Counter({axiom: len(each) for axiom, each in users.items() if len(each) > 1})
    while counts and (commonest := counts.most_common(1)[0])[1] > 1:
        group = [each for each in users[commonest[0]] if each in left]
        yield set.intersection(*map(left.__getitem__, group)), group
        counts -= Counter(axiom for each in group for axiom in left.pop(each))


def first_causes(ontology: Ontology, empty: set[int]) -> list[int]:
    """Those of the unsatisfiable classes that are not simply stated to be, or to have, another of them."""
    return sorted(sources(sorted(empty), _stated_effects(ontology, empty).__getitem__))


def _stated_effects(ontology: Ontology, empty: set[int]) -> defaultdict[int, list[int]]:
    """A graph of terms, in which a class leads to the empty ones that are stated to be it, or to have it as a value."""
    terms = ontology.terms

    def needs(id_: int) -> tuple[int, ...]:
        term = terms[id_]
        if term[0] in ("EquivalentClasses", "ObjectIntersectionOf"):
            return term[1:]
        return term[2:] if term[0] in ("SubClassOf", "ObjectSomeValuesFrom") else ()

    effects: defaultdict[int, list[int]] = defaultdict(list)
    for axiom in ontology.axioms:
        if (term := terms[axiom])[0] in ("SubClassOf", "EquivalentClasses"):
            for class_ in empty.intersection(term[1:2] if term[0] == "SubClassOf" else term[1:]):
                effects[axiom].append(class_)
    for id_ in reachable(effects, needs):
        for part in needs(id_):
            effects[part].append(id_)
    return effects
