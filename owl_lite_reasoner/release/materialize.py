"""Each class's most specific restrictions `property some X`, where X is a named class."""

from collections.abc import Collection, Iterator

from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.release.naming import Named


def materialized(task: Task, properties: Collection[int]) -> tuple[list[int], list[Omission]]:
    """Of a consistent ontology. A restriction that a class inherits from a named parent is left to the parent."""
    terms, classes = task.ontology.terms, task.ontology.signature["Class"]
    anything = terms.fresh("Class", "anything")
    restrictions = [terms.add("ObjectSomeValuesFrom", r, filler) for r in properties for filler in (anything, *classes)]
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
