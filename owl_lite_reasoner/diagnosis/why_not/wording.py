"""A counterexample's assertions as plain sentences, such as "a Sheep that eats something that is not a Plant"."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING, Terms

_VOWEL_SOUND = re.compile(r"'?([aeio]|u(?!ni|[rst][aeiou]))", re.IGNORECASE)
_BOUNDS = {"MinCardinality": "at least", "MaxCardinality": "at most", "ExactCardinality": "exactly"}


def sentences(terms: Terms, facts: list[int], text: Callable[[int], str]) -> list[str]:
    return _Wording(terms, facts, text).sentences()


class _Wording:
    """Unnamed elements are described where they are mentioned. They get letters if one is mentioned twice."""

    def __init__(self, terms: Terms, facts: list[int], text: Callable[[int], str]) -> None:
        self._terms, self._text = terms, text
        self._about = defaultdict[int, list[int]](list)
        self._comparisons: list[int] = []
        mentions = Counter[int]()
        for fact in facts:
            kind, *operands = terms[fact]
            if "Individual" in kind:
                self._comparisons.append(fact)
                mentions.update(2 * operands)
            else:
                self._about[operands[1]].append(fact)
                mentions.update(2 * operands[1:] if kind.startswith("NegativeObject") else operands[2:])
        unnamed = {each for each in terms.subterms(facts) if terms[each][0] == "AnonymousIndividual"}
        self._first = next(iter(self._about), None)
        is_tree = all(mentions[each] == (0 if each == self._first else 1) for each in unnamed)
        self._inline = unnamed if is_tree else set()

    def sentences(self) -> list[str]:
        found = [self._noun(self._first)] if self._first is not None and self._first in self._inline else []
        for node in [each for each in self._about if each not in self._inline]:
            classes, clauses = self._said_of(node)
            found.append(f"{self._name(node)} {_listed([*(f'is {each}' for each in classes), *clauses])}")
        for kind, *members in map(self._terms.__getitem__, self._comparisons):
            relation = "are the same" if kind == "SameIndividual" else "are different"
            found.append(f"{_listed(list(map(self._name, members)))} {relation}")
        return found or ["anything at all"]

    def _name(self, node: int) -> str:
        return self._text(node).removeprefix("_:")

    def _noun(self, node: int, is_last: bool = True) -> str:
        if node not in self._inline:
            return self._name(node)
        classes, clauses = self._said_of(node)
        head, *others = classes or ["something"]
        rest = _listed([*(f"is also {each}" for each in others), *clauses])
        return head if not rest else f"{head} that {rest}" if is_last else f"{head} (that {rest})"

    def _said_of(self, node: int) -> tuple[list[str], list[str]]:
        classes, clauses, facts = [], [], self._about.get(node, [])
        facts = sorted(facts, key=lambda fact: self._terms[fact][0] != "ClassAssertion")
        linked = set()
        for fact in facts:
            match self._terms[fact]:
                case ("ClassAssertion", class_, _) if self._terms[class_][0] == "Class":
                    classes.append(self._instance(class_))
                case ("ClassAssertion", class_, _):
                    clauses.append(self._clause(class_))
                case (kind, property_, _, value) if kind.startswith("Negative"):
                    clauses.append(self._lacks(property_, value))
                case (_, property_, _, value):
                    verb = "also " * (property_ in linked and fact == facts[-1]) + self._verb(property_)
                    clauses.append(f"{verb} {self._noun(value, fact == facts[-1])}")
                    linked.add(property_)
        return classes, clauses

    def _clause(self, class_: int) -> str:
        terms = self._terms
        kind, *operands = terms[class_]
        is_data = kind.startswith("Data")
        match kind.removeprefix("Data").removeprefix("Object"), operands:
            case "ComplementOf", [denied] if terms[denied][0].endswith("HasValue"):
                return self._lacks(*terms[denied][1:])
            case "ComplementOf", [denied]:
                return f"is not {self._instance(denied)}"
            case "HasValue", [property_, value]:
                return f"{self._verb(property_)} {self._name(value)}"
            case "SomeValuesFrom", [property_, filler] if not is_data:
                return f"{self._verb(property_)} {self._instance(filler)}"
            case "AllValuesFrom", [property_, filler] if filler == NOTHING:
                return f"{self._verb(property_)} nothing"
            case "AllValuesFrom", [property_, filler] if terms[filler][0].endswith("ComplementOf"):
                denied = terms[filler][1]
                if is_data:
                    return f"has no {self._text(property_)} value{self._within(denied)}"
                return f"{self._verb(property_)} nothing that is {self._instance(denied)}"
            case "MaxCardinality", [0, property_, filler]:
                return f"has no {self._verb(property_)} value{self._within(filler)}"
            case name, [number, property_, filler] if name in _BOUNDS:
                values = "value" if number == 1 else "values"
                return f"has {_BOUNDS[name]} {number} {self._verb(property_)} {values}{self._within(filler)}"
        return f"is {self._instance(class_)}"

    def _lacks(self, property_: int, value: int) -> str:
        relation = "value" if self._terms[value][0] == "Literal" else "link to"
        return f"has no {self._verb(property_)} {relation} {self._name(value)}"

    def _verb(self, property_: int) -> str:
        is_inverse = self._terms[property_][0] == "ObjectInverseOf"
        return f"({self._text(property_)})" if is_inverse else self._text(property_)

    def _within(self, filler: int) -> str:
        return "" if filler in (THING, LITERAL) else f" in {self._text(filler)}"

    def _instance(self, class_: int) -> str:
        kind, *operands = self._terms[class_]
        text = self._text(class_)
        if kind == "ObjectOneOf":
            return self._name(operands[0]) if len(operands) == 1 else f"one of {text}"
        if kind != "Class":
            return f"in ({text})"
        if class_ == THING:
            return "something"
        return f"an {text}" if _VOWEL_SOUND.match(text) else f"a {text}"


def _listed(items: list[str]) -> str:
    return " and ".join(items) if len(items) < 3 else f"{', '.join(items[:-1])}, and {items[-1]}"
