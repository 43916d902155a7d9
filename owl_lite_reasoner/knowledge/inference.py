"""The stages that users see, put together: hierarchies, types, equalities and values."""

from contextlib import suppress
from dataclasses import replace

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge import values
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task, stage
from owl_lite_reasoner.knowledge.properties import hierarchies
from owl_lite_reasoner.knowledge.taxonomy import Reduction
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.results import Inferences, Taxonomy, Wanted


@paused_collector()
def infer(task: Task, wanted: Wanted) -> Inferences:
    """On a time-out, the result says so and holds what was known by then."""
    result = None
    with suppress(TimeoutError):
        result = replace(classified(task) if wanted.expression is None else _placed(task, wanted.expression))
        if result.consistent:
            _add_wanted(task, wanted, result)
        return result
    return replace(result or _found(task.base), timed_out=True)


def is_settled(task: Task) -> bool:
    """Whether the ontology is consistent, and its classification has used in full all the axioms that could be read."""
    found = classified(task)
    return found.consistent and found.omissions == task.ontology.omissions


def consistency(task: Task) -> Inferences:
    """Inferences that may say no more than whether the ontology is consistent, and why that is in doubt."""
    task.base.catch_up(task.budget)
    return classified(task) if task.base.has(classified) else checked(task)


@stage
def checked(task: Task) -> Inferences:
    base = task.base
    is_consistent = base.is_consistent(task.budget)
    omissions = base.omissions() if is_consistent else []
    return replace(
        _nothing_known(base.ontology), consistent=is_consistent, omissions=omissions, warnings=base.warnings()
    )


@stage
def classified(task: Task) -> Inferences:
    """The class hierarchy, and the types and equalities of the individuals."""
    return _completed(task, {})


@stage
def all_object_values(task: Task) -> values.Values:
    return values.object_values(task, task.ontology.signature["ObjectProperty"])


@stage
def inverted_values(task: Task) -> list[tuple[int, int, int]]:
    """Those of the object properties as value, property and subject, sorted."""
    return sorted((value, property_, subject) for subject, property_, value in all_object_values(task).assertions)


@stage
def all_data_values(task: Task) -> values.Values:
    return values.data_values(task, task.ontology.signature["DataProperty"])


@stage
def members_by_class(task: Task) -> dict[int, list[int]]:
    """The individuals of each class that has any. It needs no hierarchy."""
    task.base.realise(task.budget)
    members = {THING: task.ontology.signature["NamedIndividual"]}
    for individual, class_ in task.base.memberships():
        if class_ != THING:
            members.setdefault(class_, []).append(individual)
    return members


@stage
def _placed(task: Task, expression: int) -> Inferences:
    terms = task.ontology.terms
    name = terms.fresh("Class", "expression")
    definition = terms.add("EquivalentClasses", name, expression)
    extended = task.supposing([definition], [*task.ontology.signature["Class"], name])
    return replace(_completed(extended, {name: expression}), ontology=task.ontology)


def _add_wanted(task: Task, wanted: Wanted, result: Inferences) -> None:
    def add(omissions: list[Omission]) -> None:
        result.omissions = list(dict.fromkeys([*result.omissions, *omissions]))

    if wanted.properties:
        found = hierarchies(task)
        result.object_properties, result.data_properties = found.objects, found.data
        add(found.omissions)
        result.engines = tuple(dict.fromkeys([*result.engines, *found.engines]))
    if wanted.object_values:
        result.object_values, omissions = all_object_values(task)
        add(omissions)
    if wanted.data_values:
        result.data_values, omissions = all_data_values(task)
        add(omissions)


def _completed(task: Task, aliases: dict[int, int]) -> Inferences:
    base = task.base
    if not (base.classify(task.budget) and base.realise(task.budget)):
        return _found(base)  # with no omissions, as more axioms could not make it consistent
    return replace(_found(base, aliases), omissions=base.omissions())


def _found(base: KnowledgeBase, aliases: dict[int, int] | None = None) -> Inferences:
    """What the engines have found so far, with some classes under another name."""
    if base.engines is None:
        return _nothing_known(base.ontology)
    findings = base.engines.findings
    result = replace(_nothing_known(base.ontology), warnings=base.warnings(), engines=base.engine_names())
    if not findings.consistent:
        return replace(result, consistent=False, omissions=[])
    classes = dict(enumerate(findings.entities[: findings.class_count]))
    classes |= {findings.rows[class_]: alias for class_, alias in (aliases or {}).items()}
    reduction = Reduction(findings.subsumers, classes)
    individuals = enumerate(findings.entities[findings.class_count :], findings.class_count)
    result.classes = reduction.taxonomy()
    result.classes.add_synonyms(findings.synonyms)
    result.types = {individual: reduction.direct(row) for row, individual in individuals}
    result.same = base.equal_individuals()
    return result


def _nothing_known(ontology: Ontology) -> Inferences:
    classes = Taxonomy(THING, NOTHING, {THING: THING, NOTHING: NOTHING}, {}, {THING: ()})
    return Inferences(ontology, True, classes, omissions=ontology.omissions, warnings=list(ontology.warnings))
