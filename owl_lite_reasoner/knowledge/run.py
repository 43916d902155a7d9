"""One pass of the engines over an ontology and some extra axioms: saturation first, the tableau for what is left."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.audit import audited_atoms
from owl_lite_reasoner.el.engine import SaturationEngine
from owl_lite_reasoner.facts.assertions import Assertions
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.facts import ModelFacts
from owl_lite_reasoner.normal.findings import Findings, Graph
from owl_lite_reasoner.normal.grounding import Grounding, OutOfAtoms
from owl_lite_reasoner.normal.pipeline import normalise

if TYPE_CHECKING:
    from owl_lite_reasoner.tableau.engine import TableauEngine

FEW_INDIVIDUALS = 100
ENGINES = ("saturation", "tableau")


@dataclass(frozen=True)
class Task:
    """What the runs for one question share. `engine` forces one of the ENGINES."""

    ontology: Ontology
    budget: Budget
    engine: str | None = None


class Run:
    """Looks for the given classes among the subsumers of classes and, unless told not to, of the named individuals."""

    def __init__(
        self, task: Task, axioms: Iterable[int], classes: Iterable[int], individuals: Iterable[int] = ()
    ) -> None:
        self.task, self.ontology, self.budget = task, task.ontology, task.budget
        self.classes = [THING, NOTHING, *classes]
        self.individuals = [*self.ontology.signature["NamedIndividual"], *individuals]
        self.engines: list[str] = []
        self._axioms = [*self.ontology.axioms, *axioms]
        self._room = 1024 + 2 * len(self.individuals)
        self._rows: list[int] = []
        self._prepare()

    def solve(self, class_rows: Iterable[int], realise: bool = True) -> None:
        """Decide consistency, and find the subsumers of the classes in some rows."""
        self._rows = [0, *class_rows, *(range(len(self.classes), len(self.findings.roots)) if realise else ())]
        while True:
            try:
                return self._classify()
            except OutOfAtoms:
                self._room *= 8
                self._prepare()

    def extended(self, axioms: Iterable[int], classes: Iterable[int]) -> "Run":
        """A new run with these axioms too, for other classes."""
        named = len(self.ontology.signature["NamedIndividual"])
        return Run(self.task, [*self._axioms[len(self.ontology.axioms) :], *axioms], classes, self.individuals[named:])

    def individual_row(self, at: int) -> int:
        return len(self.classes) + at

    @cached_property
    def entailed(self) -> ModelFacts:
        graph = self.saturation.graph() if self.saturation else Graph()
        if self._left_to_tableau:
            graph.update(self._tableau.entailed())
        return self._facts(graph)

    @cached_property
    def modelled(self) -> ModelFacts:
        """All that is entailed of the individuals, and perhaps more."""
        if not self._left_to_tableau:
            return self.entailed
        graph = self.saturation.graph() if self.saturation else Graph()
        graph.update(self._tableau.modelled())
        return self._facts(graph)

    def equal_individuals(self) -> list[list[int]]:
        groups: dict[int, list[int]] = {}
        for individual, nominal in zip(self.individuals, self.forms.named, strict=True):
            groups.setdefault(self.findings.equal.get(nominal, nominal), []).append(individual)
        return [group for group in groups.values() if len(group) > 1]

    def warnings(self) -> list[str]:
        terms = self.ontology.terms
        iris = sorted(terms.iri(datatype) for datatype in self.core.ranges.unknown if not terms.is_fresh(datatype))
        return [f"the datatype <{iri}> is unknown, so its values are not compared" for iri in iris]

    def omissions(self) -> list[Omission]:
        """Why the rows may lack something."""
        reasons = limits.beyond_all_engines(self.core, self.forms, self._axioms, "tableau" in self.engines)
        reasons |= self._program.skipped if self._program else {}
        if self._is_unsettled():
            reasons |= dict.fromkeys(self.findings.culprits, "saturation cannot split cases or count")
        return [*self.ontology.omissions, *limits.as_omissions(self.ontology, reasons)]

    def _prepare(self) -> None:
        assertions = Assertions(self.ontology.terms, self._axioms)
        self.core = core = Core(self.ontology.terms, assertions.schema, self.budget)
        self._program = None
        self._grounding: Grounding | None = None
        if core.rules or core.keys:
            from owl_lite_reasoner.rules.program import Program

            self._program = Program(core, assertions)
        core.define_built_in_properties()
        vocabulary = self._program.vocabulary(self._room) if self._program else None
        self.forms = forms = normalise(core, assertions, self.classes, self.individuals, vocabulary, self.budget)
        if self._program:
            from owl_lite_reasoner.rules.computed import ComputedValues
            from owl_lite_reasoner.rules.grounder import RuleGrounder

            computed = ComputedValues(self._program, core, forms)
            self._grounding = partial(RuleGrounder, self._program, core, forms, computed, self.budget)
        self.findings = Findings(self.forms, len(self.classes))
        self.saturation = None
        if self.task.engine != "tableau":
            is_plain = not (audited_atoms(forms) or forms.data_atoms or forms.disjoint_roles)
            is_few = len(forms.nominal_atoms) <= max(FEW_INDIVIDUALS, len(self.classes))
            with_assertions = is_plain or is_few or bool(forms.chains) or self.task.engine == "saturation"
            self.saturation = SaturationEngine(forms, self._grounding, with_assertions, self.budget)
        self._left_to_tableau: set[int] = set()
        for cached in ("entailed", "modelled", "_tableau"):
            vars(self).pop(cached, None)

    def _classify(self) -> None:
        findings = self.findings
        classes = [row for row in self._rows if row < findings.class_count]
        individuals = [row for row in self._rows if row >= findings.class_count]
        self.engines = ["saturation"] if self.saturation else []
        if self.core.rules:
            self.engines.append("rules")
        if self.saturation:
            self.saturation.classify(findings, self._rows if self.saturation.has_assertions else classes)
        if not (findings.consistent and self._is_unsettled() and self.task.engine != "saturation"):
            return
        self.engines.append("tableau")
        self._left_to_tableau = findings.open_individuals
        if findings.open_individuals and not self._tableau.build_model(findings.open_individuals):
            findings.consistent = False
            return
        findings.open_individuals = set()
        self._tableau.classify(findings, [row for row in classes if row in findings.unsettled])
        if findings.consistent and self._left_to_tableau:
            self._tableau.realise(findings, [row for row in individuals if row in findings.unsettled])

    def _facts(self, graph: Graph) -> ModelFacts:
        return ModelFacts(self.core, self.forms, graph, self.budget)

    @cached_property
    def _tableau(self) -> "TableauEngine":
        from owl_lite_reasoner.tableau.engine import TableauEngine

        return TableauEngine(
            self.forms, self.saturation.label if self.saturation else lambda _: (), self._grounding, self.budget
        )

    def _is_unsettled(self) -> bool:
        return bool(self.findings.open_individuals) or not self.findings.unsettled.isdisjoint(self._rows)
