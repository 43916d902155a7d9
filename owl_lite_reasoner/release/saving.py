"""An ontology's own documents with the inferences and the steps that are asked for, ready to be written."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from owl_lite_reasoner.adapters.files.loading import imported_classes
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.rdf.inferred import EQUIVALENT_CLASS, SUB_CLASS, Triple, as_axioms, inferred_triples
from owl_lite_reasoner.adapters.source import Source
from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.diagnosis.explanations import conflict
from owl_lite_reasoner.errors import InconsistentOntologyError, summarise
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import consistency
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, Terms
from owl_lite_reasoner.model.vocabulary import XSD
from owl_lite_reasoner.query.closure import Closure
from owl_lite_reasoner.release.materialize import materialized
from owl_lite_reasoner.release.reduce import redundant
from owl_lite_reasoner.release.relax import relaxed
from owl_lite_reasoner.results import Inferences

_IS_INFERRED = "http://www.geneontology.org/formats/oboInOwl#is_inferred"
_MOST_PAIRED = 50  # equivalent entities


@dataclass(frozen=True)
class Steps:
    materialize: Sequence[int] = ()  # object properties
    relax: bool = False
    reduce: bool = False
    closure: bool = False
    inferred_only: bool = False
    annotate_inferred: bool = False
    exclude_imported: bool = False
    require_coherent: bool = False


@paused_collector()
def prepared(
    task: Task, inferences: Inferences | None, steps: Steps, source: Source | None = None
) -> tuple[WholeDocument, list[Omission]]:
    """With the inferences of a consistent ontology, or with none; and why what was added to them may lack something."""
    ontology, terms = task.ontology, task.ontology.terms
    if inferences and steps.require_coherent:
        _require_coherence(inferences)
    facts, inferred, omissions = _inferred(task, inferences, steps) if inferences else ([], [], [])
    document = WholeDocument(ontology, task.budget, source)
    document.add_facts(facts, steps.inferred_only)
    new = dict.fromkeys(inferred, True)  # whether each was inferred
    own = document.logical_axioms() if steps.relax or steps.reduce else {}
    if steps.relax:
        new = dict.fromkeys(relaxed(terms, own), False) | new
    new = {axiom: is_inferred for axiom, is_inferred in new.items() if axiom not in ontology.stated}
    if steps.reduce:
        if not consistency(task).consistent:
            raise InconsistentOntologyError(conflict(task))
        unannotated = {axiom for axiom, is_annotated in own.items() if not is_annotated}
        going, more = redundant(task, [*ontology.axioms, *new], unannotated.union(new))
        omissions += more
        document.remove(axiom for axiom in going if new.pop(axiom, None) is None)
    marks = [_mark(terms)] if steps.annotate_inferred else []
    document.add((axiom for axiom, is_inferred in new.items() if is_inferred), marks)
    document.add(axiom for axiom, is_inferred in new.items() if not is_inferred)
    return document, list(dict.fromkeys(omissions))


def _require_coherence(inferences: Inferences) -> None:
    if names := sorted(describe(inferences.ontology, each) for each in inferences.classes.unsatisfiable()):
        raise InconsistentOntologyError(f"some classes are unsatisfiable: {', '.join(summarise(names))}")


def _inferred(task: Task, inferences: Inferences, steps: Steps) -> tuple[list[Triple], list[int], list[Omission]]:
    """As triples, which are quicker to write, and as axioms where a later step needs those."""
    terms, omissions = task.ontology.terms, list[Omission]()
    facts: Iterable[Triple] = inferred_triples(inferences, most=_MOST_PAIRED)
    if steps.closure:
        facts = (closure := Closure(task)).whole()
        omissions += closure.omissions
    restrictions: list[int] = []
    if steps.materialize:
        restrictions, more = materialized(task, steps.materialize)
        omissions += more
    if steps.exclude_imported:
        imported = imported_classes(task.ontology, task.budget).union(range(BUILT_IN_COUNT))
        links = (SUB_CLASS, EQUIVALENT_CLASS)
        facts = [(s, p, o) for s, p, o in facts if not (p in links and imported.issuperset((s, o)))]
        restrictions = [each for each in restrictions if not imported.issuperset(_ends(terms, each))]
    triples, axioms = list[Triple](), list[Triple]()
    for fact in facts:
        (axioms if steps.annotate_inferred or (steps.reduce and fact[1] == SUB_CLASS) else triples).append(fact)
    return triples, [*as_axioms(axioms, terms), *restrictions], omissions


def _ends(terms: Terms, restriction: int) -> tuple[int, int]:
    _, sub, sup = terms[restriction]
    return sub, terms[sup][2]


def _mark(terms: Terms) -> int:
    true = terms.add("Literal", "true", XSD + "string", "")
    return terms.add("Annotation", terms.add("AnnotationProperty", _IS_INFERRED), true)
