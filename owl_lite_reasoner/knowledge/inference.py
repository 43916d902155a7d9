"""Everything at once: hierarchies, types, equalities and values."""

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.diagnosis.explanations import conflict
from owl_lite_reasoner.knowledge import values
from owl_lite_reasoner.knowledge.run import Run, Task
from owl_lite_reasoner.knowledge.taxonomy import Reduction
from owl_lite_reasoner.model import terms as built_in
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.results import Inferences, Taxonomy, Wanted


def infer(task: Task, wanted: Wanted) -> Inferences:
    """On a time-out, the result says so and holds what was known by then."""
    return infer_with_run(task, wanted)[0]


@paused_collector()
def infer_with_run(task: Task, wanted: Wanted) -> tuple[Inferences, Run | None]:
    ontology, signature = task.ontology, task.ontology.signature
    nothing_known = Taxonomy(THING, NOTHING, {THING: THING, NOTHING: NOTHING}, {}, {THING: ()})
    result = Inferences(ontology, True, nothing_known, omissions=ontology.omissions, warnings=list(ontology.warnings))
    probes = _PropertyProbes(ontology, wanted.properties)
    classes, axioms = ontology.signature["Class"], probes.axioms
    name = ontology.terms.fresh("Class", "expression")
    if wanted.expression is not None:
        classes, axioms = [*classes, name], [*axioms, ontology.terms.add("EquivalentClasses", name, wanted.expression)]
    run = None
    try:
        run = Run(task, axioms, [*classes, *probes.classes])
        run.solve(range(2, len(run.classes)))
        if run.findings.consistent:
            result.object_values = (
                values.object_values(run, signature["ObjectProperty"]) if wanted.object_values else None
            )
            result.data_values = values.data_values(run, signature["DataProperty"]) if wanted.data_values else None
    except TimeoutError:
        result.timed_out = True
    if run is None:
        return result, run
    result.engines, result.consistent = tuple(run.engines), run.findings.consistent
    result.warnings += run.warnings()
    if not result.consistent:
        result.omissions, result.conflict = [], conflict(task)  # more axioms could not make it consistent
        return result, run

    result.omissions = run.omissions() if not result.timed_out else result.omissions
    subsumers, first_probe = run.findings.subsumers, len(classes) + 2
    entities = [wanted.expression or each if each == name else each for each in run.classes[:first_probe]]
    reduction = Reduction(subsumers, dict(enumerate(entities)))
    result.classes = reduction.taxonomy()
    result.types = {each: reduction.direct(run.individual_row(at)) for at, each in enumerate(run.individuals)}
    result.same = run.equal_individuals()
    if wanted.properties:
        result.object_properties, result.data_properties = (
            Reduction(subsumers, rows).taxonomy() for rows in probes.rows(first_probe)
        )
    return result, run


def placing(task: Task, class_: int) -> Wanted:
    """What to ask for in order to find a class expression in the hierarchy."""
    return Wanted() if task.ontology.terms[class_][0] == "Class" else Wanted(expression=class_)


class _PropertyProbes:
    """r ⊑ s exactly if ∃r.F ⊑ ∃s.F for a fresh, non-empty F. So properties are classified as classes."""

    def __init__(self, ontology: Ontology, wanted: bool) -> None:
        terms = ontology.terms
        self._objects, self._data = (ontology.signature[kind] * wanted for kind in ("ObjectProperty", "DataProperty"))
        class_, datatype = terms.fresh("Class", "filler"), terms.fresh("Datatype", "filler")
        restrictions = [terms.add("ObjectSomeValuesFrom", each, class_) for each in self._objects]
        restrictions += [terms.add("DataSomeValuesFrom", each, datatype) for each in self._data]
        self.classes = [terms.fresh("Class", f"property {at}") for at in range(len(restrictions))]
        self.axioms = [terms.add("EquivalentClasses", *pair) for pair in zip(self.classes, restrictions, strict=True)]
        if self._objects:
            self.axioms.append(terms.add("ClassAssertion", class_, terms.fresh("AnonymousIndividual", "filler")))

    def rows(self, first: int) -> tuple[dict[int, int], dict[int, int]]:
        objects = {0: built_in.TOP_OBJECT_PROPERTY, 1: built_in.BOTTOM_OBJECT_PROPERTY}
        data = {0: built_in.TOP_DATA_PROPERTY, 1: built_in.BOTTOM_DATA_PROPERTY}
        return objects | dict(enumerate(self._objects, first)), data | dict(
            enumerate(self._data, first + len(self._objects))
        )
