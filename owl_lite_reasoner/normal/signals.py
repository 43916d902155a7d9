"""Atoms for what rules read and write. Every fact that a rule can read is an atom of one individual: its signal."""

from owl_lite_reasoner.model.datatypes.valuesets import Known
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.grounding import SAME, Vocabulary
from owl_lite_reasoner.normal.normaliser import Normaliser
from owl_lite_reasoner.normal.witnesses import Restriction

_CASES = 64  # a rule is tried on each value of a range with fewer


class Signals:
    def __init__(self, vocabulary: Vocabulary, core: Core, normaliser: Normaliser, forms: NormalForms) -> None:
        self._vocabulary, self._core, self._normaliser, self._forms = vocabulary, core, normaliser, forms

    def add_classes(self, axiom: int) -> None:
        """Before the assertions, as a class expression in a rule may be about any element."""
        core, forms, normaliser = self._core, self._forms, self._normaliser
        for term in sorted(self._vocabulary.read - {SAME}):
            if not self._is(term, "Property"):
                self._signal(normaliser.upper_bound(term, axiom), term, None)
        for term in sorted(self._vocabulary.written):
            if self._is(term, "ObjectProperty"):
                core.role(term)
            elif not self._is(term, "DataProperty"):
                forms.conclusions[term] = normaliser.asserting(term, axiom)
        for individual in sorted(self._vocabulary.individuals):
            normaliser.nominal(individual)

    def add_properties(self) -> None:
        """After the assertions, as their values are among those that are read."""
        core, forms, read = self._core, self._forms, self._vocabulary.read
        names = range(2, forms.safe_end)
        for property_ in sorted(read - {SAME}):
            if self._is(property_, "ObjectProperty"):
                role = core.role(property_)
                for name in names:
                    self._signal(self._normaliser.link(role, name), property_, name)
            elif self._is(property_, "DataProperty"):
                self._add_tests(property_)
        if SAME in read:
            for name in names:
                self._signal(name, SAME, name)
        written = [each for each in sorted(self._vocabulary.written) if self._is(each, "DataProperty")]
        # The tests of a key foresee every value that can be forced on it, but for those that rules compute.
        inspected = self._vocabulary.computed_with | (self._vocabulary.keyed if written else set())
        for atom, minimum in (forms.data.minimums | forms.data.given).items():
            supers = core.data_supers(minimum.property)
            if atom in forms.literals:
                for property_ in supers & read:
                    self._signal(atom, property_, forms.literals[atom])
            elif not supers.isdisjoint(inspected):
                forms.unfixed.append(atom)
        if written:
            spare = [self._normaliser.personal_atom() for _ in range(self._vocabulary.room)]
            forms.data.set_aside(written, spare)
            forms.signals |= {atom: [] for atom in spare}

    def _add_tests(self, property_: int) -> None:
        """For the values that an individual can be forced to have, although no assertion gives them to it."""
        data, individuals = self._forms.data, len(self._forms.named)
        plenty = data.plenty(property_, individuals) if property_ in self._vocabulary.keyed else _CASES
        for value in data.scarce_values(property_, max(plenty, _CASES)):
            atom = self._normaliser.personal_atom()
            data.tests[atom] = Restriction(0, property_, Known.of([value]))
            self._signal(atom, property_, self._core.ranges.literal(value))

    def _signal(self, atom: int, relation: int, value: int | None) -> None:
        self._forms.signals.setdefault(atom, []).append((relation, value))

    def _is(self, term: int, kind: str) -> bool:
        found: str = self._core.terms[term][0]
        return found.endswith(kind)
