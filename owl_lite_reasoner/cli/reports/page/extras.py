"""What only the page needs. Each part gets a share of time, and the page does without what that does not yield."""

import gc
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from owl_lite_reasoner.adapters.files.loading import imported_axioms
from owl_lite_reasoner.adapters.source import FileSource
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.explanations import Explanation, arranged
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.diagnosis.repair.ranking import Repairs, repairs
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.model.names import OBO
from owl_lite_reasoner.model.vocabulary import OWL, RDFS

Link = tuple[int, int]  # a class or an individual, and a class above it

_LEAST_SECONDS = 5
_DEPRECATED = OWL + "deprecated"
_DEFINING = [  # the best first
    OBO + "IAO_0000115",
    "http://www.w3.org/2004/02/skos/core#definition",
    "http://purl.org/dc/terms/description",
    "http://purl.org/dc/elements/1.1/description",
    RDFS + "comment",
]


class Annotations(NamedTuple):
    definitions: dict[str, str]  # by IRI
    deprecated: set[str]


class Extras:
    def __init__(self, task: Task) -> None:
        self._task, self._check_seconds = task, task.budget.elapsed()

    def repairs(self) -> Repairs:
        with suppress(TimeoutError):
            task = self._share("looking for repairs", 2)
            return repairs(task, None, 3, imported_axioms(task.ontology, task.budget))
        return Repairs(timed_out=True)

    def annotations(self) -> Annotations | None:
        """None if they cannot be read, or not in time."""
        ontology, wanted = self._task.ontology, {_DEPRECATED, *_DEFINING}
        best: dict[str, tuple[bool, int, str]] = {}
        deprecated = set()
        with suppress(TimeoutError, InputError):
            budget = self._share("reading definitions", 8).budget
            for subject, predicate, value in FileSource(ontology).stated(ontology, wanted.__contains__, budget):
                if value[0] != "Literal":
                    continue
                if predicate != _DEPRECATED:
                    ranked = value[3][:2] not in ("", "en"), _DEFINING.index(predicate), value[1]
                    best[subject[1]] = min(ranked, best.get(subject[1], ranked))
                elif value[1].strip() in ("true", "1"):
                    deprecated.add(subject[1])
            return Annotations({iri: each[-1] for iri, each in best.items()}, deprecated)
        return None

    def explanations(self, links: Iterable[Link]) -> list[tuple[Link, Explanation]]:
        """Those that have a quick proof come first."""
        found: dict[Link, Explanation] = {}
        with suppress(TimeoutError):
            task, listed = self._share("explaining inferred links", 1), list(links)
            for find, link in task.budget.polled(product([Justifier.proved, _searched], listed)):
                if link not in found and (explanation := _explained(task, link, find)):
                    found[link] = explanation
                gc.collect(0)  # the collector is paused, and each knowledge base that was tried is a cycle
        return list(found.items())

    def _share(self, stage: str, times: int) -> Task:
        """So many times as long as the check took. Most of what is left of a time-out stays for writing the page."""
        whole = self._task.budget
        whole.report(stage)
        seconds = min(max(_LEAST_SECONDS, times * self._check_seconds), whole.remaining() / 3)
        return Task(self._task.base, Budget(seconds, workers=whole.workers))


def _searched(justifier: Justifier, conclusion: Sequence[int]) -> list[int] | None:
    return next(justifier.justifications(conclusion), None)


def _explained(
    task: Task, link: Link, find: Callable[[Justifier, Sequence[int]], list[int] | None]
) -> Explanation | None:
    terms, (child, parent) = task.ontology.terms, link
    axiom = terms.add("SubClassOf", *link) if terms[child][0] == "Class" else terms.add("ClassAssertion", parent, child)
    task = Task(
        task.base, Budget(min(task.budget.remaining(), _LEAST_SECONDS / 4))
    )  # one hard link must not take it all
    with suppress(TimeoutError):
        if (axioms := find(Justifier(task), [axiom])) is not None:
            return arranged(task, axioms, [axiom])
    return None
