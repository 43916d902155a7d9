"""Many class expressions placed in the hierarchy by one classification."""

from collections.abc import Collection, Iterable
from copy import copy
from functools import cache

from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.normal.premises import Premises


class Named:
    """The hierarchy of some consistent axioms, with a fresh name for each of some expressions.

    To recognise the instances of one with `not`, `only` or `max` would make every element choose whether it is one. So
    only what is stated to be under such an expression counts as under its name.
    """

    def __init__(self, task: Task, axioms: Collection[int], expressions: Iterable[int]) -> None:
        terms, premises = task.ontology.terms, Premises(task.ontology.terms)
        self.names = {each: terms.fresh("Class", f"is {each}") for each in expressions if terms[each][0] != "Class"}
        unrecognised = {each for each in self.names if each not in premises}
        definitions = [
            terms.add("SubClassOf" if each in unrecognised else "EquivalentClasses", name, each)
            for each, name in self.names.items()
        ]
        for kind, *operands in map(terms.__getitem__, axioms if unrecognised else ()):
            if kind == "SubClassOf" and operands[1] in unrecognised:
                definitions.append(terms.add(kind, operands[0], self.names[operands[1]]))
        ontology = copy(task.ontology)
        ontology.axioms = [*axioms, *definitions]
        ontology.signature["Class"] += self.names.values()
        inferences = classified(task.about(ontology))
        self.classes, self.omissions = inferences.classes, inferences.omissions
        self.above = cache(lambda node: self.classes.ancestors([node]))  # with the node itself

    def node(self, class_: int) -> int:
        return self.classes.node[self.names.get(class_, class_)]

    def is_below(self, sub: int, sup: int) -> bool:
        return self.node(sub) == self.classes.bottom or self.node(sup) in self.above(self.node(sub))
