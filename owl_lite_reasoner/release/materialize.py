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
    any_ = terms.fresh("ObjectProperty", "any")
    subjects = {r: terms.add("ObjectSomeValuesFrom", r, THING) for r in properties}
    objects = {each: terms.add("ObjectSomeValuesFrom", any_, each) for each in classes}
    axioms = [*task.ontology.axioms, *(terms.add("SubObjectPropertyOf", r, any_) for r in properties)]
    named = Named(task, axioms, [*subjects.values(), *objects.values()])
    if not set(named.omissions).issubset(classified(task).omissions):
        return dict.fromkeys(properties, classes)
    taxonomy, nodes = named.classes, {each: named.node(some) for each, some in objects.items()}
    satisfiable = set(map(named.node, classes)) - {taxonomy.bottom}
    fillers = {}
    for r in task.budget.polled(properties):
        below = reachable([named.node(subjects[r])], lambda node: taxonomy.children.get(node, ()))
        above = taxonomy.ancestors(below & satisfiable)
        fillers[r] = [each for each, node in nodes.items() if node in above]
    return fillers
