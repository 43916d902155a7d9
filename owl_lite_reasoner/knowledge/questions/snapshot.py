"""Questions after edits to the individuals, which have dropped the engines' models.

They go to a snapshot of the knowledge base. The individuals whose answer the edits since may have changed are then done
again, on their part of the ontology. When that has cost as much as a new snapshot, one is taken.
"""

from collections import OrderedDict
from collections.abc import Collection, Iterable
from copy import copy
from functools import cached_property
from typing import TypeVar

from owl_lite_reasoner.facts.assertions import ABOUT_INDIVIDUALS
from owl_lite_reasoner.knowledge import parts
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.knowledge.influence import Influence
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.parts import INDIVIDUALS, Part, enough
from owl_lite_reasoner.knowledge.questions.places import ExpressionPlace, Place, place
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, Term, Terms

LARGEST_PART = 0.25  # of the axioms
_KEPT_ANSWERS = 32
_Found = TypeVar("_Found")
_NAMES = ("Class", "ObjectProperty", "DataProperty", *INDIVIDUALS)


class Snapshot:
    """Its engines start when a question first needs them."""

    def __init__(self, task: Task, influence: Influence) -> None:
        self.base, self.influence = KnowledgeBase(copy(task.ontology), task.base.engine), influence
        self.base.kept[classified] = task.base.kept[classified]
        self.history = influence.history = []
        self.spent = 0  # the size of the parts since
        # The latest instances of some expressions, each with the length that the history had.
        self.answers: OrderedDict[tuple[Term, ...], tuple[int, set[int]]] = OrderedDict()

    @staticmethod
    def of(task: Task, influence: Influence, anew: bool = False) -> "Snapshot":
        kept = task.base.snapshot
        if anew or not kept or kept.history is not influence.history:
            task.base.snapshot = kept = Snapshot(task, influence)
        return kept


class _BesideNominals(ExpressionPlace):
    """Among the classes, where `enough` would take the whole ontology."""

    def __init__(self, task: Task, expression: Expression, view: Influence) -> None:
        super().__init__(task, expression)
        self._view = view

    def _enough(self, entities: Collection[int]) -> Part:
        axioms, (terms, root) = self._view.part([], self._task.budget, entities), self._expression
        return _part(self._task, axioms, terms, [root], entities)


class RevisedPlace(ExpressionPlace):
    """What it cannot tell in this way, it finds as if there had been no edit."""

    def __init__(self, task: Task, expression: Expression, influence: Influence) -> None:
        super().__init__(task, expression)
        self._influence, self._part_size = influence, 0

    def includes(self, entity: int) -> bool:
        if entity in self._classes.node:
            earlier = self._earlier
            return self._noted(earlier, earlier.includes(entity)) if earlier else super().includes(entity)
        found = self._redone({entity})
        return super().includes(entity) if found is None else bool(found)

    @cached_property
    def _above(self) -> tuple[int | None, list[int]]:
        return self._noted(self._earlier, self._earlier._above) if self._earlier else super()._above

    @cached_property
    def _below(self) -> tuple[set[int], list[int]]:
        return self._noted(self._earlier, self._earlier._below) if self._earlier else super()._below

    def _instances(self, among: set[int] | None) -> set[int]:
        if among is not None or self._view is None:
            return super()._instances(among)
        task, (terms, root) = self._task, self._expression
        snapshot, key = Snapshot.of(task, self._influence), (*terms, (root,))
        since, known = snapshot.answers.get(key, (0, None))
        is_of_use = known is not None or (
            snapshot.spent < len(task.ontology.stated) and _declares(Task(snapshot.base, task.budget), terms)
        )
        reached = self._view.reached(snapshot.history[since:], task.budget) if is_of_use else None
        if reached is None or (found := self._redone(reached)) is None:
            snapshot, known, reached, found = Snapshot.of(task, self._influence, anew=True), None, set(), set()
        if known is None:
            earlier = ExpressionPlace(Task(snapshot.base, task.budget), self._expression)
            known = self._noted(earlier, earlier._instances(None))
            snapshot.spent += self._part_size
        found |= known - reached
        if (self.omissions, self.warnings) == (classified(task).omissions, classified(task).warnings):
            snapshot.answers.pop(key, None)
            snapshot.answers[key] = len(snapshot.history), found
            if len(snapshot.answers) > _KEPT_ANSWERS:
                snapshot.answers.popitem(last=False)
        return found

    def _redone(self, individuals: set[int]) -> set[int] | None:
        """Those that are instances, or None if no small part tells."""
        task, (terms, root), self._part_size = self._task, self._expression, 0
        individuals = individuals & classified(task).types.keys()
        if not individuals:
            return set()
        if not self._view or len(axioms := self._view.part(individuals, task.budget)) > _limit(task):
            return None
        self._part_size = len(axioms)
        asked, (found,) = self._under(_part(task, axioms, terms, [root], individuals), [root], individuals)
        self._note(asked)
        return found

    @cached_property
    def _view(self) -> Influence | None:
        return self._influence.asking(self._expression, False, self._task.budget)

    @cached_property
    def _earlier(self) -> ExpressionPlace | None:
        """In the snapshot, if the assertions cannot have moved it."""
        task, influence, expression = self._task, self._influence, self._expression
        if not _has_only_nominals(task, influence, expression.terms):
            return None
        snapshot = Snapshot.of(task, influence)
        if not influence.nominals:
            return ExpressionPlace(Task(snapshot.base, task.budget), expression)
        if not (view := influence.asking(expression, True, task.budget)):
            return None
        if view.reaches_nominals(snapshot.history, task.budget):
            snapshot = Snapshot.of(task, influence, anew=True)
        return _BesideNominals(Task(snapshot.base, task.budget), expression, view)

    def _noted(self, earlier: Place, found: _Found) -> _Found:
        self.omissions += [each for each in earlier.omissions if each not in self.omissions]
        self.warnings += [each for each in earlier.warnings if each not in self.warnings]
        return found


def current_place(task: Task, expression: Expression) -> Place:
    """Like `place`."""
    found = place(task, expression)
    return expression_place(task, expression) if isinstance(found, ExpressionPlace) else found


def expression_place(task: Task, expression: Expression) -> ExpressionPlace:
    influence = _influence(task, expression.terms)
    return RevisedPlace(task, expression, influence) if influence else ExpressionPlace(task, expression)


def enough_now(task: Task, terms: Terms, axioms: list[int]) -> Part:
    """Like `enough`, for an ontology that `is_settled`."""
    influence = _influence(task, terms)
    if influence and not terms.of_kinds(ABOUT_INDIVIDUALS) and _has_only_nominals(task, influence, terms):
        if not influence.nominals:
            return enough(Task(Snapshot.of(task, influence).base, task.budget), terms, axioms)
        if [terms[each][0] for each in axioms] == ["SubClassOf"]:
            _, sub, sup = terms[axioms[0]]
            counterexample = Expression(terms, terms.add_set("ObjectIntersectionOf", [sub, terms.complement(sup)]))
            if view := influence.asking(counterexample, True, task.budget):
                return _part(task, view.part([], task.budget), terms, axioms, ())
    return enough(task, terms, axioms)


def _influence(task: Task, question: Terms) -> Influence | None:
    """For an ontology that `is_settled`."""
    influence = task.base.influence()
    if not influence or question.over_top_property or not _declares(task, question):
        return None
    return influence if all(map(influence.nominals.isdisjoint, classified(task).same)) else None


def _part(task: Task, axioms: list[int], question: Terms, roots: list[int], entities: Iterable[int]) -> Part:
    part = parts.Part(task, axioms, [*entities, *_names(task, question)]).task
    return Part(part, part.ontology.terms.copies(question, roots))


def _has_only_nominals(task: Task, influence: Influence, question: Terms) -> bool:
    return all(task.ontology.terms.ids[question[each]] in influence.nominals for each in question.of_kinds(INDIVIDUALS))


def _names(task: Task, question: Terms) -> Iterable[int]:
    """The question's entities in the ontology's table, with -1 for one that is not there."""
    names = (each for each in question.of_kinds(_NAMES) if each >= BUILT_IN_COUNT)
    return (task.ontology.terms.ids.get(question[each], -1) for each in names)


def _declares(task: Task, question: Terms) -> bool:
    return not question.of_kinds(["AnonymousIndividual"]) and all(map(task.ontology.declares, _names(task, question)))


def _limit(task: Task) -> float:
    return LARGEST_PART * len(task.ontology.stated)
