"""An ontology in normal form. Atoms are numbered concept names, most of them fresh."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from owl_lite_reasoner.normal.data import DataTheory
from owl_lite_reasoner.normal.disjointness import Disjointness
from owl_lite_reasoner.normal.roles import Chain, RoleBox

TOP, BOTTOM = 0, 1


class AtMost(NamedTuple):
    number: int
    role: int
    filler: int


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
    selves: dict[int, int] = field(default_factory=dict)  # A: r, for A ≡ ∃r.Self
    data_atoms: list[int] = field(default_factory=list)  # those that `data` has to check
    literals: dict[int, int] = field(default_factory=dict)  # of the data minimums that name their value
    chains: list[tuple[Chain, int]] = field(default_factory=list)  # those that automata could not replace

    # The individuals. Those that are stated to be the same share a nominal.
    nominals: dict[int, int] = field(default_factory=dict)  # the atom {a} of each individual a
    types: "array[int]" = field(default_factory=_ints)  # {a}, A: A(a)
    edges: "array[int]" = field(default_factory=_ints)  # r, {a}, {b}: r(a, b)
    personal: "array[int]" = field(default_factory=_ints)  # the atoms that were made for one individual or value

    # What rules read, by atom: each a class and None, or a property and a nominal or a literal. And the classes they write.
    signals: dict[int, list[tuple[int, int | None]]] = field(default_factory=dict)
    unfixed: list[int] = field(default_factory=list)  # the data minimums that rules may apply to, but name no value
    conclusions: dict[int, int] = field(default_factory=dict)

    # What is not Horn, or counts.
    disjunctions: dict[int, list[int]] = field(default_factory=dict)  # A: B1 … Bn, for A ⊑ B1 ⊔ … ⊔ Bn
    at_least: dict[int, int] = field(default_factory=dict)  # A: n, where A's existential is ≥n r.B
    at_most: dict[int, AtMost] = field(default_factory=dict)
    disjoint_roles: Disjointness = field(default_factory=Disjointness)

    # Each of the classes has an atom that implies it and one that it implies. For most classes they are the same.
    classes: list[int] = field(default_factory=list)
    implying: list[int] = field(default_factory=list)
    implied: list[int] = field(default_factory=list)
    individuals: list[int] = field(default_factory=list)  # the named ones, and any blank nodes that are asked about
    named: list[int] = field(default_factory=list)  # their nominals, which are the atoms from 2 up to `named_end`
    named_end: int = 2
    safe_end: int = 2  # those from here on are of blank nodes, to which no rule or key applies
    has_nominals: bool = False  # whether some element can be forced to be an individual
    class_nominals: list[int] = field(default_factory=list)  # those that the schema alone can force one to be
    has_rules: bool = False  # or keys
    sources: dict[int, int] = field(default_factory=dict)  # the axiom behind each atom that is not plain EL

    @property
    def is_entangled(self) -> bool:
        """Whether individuals can affect each other even where no edges connect them."""
        return self.has_nominals or self.has_rules

    @cached_property
    def nominal_atoms(self) -> list[int]:
        return sorted(set(self.nominals.values()))


def rows(flat: "array[int]", width: int) -> Iterator[tuple[int, ...]]:
    return zip(*[iter(flat)] * width, strict=True)


def link_roles(forms: NormalForms) -> set[int]:
    """The roles that an edge to an anonymous successor can have."""
    return forms.roles.all_supers(forms.existentials[1::3])
