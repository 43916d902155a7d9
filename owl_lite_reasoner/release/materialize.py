"""Each class's most specific restrictions `property some X`, where X is a named class."""

from collections.abc import Collection, Iterator

from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.model.terms import THING
from owl_lite_reasoner.release.naming import Named


def materialized(task: Task, properties: Collection[int]) -> tuple[list[int], list[Omission]]:
    """Of a consistent ontology. A restriction that a class inherits from a named parent is left to the parent."""
    terms, classes = task.ontology.terms, task.ontology.signature["Class"]
    anything = terms.fresh("Class", "anything")
    fillers = _possible_fillers(task, properties) if len(properties) > 1 else dict.fromkeys(properties, classes)
    restrictions = [terms.add("ObjectSomeValuesFrom", r, each) for r in properties for each in (anything, *fillers[r])]
    named = Named(task.supposing([], [*classes, anything]), task.ontology.axioms, restrictions)
    taxonomy, meaning = named.classes, {name: each for each, name in named.names.items()}
    reflexive = [r for r in properties if named.is_below(anything, terms.add("ObjectSomeValuesFrom", r, anything))]

    def nearest(class_: int) -> Iterator[int]:
        """On a reflexive property, to have a value of one's own class says nothing, and would hide all else."""
        node = taxonomy.node[class_]
        idle = {named.node(terms.add("ObjectSomeValuesFrom", r, class_)) for r in reflexive}
        nodes = reachable(taxonomy.parents[node], lambda each: taxonomy.parents[each] if each in idle else ()) - idle
        if idle:
            nodes = nodes.difference(*(named.above(each) - {each} for each in nodes))
        members = (
            member for each in sorted({node, *nodes} - idle - {taxonomy.top}) for member in taxonomy.members(each)
        )
        return (meaning[each] for each in members if each in meaning and terms[meaning[each]][2] != anything)

    satisfiable = (each for each in classes if taxonomy.node[each] != taxonomy.bottom)
    return [terms.add("SubClassOf", each, parent) for each in satisfiable for parent in nearest(each)], named.omissions


def _possible_fillers(task: Task, properties: Collection[int]) -> dict[int, list[int]]:
    """To name every pair would take too long. A class under `r some X` is under `r some Thing` and `any some X`."""
    terms, classes = task.ontology.terms, task.ontology.signature["Class"]
    subjects = {r: terms.add("ObjectSomeValuesFrom", r, THING) for r in properties}
    if (below := _classes_below(task, Named(task, task.ontology.axioms, subjects.values()), subjects)) is None:
        return dict.fromkeys(properties, classes)
    any_ = terms.fresh("ObjectProperty", "any")
    objects = {each: terms.add("ObjectSomeValuesFrom", any_, each) for each in classes}
    inclusions = [terms.add("SubObjectPropertyOf", r, any_) for r in properties if below[r]]
    named = Named(task, [*task.ontology.axioms, *inclusions], objects.values())
    if _misses_more(task, named):
        return {r: classes if below[r] else [] for r in properties}
    fillers, nodes = {}, {each: named.node(some) for each, some in objects.items()}
    for r in task.budget.polled(properties):
        above = named.classes.ancestors(map(named.node, below[r]))
        fillers[r] = [each for each, node in nodes.items() if node in above]
    return fillers


def _classes_below(task: Task, named: Named, expressions: dict[int, int]) -> dict[int, set[int]] | None:
    """The satisfiable ones, if all are known."""
    taxonomy, classes = named.classes, set(task.ontology.signature["Class"])
    if _misses_more(task, named):
        return None
    classes.difference_update(taxonomy.members(taxonomy.bottom))
    nodes = {key: reachable([named.node(each)], taxonomy.below) for key, each in expressions.items()}
    return {key: classes.intersection(taxonomy.named(each)) for key, each in nodes.items()}


def _misses_more(task: Task, named: Named) -> bool:
    return not set(named.omissions).issubset(classified(task).omissions)
