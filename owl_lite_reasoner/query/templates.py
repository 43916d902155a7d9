"""Matches a triple whose class expressions have variables inside, by putting names in their places."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import product

from owl_lite_reasoner.adapters.rdf.inferred import SUB_CLASS, TYPE
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import NOTHING, THING, Term
from owl_lite_reasoner.query.classes import Template
from owl_lite_reasoner.query.closure import Closure
from owl_lite_reasoner.query.relations import DOMAIN, RANGE, Relations

Row = tuple[int, ...]
Ask = Callable[[Expression | None], set[Row]]

_UPWARD = (TYPE, SUB_CLASS, DOMAIN, RANGE)  # what holds of an object holds of all that include it


class Matcher:
    """`allowed` has the IRIs that the rest of the pattern leaves to some variables."""

    def __init__(self, closure: Closure, allowed: dict[Term, set[str]]) -> None:
        self._task, self._terms, self._allowed = closure.task, closure.terms, allowed
        self._relations = Relations(closure)

    def rows(self, predicate: str, subject: Template | None, object_: Template | None) -> Iterator[Row]:
        """The values of the sides that are None, then those of the variables in the subject and in the object."""
        if any(each and each.places for each in (subject, object_)):
            classified(self._task)  # which makes each of many questions quick
        for left in product(*self._candidates(subject)):
            ask = partial(self._relations.rows, predicate, self._filled(subject, left))
            for right, rows in self._answers(object_, ask, predicate in _UPWARD):
                yield from ((*row, *left, *right) for row in sorted(rows))

    def _answers(self, template: Template | None, ask: Ask, is_upward: bool) -> Iterator[tuple[Row, set[Row]]]:
        candidates = self._candidates(template)
        free = [at for at, each in enumerate(candidates) if each == self._relations.all(["Class"])]
        if not (free and is_upward and template and template.is_monotone):
            yield from ((values, ask(self._filled(template, values))) for values in product(*candidates))
            return
        at = free[-1]
        for before, after in product(product(*candidates[:at]), product(*candidates[at + 1 :])):
            found = self._descending(lambda class_: ask(self._filled(template, (*before, class_, *after))))  # noqa: B023
            yield from (((*before, class_, *after), rows) for class_, rows in found)

    def _descending(self, ask: Callable[[int], set[Row]]) -> Iterator[tuple[int, set[Row]]]:
        """The rows for each class. Below one that has no more of them than owl:Nothing, none has."""
        taxonomy, least = classified(self._task).classes, ask(NOTHING)
        found: dict[int, set[Row]] = {}

        def below(node: int) -> list[int]:
            found[node] = ask(node)
            return [] if found[node] == least else list(taxonomy.below(node))

        reachable([THING], below)
        return ((each, found.get(taxonomy.node[each], least)) for each in self._relations.all(["Class"]))

    def _candidates(self, template: Template | None) -> list[list[int]]:
        def of(variable: Term, kind: str) -> list[int]:
            if kind == "Literal":
                return self._literals
            allowed = self._allowed.get(variable)
            return [each for each in self._relations.all([kind]) if allowed is None or self._terms.iri(each) in allowed]

        return [of(variable, template.terms[at][0]) for variable, at in template.places.items()] if template else []

    def _filled(self, template: Template | None, values: Row) -> Expression | None:
        self._task.budget.poll()
        return template and template.filled([self._terms[each] for each in values])

    @cached_property
    def _literals(self) -> list[int]:
        return [each for each in self._terms.subterms(self._task.ontology.axioms) if self._terms[each][0] == "Literal"]
