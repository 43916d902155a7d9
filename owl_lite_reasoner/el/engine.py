"""Classification and realisation by saturation."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.audit import Audit, audited_atoms
from owl_lite_reasoner.el.completion import Completion, Core
from owl_lite_reasoner.el.dependencies import Dependencies
from owl_lite_reasoner.el.rules import Rules
from owl_lite_reasoner.el.saturation import Saturation
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.findings import Findings, Graph
from owl_lite_reasoner.normal.forms import BOTTOM, NormalForms
from owl_lite_reasoner.normal.grounding import Grounding

MOST_SUPPOSED = 50_000  # assertions, saturated again
_BATCH = 2048  # the rows that a thread takes at a time

Share = tuple[Completion, list[int]]  # and the rows that it has saturated


class SaturationEngine:
    """Each thread has a saturation of its own, so no locks are needed, but contexts that two need are done twice."""

    def __init__(
        self, forms: NormalForms, grounding: Grounding | None, with_assertions: bool, is_alone: bool, budget: Budget
    ) -> None:
        self._forms, self._grounding, self._budget = forms, grounding, budget
        self.has_assertions = with_assertions
        self._can_defer = not (is_alone or forms.chains)  # to the tableau
        watched = [*forms.data_atoms, *audited_atoms(forms)]
        self._rules = Rules(forms, watched)
        self._base = self._new_completion(frozenset())
        self.saturations = [self._base.saturation]
        self._supposed: set[int] = set()  # the roots that needed a run of their own
        # Which rows an audit settles depends on what else was saturated, and every thread repeats the individuals.
        is_plain = not (watched or forms.disjoint_roles or forms.is_entangled)
        is_divisible = is_plain and 16 * len(self._base.nominals) < len(forms.classes)
        self._workers = budget.workers if is_divisible else 1

    def begin(self, findings: Findings, classes: list[int]) -> None:
        """Decide what can be of consistency and of the individuals, together with the first rows of classes."""
        saturation, forms = self._base.saturation, self._forms
        if not self.has_assertions:
            self.classify(findings, classes)
            return
        try:
            self.classify(findings, [*classes, *range(findings.class_count, len(findings.roots))])
        finally:
            findings.equal = {nominal: saturation.individual(nominal) or nominal for nominal in forms.named}
        findings.open_individuals = {a for a in forms.nominal_atoms if saturation.holds(a, self._rules.unsettled)}

    def classify(self, findings: Findings, rows: list[int]) -> None:
        """Fill in the rows. On a time-out they hold what was found."""
        others = range(1, min(self._workers, len(rows) // (2 * _BATCH)))
        shares: list[Share] = [(self._base, []), *((self._new_completion(frozenset()), []) for _ in others)]
        self.saturations += [completion.saturation for completion, _ in shares[1:]]
        try:
            self._budget.in_parallel(partial(self._saturate, findings, rows, iter(range(0, len(rows), _BATCH))), shares)
        finally:
            findings.consistent = self._base.is_consistent()
            for completion, share in shares:
                completion.saturation.read(findings, share)
        if not findings.consistent:
            return
        suppositions = [
            each for completion, share in shares for each in self._settle(completion, frozenset(), findings, share)
        ]
        # Each takes a saturation of all the individuals, where the tableau would repair one model of them.
        size = len(self._base.nominals) + len(self._forms.types) + len(self._forms.edges)
        if self._can_defer and len(suppositions) * size > MOST_SUPPOSED:
            return
        while suppositions:
            assumed, group = suppositions.pop()
            completion = self._new_completion(assumed)
            completion.complete([findings.roots[row] for row in group])
            for row in () if completion.is_consistent() else group:
                completion.saturation.derive(findings.roots[row], BOTTOM)
            completion.saturation.read(findings, group)
            suppositions += self._settle(completion, assumed, findings, group)

    def suspects(self) -> list[int]:
        nominal = self._base.saturation.first_contradiction
        return [nominal] if nominal else []

    def label(self, context: int) -> list[int]:
        """The atoms known to follow from one, if it was needed as a context."""
        return [atom for atom in self._base.saturation.label(context) if atom < self._forms.atom_count]

    def is_model(self, saturation: Saturation, root: int) -> bool:
        """Whether what one of the `saturations` has for a settled row is part of a model of the ontology."""
        return root not in self._supposed and not saturation.holds(root, self._rules.unsettled)

    def graph(self) -> Graph:
        """The canonical model, as far as the individuals reach. All of it is entailed."""
        return self._graph(self._base) if self.has_assertions else Graph()

    def dependencies(self) -> Dependencies:
        doubtful = [BOTTOM, self._rules.unsettled, *self._forms.nominal_atoms]
        return Dependencies(self.saturations, self._forms.implied, doubtful)

    def _new_completion(self, assumed: frozenset[Core]) -> Completion:
        grounder = self._grounding() if self._grounding and self.has_assertions else None
        return Completion(self._forms, self._rules, assumed, self._budget, self.has_assertions, grounder)

    def _saturate(self, findings: Findings, rows: list[int], starts: Iterator[int], share: Share) -> None:
        completion, taken = share
        for start in starts:
            self._budget.report("saturating", start, len(rows))
            taken += (batch := rows[start : start + _BATCH])
            completion.saturation.run([findings.roots[row] for row in batch])
        completion.complete([])

    def _graph(self, completion: Completion) -> Graph:
        saturation, graph = completion.saturation, Graph()
        alone = cache(lambda role: (role,))

        def successors(context: int) -> list[int]:
            unnamed = []
            for existential, role, target in saturation.successors(context):
                if role & 1 and not existential:
                    continue  # the other end has the inverse
                if not (individual := saturation.individual(target)):
                    unnamed.append(target)
                graph.edges.append((context, alone(role), individual or target))
            for atom, role in self._forms.selves.items():
                if saturation.holds(context, atom):
                    graph.loops.append((context, role))
            return unnamed

        for nominal in completion.nominals:
            graph.individuals.setdefault(saturation.individual(nominal), []).append(nominal)
        graph.labels = {node: set(saturation.label(node)) for node in graph.individuals}
        reachable(graph.individuals, successors)
        return graph

    def _settle(
        self, completion: Completion, assumed: frozenset[Core], findings: Findings, rows: list[int]
    ) -> list[tuple[frozenset[Core], list[int]]]:
        """Mark the rows that are now complete. Return those that first need a run of their own, with its assumptions."""
        saturation, unsettled = completion.saturation, self._rules.unsettled
        violations = list(Audit(self._forms, completion, self._budget).violations())
        for context, axiom in violations:
            saturation.derive(context, unsettled)
            findings.culprits.add(axiom)
        saturation.run()
        is_model = not any(saturation.holds(context, unsettled) for context in completion.existing)
        if is_model and completion.is_consistent():
            completion.inspect_values()
        if not is_model and self._forms.is_entangled:
            for context in completion.nominals:
                saturation.derive(context, unsettled)
            saturation.run()

        consequences = self._consequences_for_individuals(completion)
        if is_model and not (violations or consequences):
            findings.unsettled.difference_update(rows)
            return []
        groups: defaultdict[frozenset[Core], list[int]] = defaultdict(list)
        for row in rows:
            root = findings.roots[row]
            if saturation.holds(root, BOTTOM):
                findings.unsettled.discard(row)
            elif root in consequences:
                self._supposed.add(root)
                groups[assumed | consequences[root]].append(row)
            elif not saturation.holds(root, unsettled):
                findings.unsettled.discard(row)
        return list(groups.items())

    def _consequences_for_individuals(self, completion: Completion) -> dict[int, set[Core]]:
        """For each context, the cores that some individual would newly satisfy if the context had an instance."""
        saturation = completion.saturation
        consequences: defaultdict[int, set[Core]] = defaultdict(set)
        for nominal in completion.nominals if self._forms.has_nominals and self.has_assertions else ():
            for alias in saturation.aliases(nominal):
                core = saturation.core(alias)
                if not all(saturation.holds(nominal, atom) for atom in core):
                    self._budget.poll()
                    for context in reachable([alias], lambda each: (s for _, s in saturation.predecessors(each))):
                        consequences[context].add(core)
        return consequences
