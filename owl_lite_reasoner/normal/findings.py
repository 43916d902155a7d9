"""What an engine is asked, and where it puts its answers."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.pools import IntLists, Ints

THING_ROW, NOTHING_ROW = 0, 1


class Findings:
    """A row for each class and then each named individual, listing the rows of the classes known to subsume it.

    The first two classes are owl:Thing and owl:Nothing. Rows only ever hold what is entailed.
    """

    def __init__(self, forms: NormalForms, synonyms: dict[int, list[int]]) -> None:
        self.class_count = len(forms.classes)
        self.entities = [*forms.classes, *forms.individuals]
        self.rows = dict(zip(self.entities, count()))
        self.synonyms = synonyms  # for a class, the others that share its row
        self.rows |= {other: self.rows[class_] for class_, others in synonyms.items() for other in others}
        self.roots = [*forms.implying, *forms.named]  # what to assume for each row
        self.atoms = forms.implied  # what to look for, for each class
        numbers = [-1] * forms.atom_count
        for row, atom in enumerate(self.atoms):
            numbers[atom] = row
        self.numbers = Ints(numbers)  # the inverse of `atoms`
        self.subsumers = IntLists(len(self.roots))
        self.consistent = True
        self.equal: dict[int, int] = {}  # for a nominal, the one that names its group of equal ones
        self.unsettled: set[int] = set(range(len(self.roots)))  # the rows that may lack a subsumer
        self.open_individuals = set(forms.nominal_atoms)  # the nominals that have no model yet
        self.culprits: set[int] = set()  # the axioms that keep rows unsettled

    @cached_property
    def rows_by_atom(self) -> dict[int, int]:
        return {atom: row for row, atom in enumerate(self.atoms)}

    def with_synonyms(self, classes: list[int]) -> list[int]:
        synonyms = self.synonyms
        return classes + [other for each in classes for other in synonyms.get(each, ())] if synonyms else classes

    def copy_row(self, source: int, target: int) -> None:
        subsumers = self.subsumers.items(source)
        self.subsumers.clear(target)
        for subsumer in subsumers:
            self.subsumers.append(target, subsumer)


@dataclass
class Graph:
    """Part of a model. An anonymous node stands for a fresh copy of itself at the end of each edge that leads to it."""

    individuals: dict[int, list[int]] = field(default_factory=dict)  # the nominals of each node that has any
    edges: list[tuple[int, tuple[int, ...], int]] = field(default_factory=list)  # source, roles, target
    loops: list[tuple[int, int]] = field(default_factory=list)  # node, role
    labels: dict[int, set[int]] = field(default_factory=dict)  # of the individuals' nodes, at least

    def update(self, other: "Graph") -> None:
        """Add a graph whose nodes are numbered apart."""
        self.individuals |= other.individuals
        self.edges += other.edges
        self.loops += other.loops
        self.labels |= other.labels
