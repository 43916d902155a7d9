"""Why an ontology is inconsistent."""

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import summarise
from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.services import limits
from owl_lite_reasoner.services.run import Run, Task

_SECONDS = 10


def conflict(task: Task) -> str:
    """A message that names some axioms that cannot all hold, none of them needless, and their individuals."""
    ontology = task.ontology
    axioms = list(ontology.axioms)
    budget = Budget(min(_SECONDS, task.budget.remaining()))

    def is_inconsistent(subset: list[int]) -> bool:
        part = ontology.with_axioms(subset).moved_to(Terms())
        run = Run(Task(part, budget, task.engine), [], [])
        run.solve([], realise=False)
        return not run.findings.consistent

    at, width = 0, len(axioms)
    try:
        # Drop runs of axioms, halving their length whenever one turns out to hold an axiom that is needed.
        while at < len(axioms):
            width = max(1, min(width, (len(axioms) - at) // 2))
            if is_inconsistent(rest := axioms[:at] + axioms[at + width :]):
                axioms = rest
            elif width > 1:
                width //= 2
            else:
                at, width = at + 1, len(axioms)
    except TimeoutError:
        return "the ontology is inconsistent; finding the axioms at fault took too long"
    terms = ontology.terms
    names = [short_name(terms.iri(each)) for each in terms.subterms(axioms) if terms[each][0] == "NamedIndividual"]
    about = f" (about {', '.join(summarise(names))})" if names else ""
    lines = [limits.describe(ontology, axiom) for axiom in axioms]
    return "\n  ".join([f"the ontology is inconsistent, as these axioms{about} cannot all hold:", *lines])
