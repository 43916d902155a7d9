"""Semi-naive grounding: each new fact is joined with those that came before it.

rule   B1, …, Bn → H, each Biσ has been seen or is a true built-in, some Biσ is new   ⟹  the instance Bσ → Hσ

It is for the engine to apply an instance, since only it knows whether the facts seen all hold in one model.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.store import Relation
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.datatypes.valuesets import ValueSet, union
from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.grounding import Instance
from owl_lite_reasoner.rules.calls import StoredValues
from owl_lite_reasoner.rules.computed import ComputedValues
from owl_lite_reasoner.rules.plans import Plan
from owl_lite_reasoner.rules.program import Program


class RuleGrounder:
    def __init__(
        self, program: Program, core: Core, forms: NormalForms, computed: ComputedValues, budget: Budget
    ) -> None:
        self._program, self._core, self._forms, self._computed = program, core, forms, computed
        self._relations: defaultdict[int, Relation] = defaultdict(Relation)
        values = cache(lambda property_: StoredValues(self._relations[property_]))
        self._plans = [
            Plan(rule, program, core, forms, computed, self._relations, values, budget) for rule in program.rules
        ]
        self._readers: dict[int, list[tuple[Plan, int]]] = {}  # by relation, with the place of the pattern
        for plan in self._plans:
            for at, atom in enumerate(plan.stored):
                self._readers.setdefault(atom.predicate, []).append((plan, at))
        self._data_properties = set(filter(program.is_data_property, self._readers))
        self._plenty = cache(lambda property_: forms.data.plenty(property_, len(forms.named)) + computed.most)

    def start(self) -> list[Instance]:
        return [each for plan in self._plans if not plan.stored for each in plan.instances()]

    def notice(self, nominal: int, atom: int) -> list[Instance]:
        if nominal >= self._forms.safe_end:
            return []
        fact = nominal, atom
        instances = []
        for relation, value in self._forms.signals[atom]:
            if relation in self._readers:
                row = nominal, self._computed.datum(value) if relation in self._data_properties else value, fact
                self._relations[relation].add(row)
                for plan, at in self._readers[relation]:
                    instances += plan.instances(at, row)
        return instances

    def inspect(self, label: Iterable[int]) -> None:
        atoms, forms, terms = set(label), self._forms, self._core.terms
        for _, properties, values in forms.data.open_witnesses(atoms & self._data_atoms, atoms.__contains__):
            for property_ in properties & self._data_properties:
                literals = [v for atom in atoms for p, v in forms.signals.get(atom, ()) if p == property_ and v]
                if values - union(self._core.ranges[each] for each in literals):
                    name = short_name(terms.iri(property_))
                    reason = Cause.UNFIXED_VALUE.reason(name)
                    for plan, _ in self._readers[property_]:
                        if terms[plan.axiom][0] != "HasKey" or self._may_be_shared(property_, values):
                            self._program.skipped.setdefault(plan.axiom, reason)

    def _may_be_shared(self, property_: int, values: ValueSet) -> bool:
        """Whether computed values may leave too few of these for each individual to have its own."""
        return self._forms.data.meets_computed(property_) and not values.has_at_least(self._plenty(property_))

    @cached_property
    def _data_atoms(self) -> frozenset[int]:
        return frozenset(self._forms.data_atoms)
