"""One pass of the engines over an ontology and some extra axioms."""

from collections.abc import Iterable
from functools import cached_property

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.engine import SaturationEngine
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.findings import Findings, Graph
from owl_lite_reasoner.normal.normaliser import normalise
from owl_lite_reasoner.services import limits


class Run:
    """Looks for the given classes among the subsumers of classes and individuals."""

    def __init__(self, ontology: Ontology, axioms: Iterable[int], classes: Iterable[int], budget: Budget) -> None:
        self.ontology, self.budget = ontology, budget
        self.classes = [THING, NOTHING, *classes]
        self.individuals = ontology.signature["NamedIndividual"]
        self._axioms = [*ontology.axioms, *axioms]
        self.core = Core(ontology.terms, self._axioms, budget)
        self.forms = normalise(self.core, self.classes, self.individuals, budget)
        self.findings = Findings(self.forms, self.classes)
        self.engines = ["saturation"]
        self._saturation = SaturationEngine(self.forms, budget)
        self._rows: list[int] = []

    def solve(self, class_rows: Iterable[int]) -> None:
        """Decide consistency, and find the subsumers of the individuals and of the classes in some rows."""
        self._rows = [0, *class_rows, *range(len(self.classes), len(self.findings.roots))]
        self._saturation.classify(self.findings, self._rows)

    def individual_row(self, at: int) -> int:
        return len(self.classes) + at

    @cached_property
    def entailed_graph(self) -> Graph:
        return self._saturation.graph()

    @property
    def model_graph(self) -> Graph:
        return self.entailed_graph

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
        findings = self.findings
        reasons = limits.beyond_all_engines(self.core, self.forms, self._axioms)
        if findings.open_individuals or not findings.unsettled.isdisjoint(self._rows):
            reasons |= dict.fromkeys(findings.culprits, "saturation cannot split cases or count")
        return [*self.ontology.omissions, *limits.as_omissions(self.ontology, reasons)]
