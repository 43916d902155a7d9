"""Consistency as query answering: each negative inclusion is a query that must have no answer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING
from owl_lite_reasoner.model.formulas import Formula, Member, Restricted, junction
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.ql.inclusions import Concept, Generator, TBox
from owl_lite_reasoner.ql.rewriting import TRUE, Rewriter

X, Y = ("Variable", "x"), ("Variable", "y")


class Violation(NamedTuple):
    """If the formula has an answer, so has one of the `cases`, or else it is the axiom that is violated."""

    formula: Formula
    answer: tuple[Term, ...]
    axiom: int
    cases: Iterable["Violation"] = ()


def violations(tbox: TBox, rewriter: Rewriter, budget: Budget) -> Iterator[Violation]:
    def both(concept: Concept, others: list[Concept]) -> Formula:
        return junction(True, [rewriter.member([concept], X), rewriter.member(others, X)])

    def cases(concept: Concept) -> Iterator[Violation]:
        return (Violation(both(concept, [other]), (X,), axiom) for other, axiom in by_concept[concept])

    # One query for each left side, as there may be thousands of disjoint pairs.
    by_concept: defaultdict[Concept, list[tuple[Concept, int]]] = defaultdict(list)
    for a, b, axiom in tbox.disjoint_concepts:
        by_concept[a].append((b, axiom))
        if {a, b} <= tbox.universal:
            yield Violation(TRUE, (), axiom)
    for concept, others in by_concept.items():
        yield Violation(both(concept, [other for other, _ in others]), (X,), others[0][1], cases(concept))
    for some, rest, axiom in tbox.disjoint_roles:
        if some & tbox.reflexive and rest & tbox.reflexive:
            yield Violation(TRUE, (), axiom)
        else:
            yield Violation(junction(True, [rewriter.link(some, X, Y), rewriter.link(rest, X, Y)]), (X, Y), axiom)
    for role, axiom in tbox.irreflexive:
        if role in tbox.reflexive:
            yield Violation(TRUE, (), axiom)
        else:
            yield Violation(rewriter.link([role], X, X), (X,), axiom)
    for role, values, axiom in tbox.ranges:
        outside = tuple(Restricted(each.iri, "", EVERYTHING - values) for each in sorted(tbox.sub_roles([role])))
        yield Violation(Member((X,), restricted=outside), (X,), axiom)

    # An unnamed element that breaks an axiom is the fault of the individual above it.
    impossible: defaultdict[int, list[Generator]] = defaultdict(list)
    for generator in budget.polled(tbox.generators):
        for axiom in _broken_by(generator, tbox, by_concept):
            impossible[axiom].append(generator)
    for axiom, generators in impossible.items():
        above = tbox.ancestors(generators)
        yield (
            Violation(TRUE, (), axiom) if above & tbox.universal else Violation(rewriter.member(above, X), (X,), axiom)
        )


def _broken_by(generator: Generator, tbox: TBox, disjoint: dict[Concept, list[tuple[Concept, int]]]) -> Iterator[int]:
    label, role = tbox.label(generator), generator.role
    yield from (axiom for concept in label for other, axiom in disjoint.get(concept, ()) if other in label)
    for roles in (tbox.super_roles(role), tbox.super_roles(role.inverse)):
        yield from (axiom for some, rest, axiom in tbox.disjoint_roles if some & roles and rest & roles)
    if role.is_data and not tbox.values(role, generator.filler):
        yield from (axiom for other, _, axiom in tbox.ranges if other in tbox.super_roles(role))
        yield tbox.generators[generator]
