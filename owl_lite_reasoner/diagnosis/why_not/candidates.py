"""Short axioms that would rule a counterexample out, one kind for each usual oversight. They are only guesses."""

from collections.abc import Iterator
from enum import Enum
from itertools import combinations, product

from owl_lite_reasoner.diagnosis.why_not.counterexample import Counterexample, Gap
from owl_lite_reasoner.diagnosis.why_not.told import Told
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, THING, Terms

_MOST_MEMBERS = 12  # of a list in a short axiom
_FEW = 4


class Oversight(Enum):
    """The likeliest come first."""

    CLOSURE = "nothing says that these are the only values"
    DIFFERENT = "different names may stand for one individual"
    DISJOINT = "classes may overlap unless they are said to be disjoint"
    DEFINITION = "SubClassOf gives necessary conditions; only EquivalentTo makes them sufficient"
    PROPERTY = "the property is not said to behave so"
    STATEMENT = "this is not stated, and does not follow"


Candidate = tuple[Oversight, int]


class Candidates:
    def __init__(self, terms: Terms, told: Told, example: Counterexample) -> None:
        self._terms, self._told, self._example = terms, told, example

    def __iter__(self) -> Iterator[Candidate]:
        for gap in self._example.gaps:
            yield from self._for_gap(gap)
        for node in list(self._example.classes):
            yield from self._for_element(node)
        for fact in self._example.facts():
            yield from self._for_fact(fact)

    def _for_gap(self, gap: Gap) -> Iterator[Candidate]:
        terms = self._terms
        kind, *number, property_, filler = terms[gap.restriction]
        sort = "Data" if kind.startswith("Data") else "Object"
        if "Some" in kind or "Min" in kind:
            allowed = gap.fillers + ([terms.add_set(sort + "OneOf", gap.values)] if gap.values else [])
            if allowed and len(gap.fillers) + len(gap.values) <= _MOST_MEMBERS:
                closure = terms.add(sort + "AllValuesFrom", property_, self._joined(sort + "UnionOf", allowed))
                yield from ((Oversight.CLOSURE, each) for each in self._saying(gap.element, closure))
            if number == [2] and terms[property_][0] != "ObjectInverseOf":
                yield Oversight.PROPERTY, terms.add(f"Functional{sort}Property", property_)
            if sort == "Object":
                yield from self._keeping_out(gap, filler)
        elif kind == "ObjectMaxCardinality":
            if 1 < len(gap.values) <= _MOST_MEMBERS:
                yield Oversight.DIFFERENT, terms.add_set("DifferentIndividuals", gap.values)
            if 1 < len(named := self._named(gap.fillers)) <= _MOST_MEMBERS:
                yield Oversight.DISJOINT, terms.add_set("DisjointClasses", named)
        elif kind == "ObjectAllValuesFrom" and (gap.values or gap.fillers) and terms[property_][0] == "ObjectProperty":
            yield Oversight.PROPERTY, terms.add("TransitiveObjectProperty", property_)

    def _keeping_out(self, gap: Gap, filler: int) -> Iterator[Candidate]:
        """A closure helps only if the stated values cannot be what the counterexample needs."""
        terms = self._terms
        for each in self._named(gap.fillers)[:_FEW]:
            if terms[filler][0] == "ObjectComplementOf" and not self._told.is_below(each, terms[filler][1]):
                yield Oversight.STATEMENT, terms.add("SubClassOf", each, terms[filler][1])
            elif self._named([filler]):
                yield from self._disjointness(each, filler)

    def _for_element(self, node: int) -> Iterator[Candidate]:
        terms, told, own = self._terms, self._told, self._example.classes[node]
        for a, b in combinations(self._named(self._example.known(node))[:_FEW], 2):
            yield from self._disjointness(a, b)
        denied = [terms[each][1] for each in own if terms[each][0] == "ObjectComplementOf"]
        for class_ in self._named(denied):
            yield from self._definitions(class_)
            yield from ((Oversight.STATEMENT, each) for each in self._saying(node, class_))
            is_plain = not told.definitions.get(class_) and self._named(told.parents[class_]) == told.parents[class_]
            for property_, _ in told.links.get(node, ())[:_FEW] if is_plain else ():
                if terms[property_][0] == "ObjectInverseOf" and not told.ranges.get(terms.inverse(property_)):
                    yield Oversight.PROPERTY, terms.add("ObjectPropertyRange", terms.inverse(property_), class_)
                elif terms[property_][0] == "ObjectProperty" and not told.ranges.get(terms.inverse(property_)):
                    yield Oversight.PROPERTY, terms.add("ObjectPropertyDomain", property_, class_)
        for each in denied:
            if terms[each][0] == "ObjectHasValue":
                yield from self._linking(terms[each][1], node, terms[each][2])
        names = [name for each in own if terms[each][0] == "ObjectOneOf" for name in terms[each][1:]]
        if 1 < len(same := {each for each in [node, *names] if terms[each][0] == "NamedIndividual"}) <= _MOST_MEMBERS:
            yield Oversight.DIFFERENT, terms.add_set("DifferentIndividuals", same)

    def _for_fact(self, fact: int) -> Iterator[Candidate]:
        terms, told = self._terms, self._told
        match terms[fact]:
            case ("NegativeObjectPropertyAssertion", property_, subject, value):
                yield from self._linking(property_, subject, value)
            case ("ObjectPropertyAssertion", property_, subject, value) if terms[value][0] == "NamedIndividual":
                values = [other for each, other in told.links.get(subject, ()) if each == property_]
                if values and value not in values and len(values) <= _MOST_MEMBERS:
                    closure = terms.add("ObjectAllValuesFrom", property_, terms.add_set("ObjectOneOf", values))
                    yield Oversight.CLOSURE, terms.add("ClassAssertion", closure, subject)
                    yield Oversight.DIFFERENT, terms.add_set("DifferentIndividuals", [value, *values])
            case ("SameIndividual", a, b):
                types = (told.most_specific(self._named(told.parents.get(each, [])))[:2] for each in (a, b))
                for pair in product(*types):
                    yield from self._disjointness(*pair)
            case ("DifferentIndividuals", a, b):
                for property_, _ in sorted(set(told.links.get(a, ())).intersection(told.links.get(b, ())))[:_FEW]:
                    if terms[property_][0] == "ObjectInverseOf":
                        yield Oversight.PROPERTY, terms.add("FunctionalObjectProperty", terms.inverse(property_))
                    elif terms[property_][0] == "ObjectProperty":
                        yield Oversight.PROPERTY, terms.add("InverseFunctionalObjectProperty", property_)
                    else:
                        for class_ in self._named(told.parents.get(a, []))[:1]:
                            yield Oversight.PROPERTY, terms.add("HasKey", class_, property_)

    def _linking(self, property_: int, subject: int, value: int) -> Iterator[Candidate]:
        """What would make a stated path of one or two steps imply the property."""
        terms, links = self._terms, self._told.links
        last_steps = {
            middle: terms.inverse(step) for step, middle in links.get(value, ()) if terms[middle][0] != "Literal"
        }
        for step, middle in links.get(subject, ()):
            if middle == value and step == terms.inverse(property_):
                yield Oversight.PROPERTY, terms.add("SymmetricObjectProperty", property_)
            elif middle == value and terms[step][0] == "ObjectInverseOf":
                yield Oversight.PROPERTY, terms.add("InverseObjectProperties", property_, terms.inverse(step))
            elif middle == value:
                yield Oversight.PROPERTY, terms.add("SubObjectPropertyOf", step, property_)
            elif middle in last_steps:
                chain = step, last_steps[middle]
                if all(self._told.is_below(each, property_) for each in chain):
                    yield Oversight.PROPERTY, terms.add("TransitiveObjectProperty", property_)
                else:
                    path = terms.add("ObjectPropertyChain", *chain)
                    yield Oversight.PROPERTY, terms.add("SubObjectPropertyOf", path, property_)

    def _disjointness(self, a: int, b: int) -> Iterator[Candidate]:
        """First for the two branches of the hierarchy, which is where it is usually stated."""
        above_a, above_b = (self._named(self._told.above([each])) for each in (a, b))
        only_a, only_b = (
            [each for each in above_a if each not in above_b],
            [each for each in above_b if each not in above_a],
        )
        if only_a and only_b:
            for pair in [(only_a[-1], only_b[-1]), (a, b)]:
                yield Oversight.DISJOINT, self._terms.add_set("DisjointClasses", pair)

    def _definitions(self, class_: int) -> Iterator[Candidate]:
        """From all that is stated of the class, or from its parents and one restriction."""
        conditions = [each for each in dict.fromkeys(self._told.parents.get(class_, ())) if each != THING]
        parents = self._named(conditions)
        restrictions = [each for each in conditions if each not in parents]
        if self._told.definitions.get(class_) or not (restrictions or len(parents) > 1):
            return
        for chosen in [conditions, *([*parents, each] for each in restrictions[:_FEW])]:
            if len(chosen) <= _MOST_MEMBERS:
                definition = self._joined("ObjectIntersectionOf", chosen)
                yield Oversight.DEFINITION, self._terms.add("EquivalentClasses", class_, definition)

    def _saying(self, node: int, class_: int) -> list[int]:
        """That an individual is in the class, or else all that are like the element."""
        if self._terms[node][0] == "NamedIndividual":
            return [self._terms.add("ClassAssertion", class_, node)]
        named = self._told.most_specific(self._named(self._example.classes[node]))
        return [
            self._terms.add("SubClassOf", each, class_) for each in named[:1] if not self._told.is_below(class_, each)
        ]

    def _named(self, classes: list[int]) -> list[int]:
        return [each for each in classes if self._terms[each][0] == "Class" and each >= BUILT_IN_COUNT]

    def _joined(self, kind: str, operands: list[int]) -> int:
        return operands[0] if len(operands) == 1 else self._terms.add_set(kind, operands)
