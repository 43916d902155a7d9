"""The entailed property values of named individuals.

What saturation derives is entailed. What else one model shows may be, and is put to the engines as a question.
"""

from collections.abc import Collection

from owl_lite_reasoner.knowledge.run import Run
from owl_lite_reasoner.normal.facts import Assertion


def object_values(run: Run, properties: Collection[int]) -> list[Assertion]:
    known = set(run.entailed.object_values(properties))
    if run.modelled is not run.entailed:
        known |= _entailed(run, "ObjectHasValue", set(run.modelled.object_values(properties)) - known)
    return sorted(known)


def data_values(run: Run, properties: Collection[int]) -> list[Assertion]:
    def key(assertion: Assertion) -> object:
        return *assertion[:2], run.core.ranges[assertion[2]].single or assertion[2]

    # Of the spellings of one value, the same is chosen whatever the order of the axioms.
    by_spelling = sorted(run.entailed.stated_values(properties), key=lambda each: run.ontology.terms[each[2]][:0:-1])
    known = {key(assertion): assertion for assertion in by_spelling}
    stated = run.modelled.stated_values(properties) if run.modelled is not run.entailed else ()
    possible = {key(each): each for each in (*run.modelled.chosen_values(set(properties)), *stated)}
    entailed = _entailed(run, "DataHasValue", {possible[each] for each in possible.keys() - known.keys()})
    return sorted([*known.values(), *entailed])


def _entailed(run: Run, kind: str, candidates: set[Assertion]) -> set[Assertion]:
    if not candidates:
        return set()
    terms = run.ontology.terms
    pairs = sorted({(property_, value) for _, property_, value in candidates})
    names = [terms.fresh("Class", f"value {at}") for at in range(len(pairs))]
    axioms = [terms.add("SubClassOf", terms.add(kind, *pair), name) for pair, name in zip(pairs, names, strict=True)]
    check = run.extended(axioms, names)
    check.solve([])
    return {
        (individual, *pairs[row - 2])
        for at, individual in enumerate(check.individuals)
        for row in check.findings.subsumers.items(check.individual_row(at))
        if row >= 2 and (individual, *pairs[row - 2]) in candidates
    }
