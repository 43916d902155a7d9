"""One pass of the engines over an ontology and some extra axioms: saturation first, the tableau for what is left."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.engine import SaturationEngine
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.facts import ModelFacts
from owl_lite_reasoner.normal.findings import Findings, Graph
from owl_lite_reasoner.normal.normaliser import normalise
from owl_lite_reasoner.services import limits

if TYPE_CHECKING:
    from owl_lite_reasoner.services.rules import RuleLoop
    from owl_lite_reasoner.tableau.engine import TableauEngine

ENGINES = ("saturation", "tableau")
_TABLEAU_NODES = 1 << 32  # above those of saturation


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
        self._rules: RuleLoop | None = None
        self._rows: list[int] = []
        self._prepare()

    def solve(self, class_rows: Iterable[int], realise: bool = True) -> None:
        """Decide consistency, and find the subsumers of the classes in some rows."""
        self._rows = [0, *class_rows, *(range(len(self.classes), len(self.findings.roots)) if realise else ())]
        while True:
            if self._rules and self.saturation and self.saturation.is_consistent():
                self._rules.derive(self.entailed)
            if not (new := self._rules and self._rules.take()):
                self._classify()
                if not (self.findings.consistent and (new := self._rules and self._rules.take())):
                    return
            self._axioms += new
            self._prepare()

    def extended(self, axioms: Iterable[int], classes: Iterable[int]) -> "Run":
        """A new run with these axioms too, for other classes."""
        named = len(self.ontology.signature["NamedIndividual"])
        return Run(self.task, [*self._axioms[len(self.ontology.axioms) :], *axioms], classes, self.individuals[named:])

    def individual_row(self, at: int) -> int:
        return len(self.classes) + at

    @cached_property
    def entailed(self) -> ModelFacts:
        return self._facts(self.saturation.graph() if self.saturation else Graph())

    @cached_property
    def modelled(self) -> ModelFacts:
        """All that is entailed of the individuals, and perhaps more."""
        if not self._left_to_tableau:
            return self.entailed
        graph = Graph()
        for part in (self.entailed.graph, *self._tableau.graphs(self._left_to_tableau, _TABLEAU_NODES)):
            graph.update(part)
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
        reasons |= self._rules.program.skipped if self._rules else {}
        if self._is_unsettled():
            reasons |= dict.fromkeys(self.findings.culprits, "saturation cannot split cases or count")
        return [*self.ontology.omissions, *limits.as_omissions(self.ontology, reasons)]

    def _prepare(self) -> None:
        self.core = Core(self.ontology.terms, self._axioms, self.budget)
        if self.core.rules and not self._rules:
            from owl_lite_reasoner.services.rules import RuleLoop

            self._rules = RuleLoop(self.core, len(self._axioms), len(self.individuals), self.budget)
            self._axioms += self._rules.program.definitions
            self.core = Core(self.ontology.terms, self._axioms, self.budget)
        self.core.define_built_in_properties()
        watched = self._rules.program.classes() if self._rules else []
        self.forms = normalise(self.core, [*self.classes, *watched], self.individuals, self.budget)
        self.findings = Findings(self.forms, len(self.classes), self._check_rules if self._rules else None)
        self.saturation = None if self.task.engine == "tableau" else SaturationEngine(self.forms, self.budget)
        self._left_to_tableau: set[int] = set()
        for cached in ("entailed", "modelled", "_tableau"):
            vars(self).pop(cached, None)

    def _classify(self) -> None:
        findings = self.findings
        self.engines = ["saturation"] * bool(self.saturation) + ["rules"] * bool(self._rules)
        if self.saturation:
            self.saturation.classify(findings, self._rows)
        if findings.consistent and self._is_unsettled() and self.task.engine != "saturation":
            self.engines.append("tableau")
            self._left_to_tableau = findings.open_individuals
            self._tableau.classify(findings, self._rows)

    def _check_rules(self, graph: Graph) -> None:
        assert self._rules is not None
        self._rules.check(self._facts(graph))

    def _facts(self, graph: Graph) -> ModelFacts:
        return ModelFacts(self.core, self.forms, graph, self.budget)

    @cached_property
    def _tableau(self) -> "TableauEngine":
        from owl_lite_reasoner.tableau.engine import TableauEngine

        return TableauEngine(self.forms, self.saturation.label if self.saturation else lambda _: (), self.budget)

    def _is_unsettled(self) -> bool:
        return bool(self.findings.open_individuals) or not self.findings.unsettled.isdisjoint(self._rows)
