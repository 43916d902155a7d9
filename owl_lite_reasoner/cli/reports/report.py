"""What every format shows."""

from dataclasses import dataclass

from owl_lite_reasoner.diagnosis.checking import Finding, SharedCause
from owl_lite_reasoner.errors import summarise
from owl_lite_reasoner.results import Inferences

HEADINGS = {
    "inconsistency": "Inconsistency",
    "violation": "Rows that violate the ontology",
    "unsatisfiable": "Unsatisfiable classes, root causes only",
    "empty-property": "Empty properties",
    "equivalence": "Inferred equivalences",
    "asserted-equivalence": "Asserted equivalences",
    "not-dl": "Breaches of OWL 2 DL",
    "not-used": "Axioms not fully used",
}


@dataclass
class Report:
    name: str
    inferences: Inferences
    findings: list[Finding]
    failing: set[str]  # the kinds of finding that fail the check
    shared: list[SharedCause]

    @property
    def failed(self) -> bool:
        return any(finding.kind in self.failing for finding in self.findings)

    @property
    def consistent(self) -> bool:
        return self.inferences.consistent and all(finding.kind != "violation" for finding in self.findings)

    @property
    def unsatisfiable(self) -> list[str]:
        classes = self.inferences.classes
        return sorted(map(self.inferences.ontology.terms.iri, classes.unsatisfiable()))

    @property
    def verdict(self) -> str:
        count, is_complete = len(self.unsatisfiable), self.inferences.complete
        state = "consistent" if is_complete else "no inconsistency found"
        summary = f"{state}, {count:,} unsatisfiable class{'es' * (count != 1)}" if self.consistent else "inconsistent"
        return f"{'Failed' if self.failed else 'Passed' if is_complete else 'Incomplete'}: {summary}"

    def sections(self) -> dict[str, list[Finding]]:
        by_kind = {kind: [finding for finding in self.findings if finding.kind == kind] for kind in HEADINGS}
        return {kind: findings for kind, findings in by_kind.items() if findings}


def sharing(report: Report, cause: SharedCause) -> str:
    """A sentence that leads up to the axioms."""
    count, total = len(cause.findings), len(report.sections()["unsatisfiable"])
    subject = "This axiom is" if len(cause.axioms) == 1 else f"These {len(cause.axioms):,} axioms are"
    if count == total:
        return f"{subject} in the explanations of {'both' if total == 2 else f'all {total:,}'} root causes:"
    return f"{subject} in the explanations of {count:,} of the {total:,} root causes:"


def inheritance(finding: Finding) -> str:
    """A sentence about the classes that merely inherit the fault, if there are any."""
    count = len(finding.inheritors)
    phrase = f"{count:,} more classes inherit" if count > 1 else "1 more class inherits"
    return f"{phrase} the fault: {', '.join(summarise(finding.inheritors))}" if count else ""
