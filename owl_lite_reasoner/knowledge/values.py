"""The entailed property values of named individuals.

What saturation derives is entailed. What else one model shows may be. That is denied in the kept model, or
else put to a knowledge base of its own as a question.
"""

from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.normal.facts import Assertion
from owl_lite_reasoner.normal.grounding import OutOfAtoms


class Values(NamedTuple):
    assertions: list[Assertion]
    omissions: list[Omission]  # the question leads to other models, in which a rule may be of less use


@stage
def object_values(task: Task, properties: Collection[int]) -> Values:
    while True:
        with suppress(OutOfAtoms):  # in the models that the search tries, rules may compute further values
            return _object_values(task, properties)


def _object_values(task: Task, properties: Collection[int]) -> Values:
    task.base.is_consistent(task.budget)
    with task.base.working(task.budget) as engines:
        known = set(engines.entailed.object_values(properties))
        possible = set() if engines.is_sure_of(properties) else set(engines.modelled.object_values(properties))
        doubts = possible - known
        tested = sorted(filter(engines.can_test, doubts))
        for done, each in enumerate(tested):
            task.budget.report("finding property values", done, len(tested))
            if engines.has_value(each):
                known.add(each)
    proved, omissions = _entailed(task, "ObjectHasValue", doubts.difference(tested))
    return Values(sorted([*known, *proved]), [*task.base.omissions(), *omissions] if tested else omissions)


@stage
def data_values(task: Task, properties: Collection[int]) -> Values:
    def key(assertion: Assertion) -> object:
        return *assertion[:2], engines.schema.core.ranges[assertion[2]].single or assertion[2]

    task.base.is_consistent(task.budget)
    with task.base.working(task.budget) as engines:
        entailed, modelled, terms = engines.entailed, engines.modelled, task.ontology.terms
        # Of the spellings of one value, the same is chosen whatever the order of the axioms.
        by_spelling = sorted(entailed.stated_values(properties), key=lambda each: terms[each[2]][:0:-1])
        known = {key(assertion): assertion for assertion in by_spelling}
        stated = modelled.stated_values(properties) if modelled is not entailed else ()
        possible = {key(each): each for each in (*modelled.chosen_values(set(properties)), *stated)}
    proved, omissions = _entailed(task, "DataHasValue", {possible[each] for each in possible.keys() - known.keys()})
    return Values(sorted([*known.values(), *proved]), omissions)


def _entailed(task: Task, kind: str, candidates: set[Assertion]) -> Values:
    if not candidates:
        return Values([], [])
    terms = task.ontology.terms
    pairs = sorted({(property_, value) for _, property_, value in candidates})
    meanings = {terms.fresh("Class", f"value {at}"): pair for at, pair in enumerate(pairs)}
    axioms = [terms.add("SubClassOf", terms.add(kind, *pair), name) for name, pair in meanings.items()]
    base = task.supposing(axioms, meanings).base
    base.realise(task.budget)
    proved = candidates.intersection((each, *meanings[name]) for each, name in base.memberships() if name in meanings)
    return Values(list(proved), base.omissions())
