"""The fragment of a model in which an axiom fails, as simple assertions.

It starts from the axiom's denial, and unfolds definitions, picks disjuncts and adds successors. A step that is a choice
is kept only if the engines still find a model. The other steps follow from what is there.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations, islice
from typing import NamedTuple

from owl_lite_reasoner.diagnosis.why_not.denials import element, sample_values
from owl_lite_reasoner.diagnosis.why_not.told import Told
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING, Terms

_MOST_TESTS = 40
_MOST_ELEMENTS = 10
_MOST_SHOWN = 3  # values of one property
_DEPTH = 3
_DUALS = {"IntersectionOf": "UnionOf", "SomeValuesFrom": "AllValuesFrom"}
_DUALS |= {dual: kind for kind, dual in _DUALS.items()}


class Gap(NamedTuple):
    """A restriction that an element of the counterexample meets, beside the values that the axioms give it."""

    element: int
    restriction: int
    values: list[int]  # individuals or literals
    fillers: list[int]  # of its `some` restrictions


class Counterexample:
    def __init__(self, terms: Terms, told: Told, has_model: Callable[[list[int]], bool], denial: list[int]) -> None:
        """The denial has to have a model."""
        self._terms, self._told, self._has_model = terms, told, has_model
        self._supposed, self._tests = list(denial), 0
        self._shown = [each for each in denial if terms[each][0] != "ClassAssertion"]
        self._elements = sum(terms[each][0] == "AnonymousIndividual" for each in terms.subterms(denial))
        self._successors = defaultdict[tuple[int, int], list[int]](list)
        self.classes = defaultdict[int, list[int]](list)  # what each element is supposed to be in
        self.gaps: list[Gap] = []
        given = defaultdict[int, list[int]](list)
        for kind, *operands in map(terms.__getitem__, denial):
            if kind == "ClassAssertion":
                given[operands[1]].append(operands[0])
        for node, classes in given.items():
            self._refine(node, classes, _DEPTH)

    def facts(self) -> list[int]:
        """They contradict the axiom. A class is left out where a more specific one is there."""
        terms, implied = self._terms, set()
        for node in self.classes:
            named = [each for each in self.classes[node] if terms[each][0] == "Class"]
            general = set(named).difference(self._told.most_specific(named))
            implied |= {terms.add("ClassAssertion", each, node) for each in general}
        return [each for each in dict.fromkeys(self._shown) if each not in implied]

    def known(self, node: int) -> list[int]:
        """The classes of an element, with all that is stated of them."""
        return self._told.above([*self.classes[node], *self._told.parents.get(node, ())])

    def _refine(self, node: int, classes: Iterable[int], depth: int) -> None:
        terms, pending, restrictions = self._terms, list(classes), []
        self._supposed += [terms.add("ClassAssertion", each, node) for each in pending]
        while pending or (pending := self._cases_left(node)):
            class_ = _pushed(terms, pending.pop(0))
            if class_ == THING or class_ in self.classes[node]:
                continue
            self.classes[node].append(class_)
            match terms[class_]:
                case ("ObjectIntersectionOf", *operands):
                    pending[:0] = operands
                case ("ObjectUnionOf", *operands) if cases := self._choose(node, operands):
                    pending[:0] = cases
                case ("ObjectComplementOf", denied):
                    self._show(node, class_)
                    pending += map(terms.complement, self._told.definitions.get(denied, ())[:2] if depth else ())
                case (kind, *_) if kind.endswith(("ValuesFrom", "Cardinality")):
                    restrictions.append(class_)
                case _:
                    self._show(node, class_)
        # Successors have to be there before they can be restricted.
        for each in sorted(restrictions, key=lambda each: "All" in terms[each][0] or "Max" in terms[each][0]):
            self._meet(node, each, depth)

    def _cases_left(self, node: int) -> list[int]:
        """The stated unions of which the element lacks a member."""
        terms, own = self._terms, self.classes[node]
        unions = [each for each in self.known(node) if terms[each][0] == "ObjectUnionOf" and each not in own]
        return [union for union in unions if any(terms.complement(each) in own for each in terms[union][1:])]

    def _choose(self, node: int, cases: list[int]) -> list[int]:
        known = self.known(node)
        for case in sorted(cases, key=lambda each: each not in known):
            if self._terms.complement(case) not in known and self._try(self._terms.add("ClassAssertion", case, node)):
                return [case]
        return []

    def _meet(self, node: int, restriction: int, depth: int) -> None:
        kind, *number, property_, filler = self._terms[restriction]
        gap = self._gap(node, restriction)
        self.gaps.append(gap)
        count = number[0] if number else 1
        has_room = depth > 0 and self._elements + count <= _MOST_ELEMENTS
        if kind == "DataSomeValuesFrom" and self._add_value(node, property_, filler):
            return
        if kind in ("ObjectSomeValuesFrom", "ObjectMinCardinality") and has_room and count <= _MOST_SHOWN:
            self._add_successors(gap, count, depth)
            return
        self._show(node, restriction)
        if kind == "ObjectAllValuesFrom" and has_room:
            successors = self._stated_successors(gap)
            for successor in successors:
                self._refine(successor, [filler], depth - 1 if len(successors) == 1 else 0)
        elif kind == "ObjectMaxCardinality" and has_room:
            self._merge(gap, count)
        elif kind.startswith("Data"):
            for value in gap.values[:_MOST_SHOWN]:
                self._link(node, property_, value)

    def _gap(self, node: int, restriction: int) -> Gap:
        terms, told, property_ = self._terms, self._told, self._terms[restriction][-2]
        values = [value for each, value in told.links.get(node, ()) if told.is_below(each, property_)]
        fillers = []
        for each in self.known(node):
            kind, *operands = terms[each]
            if each == restriction or len(operands) < 2 or not told.is_below(operands[-2], property_):
                continue
            if kind.endswith("HasValue"):
                values.append(operands[-1])
            elif kind.endswith("SomeValuesFrom") or (
                kind.endswith(("MinCardinality", "ExactCardinality")) and operands[0]
            ):
                fillers.append(operands[-1])
        fillers = [each for each in told.most_specific(fillers) if each not in (THING, LITERAL)]
        return Gap(node, restriction, list(dict.fromkeys(values)), fillers)

    def _add_value(self, node: int, property_: int, range_: int) -> bool:
        terms, add = self._terms, self._terms.add
        own = [each for each in self.known(node) if terms[each][0].startswith("Data")]
        for value in sample_values(terms, [range_, *own]):
            just_that = terms.add_set("DataIntersectionOf", [range_, add("DataOneOf", value)])
            if self._try(add("ClassAssertion", add("DataSomeValuesFrom", property_, just_that), node)):
                self._link(node, property_, value)
                return True
        return False

    def _add_successors(self, gap: Gap, count: int, depth: int) -> None:
        """The individuals that it has already come first, where they can serve."""
        terms, node = self._terms, gap.element
        property_, filler = terms[gap.restriction][-2:]
        if count == 1 and self._has_successor_in(gap, filler, depth):
            return
        chosen: list[int] = []
        for value in gap.values[:_MOST_SHOWN]:
            apart = [terms.add_set("DifferentIndividuals", [value, other]) for other in chosen]
            if len(chosen) < count and self._try(terms.add("ClassAssertion", filler, value), *apart):
                chosen.append(value)
        if count == 1 and not chosen:
            self._stated_successors(gap)  # the one that it needs is then seen to be a further one
        chosen += [self._new_element() for _ in range(count - len(chosen))]
        if count > 1:
            self._state(terms.add_set("DifferentIndividuals", chosen))
        for successor in chosen:
            self._link(node, property_, successor)
            self._supposed.append(terms.add("ClassAssertion", filler, successor))
        bounds = [terms[each] for each in self.known(node) if terms[each][0] == "ObjectAllValuesFrom"]
        inherited = [bound for _, each, bound in bounds if self._told.is_below(property_, each)]
        inherited += [each for each in self._told.ranges.get(property_, ()) if terms[each][0] == "Class"]
        for successor in chosen:
            self._refine(successor, [filler, *(() if successor in gap.values else inherited)], depth - 1)

    def _has_successor_in(self, gap: Gap, filler: int, depth: int) -> bool:
        """Whether one that is shown or stated is in the class anyway."""
        node, property_ = gap.element, self._terms[gap.restriction][-2]
        for successor in self._successors[node, property_]:
            if filler in self.known(successor):
                return True
        for stated in gap.fillers:
            if self._told.is_below(stated, filler):
                self._link(node, property_, successor := self._new_element())
                self._refine(successor, [stated], depth - 1)
                return True
        return False

    def _stated_successors(self, gap: Gap) -> list[int]:
        node, property_ = gap.element, self._terms[gap.restriction][-2]
        successors = self._successors[node, property_]
        for value in gap.values[:_MOST_SHOWN]:
            self._link(node, property_, value)
        for filler in gap.fillers:
            if len(successors) < _MOST_SHOWN and not any(filler in self.known(each) for each in successors):
                self._link(node, property_, successor := self._new_element())
                self._refine(successor, [filler], 0)
        return list(successors)

    def _merge(self, gap: Gap, most: int) -> None:
        """Show how an element with more stated values than it may have can get by."""
        terms, node = self._terms, gap.element
        property_, filler = terms[gap.restriction][-2:]
        if len(gap.values) > most:
            for pair in islice(combinations(gap.values, 2), _MOST_SHOWN):
                if self._try(same := terms.add_set("SameIndividual", pair)):
                    for value in pair:
                        self._link(node, property_, value)
                    self._state(same)
                    return
        if len(gap.fillers) > most:
            for pair in islice(combinations(gap.fillers, 2), _MOST_SHOWN):
                both = terms.add("ObjectSomeValuesFrom", property_, terms.add_set("ObjectIntersectionOf", pair))
                if self._try(terms.add("ClassAssertion", both, node)):
                    self._link(node, property_, successor := self._new_element())
                    self._refine(successor, pair, 0)
                    return
        for successor in self._stated_successors(gap):
            if filler != THING and self._try(terms.add("ClassAssertion", terms.complement(filler), successor)):
                self._refine(successor, [terms.complement(filler)], 0)
                return

    def _try(self, *assertions: int) -> bool:
        self._tests += 1
        is_possible = self._tests <= _MOST_TESTS and self._has_model([*self._supposed, *assertions])
        if is_possible:
            self._supposed += assertions
        return is_possible

    def _new_element(self) -> int:
        self._elements += 1
        return element(self._terms, self._elements - 1)

    def _link(self, node: int, property_: int, value: int) -> None:
        if value not in self._successors[node, property_]:
            self._successors[node, property_].append(value)
            sort = "Data" if self._terms[property_][0] == "DataProperty" else "Object"
            self._state(self._terms.add(sort + "PropertyAssertion", property_, node, value))

    def _show(self, node: int, class_: int) -> None:
        self._state(self._terms.add("ClassAssertion", class_, node))

    def _state(self, assertion: int) -> None:
        self._supposed.append(assertion)
        self._shown.append(assertion)


def _pushed(terms: Terms, class_: int) -> int:
    """With an outermost negation moved one step inwards."""
    if terms[class_][0] != "ObjectComplementOf":
        return class_
    kind, *operands = terms[terms[class_][1]]
    sort = "Data" if kind.startswith("Data") else "Object"
    match kind.removeprefix(sort), operands:
        case "ComplementOf", [inner]:
            return _pushed(terms, inner)
        case "IntersectionOf" | "UnionOf" as name, _:
            return terms.add_set(sort + _DUALS[name], map(terms.complement, operands))
        case "SomeValuesFrom" | "AllValuesFrom" as name, [property_, filler]:
            opposite = terms.add("DataComplementOf", filler) if sort == "Data" else terms.complement(filler)
            return terms.add(sort + _DUALS[name], property_, opposite)
        case "MinCardinality", [number, *rest]:
            return terms.add(sort + "MaxCardinality", number - 1, *rest) if number else NOTHING
        case "MaxCardinality", [number, *rest]:
            return terms.add(sort + "MinCardinality", number + 1, *rest)
        case "ExactCardinality", _:
            bounds = (terms.add(f"{sort}{each}Cardinality", *operands) for each in ("Min", "Max"))
            return terms.add_set("ObjectUnionOf", map(terms.complement, bounds))
    return class_
