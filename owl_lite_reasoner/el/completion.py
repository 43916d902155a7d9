"""Runs a saturation to its fixed point, together with the rules that need data values, loops or keys."""

from collections.abc import Iterable
from functools import partial

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.rules import Rules
from owl_lite_reasoner.el.saturation import Saturation
from owl_lite_reasoner.normal.forms import BOTTOM, TOP, NormalForms, rows

Core = tuple[int, ...]


class Completion:
    """The individuals exist, and so do instances of the `assumed` conjunctions of atoms."""

    def __init__(self, forms: NormalForms, rules: Rules, assumed: Iterable[Core], budget: Budget) -> None:
        self._forms, self._rules, self._budget = forms, rules, budget
        self._data_atoms = frozenset(forms.data_atoms)
        self.saturation = saturation = Saturation(rules, budget)
        self.watched: set[int] = set()  # the contexts that have a watched atom
        self.existing = [saturation.context(core) for core in [(TOP,), *assumed]]
        self.existing += forms.nominals.values()
        for context in self.existing:
            saturation.start(context)
            saturation.derive(context, rules.exists)
        for role, subject, object_ in rows(forms.edges, 3):
            saturation.connect(subject, role, object_)

    def complete(self, contexts: list[int]) -> None:
        saturation = self.saturation
        saturation.run(contexts)
        while new := [*self._data_rule(), *self._loop_rule(), *self._key_rule()]:
            for context, atom in new:
                saturation.derive(context, atom)
            saturation.run()

    def is_consistent(self) -> bool:
        return not any(self.saturation.holds(context, BOTTOM) for context in self.existing)

    def data_clauses(self, context: int) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
        atoms = self._data_atoms.intersection(self.saturation.label(context, only_watched=True))
        return list(self._forms.data.violations(atoms, partial(self.saturation.holds, context))) if atoms else []

    def _data_rule(self) -> Iterable[tuple[int, int]]:
        contexts = self.saturation.take_watched()
        self.watched.update(contexts)
        for context in contexts if self._data_atoms else ():
            for _, head in self.data_clauses(context):
                if len(head) < 2 and not self.saturation.holds(context, BOTTOM):
                    yield context, head[0] if head else BOTTOM

    def _loop_rule(self) -> Iterable[tuple[int, int]]:
        """An individual that is its own successor has a loop."""
        saturation, supers = self.saturation, self._forms.roles.supers
        for nominal in self._forms.nominals.values() if self._forms.selves else ():
            roles = {role for _, role, target in saturation.successors(nominal) if saturation.holds(target, nominal)}
            for atom, looped in self._forms.selves.items() if roles else ():
                if any(looped in supers(role) | supers(role ^ 1) for role in roles) and not saturation.holds(
                    nominal, atom
                ):
                    yield nominal, atom

    def _key_rule(self) -> Iterable[tuple[int, int]]:
        for key in self._forms.keys:
            owners: dict[tuple[int, ...], int] = {}
            for nominal in self._forms.named:
                self._budget.poll()
                for signature in key.signatures(set(self.saturation.label(nominal))):
                    if not self.saturation.holds(nominal, first := owners.setdefault(signature, nominal)):
                        yield nominal, first
