"""The values that rules put in their heads, with the limits that stop an endless computation."""

from collections.abc import Iterable
from functools import cache

from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.grounding import Fact
from owl_lite_reasoner.rules.data import Datum
from owl_lite_reasoner.rules.program import Program

MAX_ROUNDS = 10_000  # of computing one value from another, plus one for each individual
MAX_VALUES = 1_000_000  # that rules compute, plus ten for each assertion


class ComputedValues:
    """The atoms of the values in rules' heads. All the grounders for one normal form share them."""

    def __init__(self, program: Program, core: Core, forms: NormalForms) -> None:
        self._core, self._forms = core, forms
        self._atoms: dict[tuple[int, tuple[str, str, str]], list[int]] = {}
        self._rounds: dict[int, int] = {}  # how many computations lie behind each atom
        self.datum = cache(program.datum)
        self.most = MAX_VALUES + 10 * (len(forms.types) // 2 + len(forms.edges) // 3)

    def atoms(self, property_: int, datum: Datum, body: Iterable[Fact], axiom: int) -> list[int]:
        if (property_, datum.literal) in self._atoms:
            return self._atoms[property_, datum.literal]
        forms, core = self._forms, self._core
        rounds = 1 + max((self._rounds.get(atom, 0) for _, atom in body), default=0)
        if rounds > MAX_ROUNDS + len(forms.named):
            raise self._endless(axiom, f"{MAX_ROUNDS:,} rounds")
        if len(self._atoms) > self.most:
            raise self._endless(axiom, f"{MAX_VALUES:,} values")
        literal = core.terms.add("Literal", *datum.literal)
        atoms = self._atoms[property_, datum.literal] = forms.data.add_computed(property_, core.ranges[literal])
        self._rounds[atoms[0]], forms.literals[atoms[0]], forms.sources[atoms[0]] = rounds, literal, axiom
        forms.signals[atoms[0]] = [(each, literal) for each in core.data_supers(property_)]
        return atoms

    def _endless(self, axiom: int, limit: str) -> InputError:
        rule = render(self._core.terms, axiom)
        return InputError(f"the rule {rule} keeps computing new values, and was stopped at the limit of {limit}")
