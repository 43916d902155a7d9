"""Runs a saturation to its fixed point, together with the rules that need data values, loops or a grounder."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.rules import Rules
from owl_lite_reasoner.el.saturation import Saturation
from owl_lite_reasoner.normal.forms import BOTTOM, TOP, NormalForms, rows
from owl_lite_reasoner.normal.grounding import Grounder, Instance

Core = tuple[int, ...]


class Completion:
    """The individuals exist, and so do instances of the `assumed` conjunctions of atoms.

    Without the assertions, only the individuals that a class can reach take part, and nothing is settled about them.
    """

    def __init__(
        self,
        forms: NormalForms,
        rules: Rules,
        assumed: Iterable[Core],
        budget: Budget,
        with_assertions: bool,
        grounder: Grounder | None,
    ) -> None:
        self._forms, self._rules, self._budget, self._grounder = forms, rules, budget, grounder
        self.saturation = saturation = Saturation(rules, budget)
        self.watched: set[int] = set()  # the contexts that have a watched atom
        self.nominals = forms.nominal_atoms if with_assertions else forms.class_nominals
        self.existing = [*(saturation.context(core) for core in [(TOP,), *assumed]), *self.nominals]
        self._undecided: list[Instance] = []  # those that apply only if some individuals differ
        for context in self.existing:
            saturation.start(context)
            saturation.derive(context, rules.exists)
        if not with_assertions:
            for nominal in self.nominals:
                saturation.derive(nominal, rules.unsettled)
            return
        for nominal, atom in rows(forms.types, 2):
            saturation.derive(nominal, atom)
        for role, subject, object_ in rows(forms.edges, 3):
            saturation.connect(subject, role, object_)
        if grounder:
            self._apply(grounder.start())

    def complete(self, contexts: list[int]) -> None:
        saturation = self.saturation
        saturation.run(contexts)
        self._close_under_rules()
        while new := [*self._data_rule(), *self._loop_rule()]:
            for context, atom in new:
                saturation.derive(context, atom)
            saturation.run()
            self._close_under_rules()

    def undecided_instances(self) -> Iterator[tuple[int, int]]:
        """A nominal and the rule for each instance that the canonical model breaks, or may."""
        individual = self.saturation.individual
        for instance in self._undecided:
            if all(individual(a) != individual(b) for a, b in instance.unless):
                yield instance.unless[0][0], instance.axiom

    def inspect_values(self) -> None:
        unfixed = set(self._forms.unfixed)
        if self._grounder and unfixed:
            for nominal in range(2, self._forms.safe_end):
                if self.saturation.holds_any(nominal, unfixed):
                    self._grounder.inspect(self.saturation.label(nominal))

    def is_consistent(self) -> bool:
        return not any(self.saturation.holds(context, BOTTOM) for context in self.existing)

    def data_clauses(self, context: int) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
        atoms = self._data_atoms.intersection(self.saturation.label(context, only_watched=True))
        return list(self._forms.data.violations(atoms, partial(self.saturation.holds, context))) if atoms else []

    @cached_property
    def _data_atoms(self) -> frozenset[int]:
        return frozenset(self._forms.data_atoms)

    @cached_property
    def _places(self) -> dict[int, dict[int, int]]:
        """Of each nominal, in each group of those that are stated to differ."""
        nominals = set(self.nominals)
        places: dict[int, dict[int, int]] = {nominal: {} for nominal in nominals}
        for group, members in enumerate(self._forms.disjoint):
            for place, member in enumerate(members):
                if member in nominals:
                    places[member][group] = place
        return places

    def _close_under_rules(self) -> None:
        saturation, grounder = self.saturation, self._grounder
        while grounder and (signals := saturation.take_signals()):
            for nominal, atom in zip(signals[::2], signals[1::2], strict=True):
                self._budget.poll()
                if saturation.holds(nominal, BOTTOM):
                    return
                if nominal < self._forms.safe_end:
                    self._apply(grounder.notice(nominal, atom))
            saturation.run()

    def _apply(self, instances: list[Instance]) -> None:
        for instance in instances:
            if not all(self._differ(a, b) for a, b in instance.unless):
                self._undecided.append(instance)
                continue
            for nominal, atom in instance.types:
                self.saturation.derive(nominal, atom)
            for role, subject, object_ in instance.edges:
                self.saturation.connect(subject, role, object_)
            if not (instance.types or instance.edges):
                self.saturation.derive(self.existing[0], BOTTOM)

    def _differ(self, first: int, second: int) -> bool:
        others = self._places[second]
        return any(others.get(group, place) != place for group, place in self._places[first].items())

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
        for nominal in self.nominals if self._forms.selves else ():
            roles = {role for _, role, target in saturation.successors(nominal) if saturation.holds(target, nominal)}
            for atom, looped in self._forms.selves.items() if roles else ():
                if any(looped in supers(role) | supers(role ^ 1) for role in roles) and not saturation.holds(
                    nominal, atom
                ):
                    yield nominal, atom
