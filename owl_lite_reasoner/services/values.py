"""The entailed property values of named individuals.

What saturation derives is entailed. What else one model shows may be, and is put to the engines as a question.
"""

from collections.abc import Collection, Iterator

from owl_lite_reasoner.model.datatypes.values import write_value
from owl_lite_reasoner.normal.findings import Graph
from owl_lite_reasoner.services.run import Run

Assertion = tuple[int, int, int]  # subject, property, value


def object_values(run: Run, properties: Collection[int]) -> list[Assertion]:
    known = set(_object_values(run, run.entailed_graph, properties))
    if run.model_graph is not run.entailed_graph:
        known |= _entailed(run, "ObjectHasValue", set(_object_values(run, run.model_graph, properties)) - known)
    return sorted(known)


def data_values(run: Run, properties: Collection[int]) -> list[Assertion]:
    forms, ranges, wanted = run.forms, run.core.ranges, frozenset(properties)

    def key(assertion: Assertion) -> object:
        return *assertion[:2], ranges[assertion[2]].single or assertion[2]

    def stated(graph: Graph) -> Iterator[Assertion]:
        for node, subjects in _named(run, graph).items():
            for atom in sorted(filter(forms.literals.__contains__, graph.labels[node])):
                for each in run.core.data_supers(forms.data.minimums[atom].property) & wanted:
                    yield from ((subject, each, forms.literals[atom]) for subject in subjects)

    known = {key(assertion): assertion for assertion in stated(run.entailed_graph)}
    modelled = stated(run.model_graph) if run.model_graph is not run.entailed_graph else ()
    possible = {key(each): each for each in (*_chosen_values(run), *modelled) if each[1] in wanted}
    entailed = _entailed(run, "DataHasValue", {possible[each] for each in possible.keys() - known.keys()})
    return sorted([*known.values(), *entailed])


def _named(run: Run, graph: Graph) -> dict[int, list[int]]:
    names = dict(zip(run.forms.named, run.individuals, strict=True))
    return {node: [names[each] for each in nominals if each in names] for node, nominals in graph.individuals.items()}


def _object_values(run: Run, graph: Graph, properties: Collection[int]) -> Iterator[Assertion]:
    paths, named = run.paths(graph), _named(run, graph)
    for property_ in properties:
        for source, target in paths.pairs(run.core.role(property_)):
            yield from ((subject, property_, value) for subject in named[source] for value in named[target])


def _chosen_values(run: Run) -> Iterator[Assertion]:
    """The values that the model could not have chosen otherwise."""
    data, graph, terms = run.forms.data, run.model_graph, run.ontology.terms
    watched = frozenset(run.forms.data_atoms)
    for node, subjects in _named(run, graph).items():
        label = graph.labels[node]
        witnesses = data.witnesses(atoms, label.__contains__) if (atoms := label & watched) else []
        needed = sum(each.number for each in witnesses)
        for _, properties, values in witnesses:
            for value in values.possible() if not values.has_at_least(needed + 1) else ():
                literal = run.core.ranges.literals.get(value) or terms.add("Literal", *write_value(value))
                yield from ((subject, property_, literal) for subject in subjects for property_ in properties)


def _entailed(run: Run, kind: str, candidates: set[Assertion]) -> set[Assertion]:
    if not candidates:
        return set()
    terms = run.ontology.terms
    pairs = sorted({(property_, value) for _, property_, value in candidates})
    names = [terms.fresh("Class", f"value {at}") for at in range(len(pairs))]
    axioms = [terms.add("SubClassOf", terms.add(kind, *pair), name) for pair, name in zip(pairs, names, strict=True)]
    check = run.extended(axioms, names)
    check.solve([])
    return {
        (individual, *pairs[row - 2])
        for at, individual in enumerate(check.individuals)
        for row in check.findings.subsumers.items(check.individual_row(at))
        if row >= 2 and (individual, *pairs[row - 2]) in candidates
    }
