"""The answer to "why not?", put together a piece at a time so that a time-out keeps what was found."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, pairwise

from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.diagnosis.splitting import split
from owl_lite_reasoner.diagnosis.why_not.candidates import Candidate, Candidates
from owl_lite_reasoner.diagnosis.why_not.counterexample import Counterexample
from owl_lite_reasoner.diagnosis.why_not.denials import denials
from owl_lite_reasoner.diagnosis.why_not.scope import Scope
from owl_lite_reasoner.diagnosis.why_not.suggestions import suggestions
from owl_lite_reasoner.diagnosis.why_not.told import Told
from owl_lite_reasoner.diagnosis.why_not.wording import sentences
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.model.stated import DISJOINTNESS, Stated
from owl_lite_reasoner.model.terms import NOTHING, THING, Terms

_DEFAULT_SECONDS = 30  # checking a suggestion takes a classification, which may be far harder than the question
_MOST_PARTS = 200
_MOST_FAILING = 4
_DEPTH = 2  # of definitions unfolded


@dataclass(frozen=True)
class Suggestion:
    """To add the `axioms` makes the conclusion follow, and leaves satisfiable every class that was."""

    axioms: tuple[str, ...]
    reasons: tuple[str, ...]  # for each axiom, the oversight that it mends


@dataclass
class WhyNot:
    """Axioms and assertions are in Manchester syntax."""

    counterexample: list[str] = field(default_factory=list)  # in sentences
    facts: list[str] = field(default_factory=list)  # the same, as assertions
    holds: list[str] = field(default_factory=list)  # parts of the conclusion; both are empty if it has no parts
    fails: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    suggestions: list[Suggestion] = field(default_factory=list)
    timed_out: bool = False

    def lines(self) -> Iterator[str]:
        suggested = [
            line
            for number, each in enumerate(self.suggestions, 1)
            for at, (axiom, reason) in enumerate(zip(each.axioms, each.reasons, strict=True))
            for line in (f"{'+ ' if at else f'{number}.'} {axiom}", f"   ({reason})")
        ]
        sections = {
            "The ontology allows this counterexample:": self.counterexample,
            "These parts follow:": self.holds,
            "These parts do not:" if self.holds else "What is missing:": self.fails,
            "Note:": self.notes,
            "It would follow with any one of these:": suggested,
        }
        for title, lines in sections.items():
            if lines:
                yield from ["", title, *("  " + line for line in lines)]

    def __str__(self) -> str:
        return "\n".join(self.lines()).lstrip()


@paused_collector()
def why_not(task: Task, terms: Terms, conclusion: list[int]) -> WhyNot:
    """For a conclusion that is known not to follow."""
    if task.budget.remaining() == math.inf:
        task = Task(task.base, Budget(_DEFAULT_SECONDS, workers=task.budget.workers))
    with suppress(TimeoutError):
        return Analysis(Scope(task, terms, conclusion)).run()
    return WhyNot(timed_out=True)


class Analysis:
    def __init__(self, scope: Scope) -> None:
        self._scope, self._terms, self._told = scope, scope.terms, Told(scope.near.ontology)
        self.holds: list[int] = []
        self.fails: list[int] = []
        self.facts: list[int] | None = None
        self.emptied: int | None = None  # a class that the conclusion would leave no instances
        self.suggested: list[tuple[Candidate, ...]] = []

    def run(self) -> WhyNot:
        with suppress(TimeoutError):
            self._find()
            return self._described(timed_out=False)
        return self._described(timed_out=True)

    def _find(self) -> None:
        scope, terms = self._scope, self._terms
        if any(terms[each][0] == "AnonymousIndividual" for each in terms.subterms(scope.conclusion)):
            return  # it says that something exists, which no fragment of a model refutes
        parts = list(islice((part for each in scope.conclusion for part in self._parts(each)), _MOST_PARTS))
        failing = [
            part for part in parts if len(self.fails) < _MOST_FAILING and self._sort(part, _DEPTH, len(parts) == 1)
        ]
        examples = []
        for part in dict.fromkeys([*failing, *(self.fails if len(self.fails) > len(failing) else ())]):
            if example := self._counterexample(part, is_shown=self.facts is None):
                self.facts = example.facts() if self.facts is None else self.facts
                examples.append(example)
        self.emptied = scope.emptied(scope.conclusion)
        if self.emptied is not None:
            return
        candidates = [each for example in examples for each in Candidates(terms, self._told, example)]
        for each in suggestions(scope, candidates):
            self.suggested.append(each)

    def _parts(self, axiom: int) -> Iterator[int]:
        terms = self._terms
        match terms[axiom]:
            case (kind, *members) if kind in DISJOINTNESS and len(members) > 2:
                pairs = Stated(self._scope.near.ontology).not_disjoint(members)
                yield from (terms.add_set(kind, pair) for pair in pairs)
            case ("EquivalentClasses" | "SameIndividual" as kind, *members) if len(members) > 2:
                yield from (part for pair in pairwise(members) for part in self._parts(terms.add_set(kind, pair)))
            case ("EquivalentObjectProperties" | "EquivalentDataProperties" as kind, *members):
                inclusion = "SubDataPropertyOf" if "Data" in kind else "SubObjectPropertyOf"
                yield from (terms.add(inclusion, *pair) for pair in pairwise([*members, members[0]]))
            case ("InverseObjectProperties", a, b):
                yield terms.add("SubObjectPropertyOf", a, terms.inverse(b))
                yield terms.add("SubObjectPropertyOf", b, terms.inverse(a))
            case _:
                yield from split(terms, axiom, range(len(terms)))

    def _sort(self, part: int, depth: int, is_known_to_fail: bool = False) -> bool:
        """Put it among those that hold or fail, by way of its class's definition. Return whether it fails."""
        if not is_known_to_fail:
            verdict = self._scope.verdict(part)
            if verdict.holds and len(set(self._terms[part][1:])) == len(self._terms[part][1:]):
                self.holds.append(part)
            if verdict.holds or verdict.omissions:
                return False
        before = len(self.fails)
        inner = self._unfolded(part) if depth else []
        for each in inner:
            if len(self.fails) < _MOST_FAILING:
                self._sort(each, depth - 1, len(inner) == 1)
        if len(self.fails) == before:
            self.fails.append(part)
        return True

    def _unfolded(self, part: int) -> list[int]:
        terms, told = self._terms, self._told
        kind, *operands = terms[part]
        if kind not in ("SubClassOf", "ClassAssertion"):
            return []
        at = 1 if kind == "SubClassOf" else 0
        class_ = operands[at]
        name, *arguments = terms[class_]
        if name.endswith("ExactCardinality"):
            bounds = [terms.add(name.replace("Exact", each), *arguments) for each in ("Min", "Max")]
            operands[at] = terms.add_set("ObjectIntersectionOf", bounds)
        elif definitions := [each for each in told.definitions.get(class_, ()) if each != operands[1 - at]]:
            operands[at] = definitions[0]
        else:
            return []
        return split(terms, terms.add(kind, *operands), ())

    def _counterexample(self, part: int, is_shown: bool) -> Counterexample | None:
        """One that is found nearby may not fit the rest of the assertions."""
        scope = self._scope
        for within in [scope.near] if scope.near is scope.part else [scope.near, scope.part]:
            has_model = partial(scope.has_model, within)
            if denial := next(filter(has_model, denials(self._terms, part)), None):
                example = Counterexample(self._terms, self._told, has_model, denial)
                if not is_shown or scope.has_model(scope.part, example.facts()):
                    return example
        return None

    def _notes(self, text: Callable[[int], str]) -> Iterator[str]:
        if self.emptied == THING:
            yield "To state it would make the ontology inconsistent."
        elif self.emptied is not None:
            yield f"To state it would make {text(self.emptied)} unsatisfiable."
        elif not self.suggested:
            sides = {"SubClassOf": 2, "ClassAssertion": 1}
            wanted = [term[sides[term[0]]] for term in map(self._terms.__getitem__, self.fails) if term[0] in sides]
            for each in dict.fromkeys(wanted):
                if self._terms[each][0] == "Class" and each != NOTHING and each not in self._told.defined:
                    yield f"{text(each)} has no EquivalentTo axiom to say what makes something a member."

    def _described(self, timed_out: bool) -> WhyNot:
        text = partial(describe, self._scope.part.ontology)
        is_whole = not self.holds and self.fails == self._scope.conclusion
        return WhyNot(
            [] if self.facts is None else sentences(self._terms, self.facts, text),
            list(map(text, self.facts or ())),
            list(map(text, dict.fromkeys(self.holds))),
            [] if is_whole else list(map(text, dict.fromkeys(self.fails))),
            list(self._notes(text)),
            [
                Suggestion(tuple(text(axiom) for _, axiom in each), tuple(oversight.value for oversight, _ in each))
                for each in self.suggested
            ],
            timed_out,
        )
