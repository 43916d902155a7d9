"""What the axioms say outright of a class, an individual or a property."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations

from owl_lite_reasoner.diagnosis.splitting import conjuncts
from owl_lite_reasoner.model.ontology import Ontology

_MOST_EQUIVALENTS = 8  # of one axiom that are looked at


class Told:
    def __init__(self, ontology: Ontology) -> None:
        self._terms = terms = ontology.terms
        self.parents = defaultdict[int, list[int]](list)  # of a class, individual or property
        self.definitions = defaultdict[int, list[int]](list)  # the expressions that suffice for a named class
        self.links = defaultdict[int, list[tuple[int, int]]](list)  # an individual's properties and values
        self.ranges = defaultdict[int, list[int]](list)  # a domain is the range of the inverse
        self.defined: set[int] = set()  # the classes that are stated to be equivalent to something
        for axiom in ontology.axioms:
            match terms[axiom]:
                case ("SubClassOf", sub, sup):
                    self._include(sub, sup)
                case ("EquivalentClasses", *classes):
                    self.defined.update(classes)
                    for sub, sup in permutations(classes[:_MOST_EQUIVALENTS], 2):
                        self._include(sub, sup)
                case ("DisjointUnion", whole, *members):
                    self.defined.add(whole)
                    self._include(whole, terms.add_set("ObjectUnionOf", members))
                    for member in members:
                        self._include(member, whole)
                case ("ClassAssertion", class_, individual):
                    self.parents[individual] += conjuncts(terms, class_)
                case ("ObjectPropertyAssertion", property_, subject, value):
                    self.links[subject].append((property_, value))
                    self.links[value].append((terms.inverse(property_), subject))
                case ("DataPropertyAssertion", property_, subject, value):
                    self.links[subject].append((property_, value))
                case ("ObjectPropertyRange", property_, class_):
                    self.ranges[property_].append(class_)
                case ("ObjectPropertyDomain", property_, class_):
                    self.ranges[terms.inverse(property_)].append(class_)
                case ("SubDataPropertyOf", sub, sup):
                    self.parents[sub].append(sup)
                case ("SubObjectPropertyOf", sub, sup) if terms[sub][0] != "ObjectPropertyChain":
                    self._include_property(sub, sup)
                case ("InverseObjectProperties", a, b):
                    self._include_property(a, terms.inverse(b))
                    self._include_property(terms.inverse(b), a)
                case ("SymmetricObjectProperty", a):
                    self._include_property(a, terms.inverse(a))

    def above(self, starts: Iterable[int]) -> list[int]:
        """These and all that is over them, nearest first."""
        found = list(dict.fromkeys(starts))
        seen = set(found)
        for each in found:
            new = [parent for parent in dict.fromkeys(self.parents.get(each, ())) if parent not in seen]
            seen.update(new)
            found += new
        return found

    def is_below(self, sub: int, sup: int) -> bool:
        return sup in self.above([sub])

    def most_specific(self, classes: Iterable[int]) -> list[int]:
        kept: list[int] = []
        for class_ in classes:
            if not any(self.is_below(each, class_) for each in kept):
                kept = [*(each for each in kept if not self.is_below(class_, each)), class_]
        return kept

    def _include(self, sub: int, sup: int) -> None:
        if self._terms[sub][0] == "Class":
            self.parents[sub] += conjuncts(self._terms, sup)
        elif self._terms[sup][0] == "Class":
            self.definitions[sup].append(sub)

    def _include_property(self, sub: int, sup: int) -> None:
        self.parents[sub].append(sup)
        self.parents[self._terms.inverse(sub)].append(self._terms.inverse(sup))
