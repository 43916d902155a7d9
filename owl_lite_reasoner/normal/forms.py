"""An ontology in normal form. Atoms are numbered concept names, most of them fresh."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from owl_lite_reasoner.normal.data import DataTheory
from owl_lite_reasoner.normal.roles import Chain, RoleBox

TOP, BOTTOM = 0, 1


class AtMost(NamedTuple):
    number: int
    role: int
    filler: int


class Key(NamedTuple):
    """Named individuals are equal if they have the `owner` atom and share an atom from each set of `values`."""

    owner: int
    values: list[frozenset[int]]

    def signatures(self, label: set[int]) -> Iterable[tuple[int, ...]]:
        return product(*(sorted(label & atoms) for atoms in self.values)) if self.owner in label else ()


def _ints() -> "array[int]":
    return array("i")


@dataclass
class NormalForms:
    roles: RoleBox
    data: DataTheory
    atom_count: int = 2
    role_count: int = 0

    # The four forms of EL, as flat runs of integers. With inverse roles, the last also says A ⊑ ∀r⁻.B.
    subsumptions: "array[int]" = field(default_factory=_ints)  # A, B: A ⊑ B
    conjunctions: "array[int]" = field(default_factory=_ints)  # A1, A2, B: A1 ⊓ A2 ⊑ B
    existentials: "array[int]" = field(default_factory=_ints)  # A, r, B: A ⊑ ∃r.B, and A occurs in no other
    restrictions: "array[int]" = field(default_factory=_ints)  # r, A, B: ∃r.A ⊑ B

    disjoint: list[list[int]] = field(default_factory=list)  # nothing has two atoms of one list
    nominals: dict[int, int] = field(default_factory=dict)  # the atom {a} of each individual a
    edges: "array[int]" = field(default_factory=_ints)  # r, {a}, {b}: r(a, b)
    equalities: list[tuple[int, int]] = field(default_factory=list)  # those subsumptions that are {a} ⊑ {b}
    selves: dict[int, int] = field(default_factory=dict)  # A: r, for A ≡ ∃r.Self
    keys: list[Key] = field(default_factory=list)
    data_atoms: list[int] = field(default_factory=list)  # those that `data` has to check
    literals: dict[int, int] = field(default_factory=dict)  # of the data minimums that name their value
    chains: list[tuple[Chain, int]] = field(default_factory=list)  # those that automata could not replace

    # What is not Horn, or counts.
    disjunctions: dict[int, list[int]] = field(default_factory=dict)  # A: B1 … Bn, for A ⊑ B1 ⊔ … ⊔ Bn
    at_least: dict[int, int] = field(default_factory=dict)  # A: n, where A's existential is ≥n r.B
    at_most: dict[int, AtMost] = field(default_factory=dict)
    disjoint_roles: list[tuple[int, int, int]] = field(default_factory=list)  # and the axiom

    # Each of the classes has an atom that implies it and one that it implies. For most classes they are the same.
    classes: list[int] = field(default_factory=list)
    implying: list[int] = field(default_factory=list)
    implied: list[int] = field(default_factory=list)
    named: list[int] = field(default_factory=list)  # the atoms of the named individuals
    has_nominals: bool = False  # whether a class or an anonymous element can be forced to be an individual
    has_rules: bool = False
    sources: dict[int, int] = field(default_factory=dict)  # the axiom behind each atom that is not plain EL

    @property
    def is_entangled(self) -> bool:
        """Whether individuals can affect each other even where no edges connect them."""
        return self.has_nominals or self.has_rules or bool(self.keys)


def rows(flat: "array[int]", width: int) -> Iterator[tuple[int, ...]]:
    return zip(*[iter(flat)] * width, strict=True)


def link_roles(forms: NormalForms) -> set[int]:
    """The roles that an edge to an anonymous successor can have."""
    return {sup for role in set(forms.existentials[1::3]) for sup in forms.roles.supers(role)}
