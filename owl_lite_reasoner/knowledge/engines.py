"""The engines at work on one schema: saturation first, the tableau for what is left. Nothing is done twice."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.audit import audited_atoms
from owl_lite_reasoner.el.engine import SaturationEngine
from owl_lite_reasoner.knowledge.schema import Schema
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.normal.facts import Assertion, ModelFacts
from owl_lite_reasoner.normal.findings import NOTHING_ROW, THING_ROW, Findings, Graph

if TYPE_CHECKING:
    from owl_lite_reasoner.tableau.engine import TableauEngine

FEW_INDIVIDUALS = 100
_MOST_BLAMED = 3
ENGINES = ("saturation", "tableau")


class Engines:
    def __init__(self, schema: Schema, only: str | None, budget: Budget) -> None:
        """`only` forces one of the ENGINES."""
        self.schema, self._only, self._budget = schema, only, budget
        self.findings = Findings(schema.forms, schema.synonyms)
        self.saturation = None
        if only != "tableau":
            self.saturation = SaturationEngine(
                schema.forms, schema.grounding, self._saturates_assertions(), only == "saturation", budget
            )
        self.used_tableau = False
        self._asked: set[int] = set()
        self._has_model = False  # whether the tableau keeps one for the individuals that saturation left open

    def settle(self, rows: Iterable[int]) -> None:
        """Decide consistency, and complete the rows."""
        findings, is_first = self.findings, not self._asked
        new = [row for row in dict.fromkeys([THING_ROW, *rows]) if row not in self._asked]
        if not (new and findings.consistent):
            return
        self._asked.update(new)
        classes = [row for row in new if row < findings.class_count]
        if self.saturation and is_first:
            self.saturation.begin(findings, classes)
        elif self.saturation and classes:
            self.saturation.classify(findings, classes)
        unsettled = [row for row in new if row in findings.unsettled]
        if findings.consistent and self._only != "saturation" and (unsettled or findings.open_individuals):
            self._search(unsettled)

    def has_classified(self) -> bool:
        return self._asked.issuperset(range(NOTHING_ROW + 1, self.findings.class_count))

    def names(self) -> tuple[str, ...]:
        used = {"saturation": self.saturation, "rules": self.schema.core.rules, "tableau": self.used_tableau}
        return tuple(name for name, is_used in used.items() if is_used)

    def partly_used(self) -> dict[int, str]:
        """The axioms for which the rows asked for may lack something, each with the reason."""
        findings, reasons = self.findings, self.schema.partly_used(self.used_tableau)
        if findings.open_individuals or not findings.unsettled.isdisjoint(self._asked):
            reasons |= dict.fromkeys(findings.culprits, Cause.SATURATION_ONLY.reason())
        return reasons

    def costly(self) -> list[int]:
        """The few axioms that have caused most of the search."""
        efforts = self.tableau.efforts() if self.used_tableau else Counter()
        most = max(efforts.values(), default=0)
        return [axiom for axiom, effort in efforts.most_common(_MOST_BLAMED) if 5 * effort >= most]

    def suspects(self) -> list[int]:
        """After a contradiction, the nominals that it was found at."""
        if self.used_tableau:
            return self.tableau.suspects()
        return self.saturation.suspects() if self.saturation else []

    @cached_property
    def entailed(self) -> ModelFacts:
        graph = self.saturation.graph() if self.saturation else Graph()
        if self._has_model:
            graph.update(self.tableau.entailed())
        return ModelFacts(self.schema.core, self.schema.forms, graph, self._budget)

    @cached_property
    def modelled(self) -> ModelFacts:
        """All that is entailed of the individuals, and perhaps more."""
        if not self._has_model:
            return self.entailed
        graph = self.saturation.graph() if self.saturation else Graph()
        graph.update(self.tableau.modelled())
        return ModelFacts(self.schema.core, self.schema.forms, graph, self._budget)

    def can_test(self, assertion: Assertion) -> bool:
        """Whether the kept model can settle a value by itself. A chain leaves no edge that could be denied."""
        subject, property_, value = assertion
        forms = self.schema.forms
        if self.schema.core.role(property_) in forms.roles.complex:
            return False
        return forms.nominals[subject] in self._population and forms.nominals[value] in self._population

    def has_value(self, assertion: Assertion) -> bool:
        subject, property_, value = assertion
        nominals = self.schema.forms.nominals
        return self.tableau.is_linked(nominals[subject], self.schema.core.role(property_), nominals[value])

    @cached_property
    def _population(self) -> set[int]:
        return set(self.tableau.population)

    def is_sure_of(self, properties: Iterable[int]) -> bool:
        """Whether `entailed` has all values of some object properties. A chain may also lead through unnamed elements."""
        if not self._has_model:
            return True
        roles = map(self.schema.core.role, properties)
        return self.schema.forms.roles.complex.isdisjoint(roles) and not self.tableau.has_guessed_links()

    @cached_property
    def tableau(self) -> "TableauEngine":
        from owl_lite_reasoner.tableau.engine import TableauEngine

        known = self.saturation.label if self.saturation else lambda _: ()
        tableau = TableauEngine(self.schema.forms, known, self.schema.grounding, self._budget)
        self.used_tableau = True
        return tableau

    def _search(self, rows: list[int]) -> None:
        findings = self.findings
        if findings.open_individuals:
            self._has_model = findings.consistent = self.tableau.build_model(findings.open_individuals)
            findings.open_individuals = set()
        classes = [row for row in rows if row < findings.class_count]
        individuals = [row for row in rows if row >= findings.class_count]
        if findings.consistent and classes:
            self.tableau.classify(findings, classes)
        if findings.consistent and individuals and self._has_model:
            self.tableau.realise(findings, individuals)

    def _saturates_assertions(self) -> bool:
        """Many individuals go straight to the tableau, unless saturation is sure to settle them or is needed."""
        forms = self.schema.forms
        is_plain = not (audited_atoms(forms) or forms.data_atoms or forms.disjoint_roles)
        is_few = len(forms.nominal_atoms) <= max(FEW_INDIVIDUALS, len(forms.classes))
        return is_plain or is_few or bool(forms.chains) or self._only == "saturation"
