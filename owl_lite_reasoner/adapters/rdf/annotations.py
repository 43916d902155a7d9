"""The part of the mapping from RDF that reasoning skips: annotations, for writing a document in another syntax."""

from collections import defaultdict

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.expressions import Expressions
from owl_lite_reasoner.adapters.rdf.graph import Graph, Node
from owl_lite_reasoner.adapters.rdf.sorts import ANNOTATION, Sorts
from owl_lite_reasoner.model.graphs import post_order
from owl_lite_reasoner.model.terms import Terms

Triple = tuple[int, int, Node]
_PROPERTY_AXIOMS = {
    "rdfs:subPropertyOf": ("SubAnnotationPropertyOf", "AnnotationProperty"),
    "rdfs:domain": ("AnnotationPropertyDomain", "IRI"),
    "rdfs:range": ("AnnotationPropertyRange", "IRI"),
}


def decode_annotations(
    graph: Graph, sorts: Sorts, read: Expressions, terms: Terms, axioms: dict[Triple, list[int]]
) -> tuple[list[int], list[int]]:
    """Given what each triple decoded to, the annotations of the ontology, and all axioms with theirs."""
    axioms = dict(axioms)
    for kind, nodes in sorts.declared.items():
        type_ = graph.node(spellings.DECLARATIONS[kind])
        axioms |= {
            (n, graph.node("rdf:type"), type_): [terms.add("Declaration", read.entity(kind, n))] for n in nodes if n > 0
        }
    triple: Triple
    for name, (kind, leaf) in _PROPERTY_AXIOMS.items():
        for subject, object_ in graph.links(name):
            if subject > 0 < object_ and not axioms.get(triple := (subject, graph.node(name), object_)):
                axioms[triple] = [
                    terms.add(kind, read.entity("AnnotationProperty", subject), read.entity(leaf, object_))
                ]

    def value(node: Node) -> int:
        return (
            read.literal(node)
            if isinstance(node, tuple)
            else read.entity("IRI", node)
            if node > 0
            else read.individual(node)
        )

    about: defaultdict[int, list[Triple]] = defaultdict(list)
    for predicate in graph.predicates():
        if predicate > 0 and (ANNOTATION in sorts.of(predicate) or predicate not in graph.asked):
            triples = ((subject, predicate, object_) for subject, object_ in graph.pairs_by(predicate))
            for triple in dict.fromkeys(each for each in triples if not axioms.get(each)):
                about[triple[0]].append(triple)
    # The nodes that stand for a triple: its reifications, or the axiom's own node.
    source, property_, target = (graph.column("owl:annotated" + part) for part in ("Source", "Property", "Target"))
    carriers: defaultdict[object, list[int]] = defaultdict(list)
    for node in source.keys() & property_.keys() & target.keys():
        carriers[source[node], property_[node], target[node]].append(node)
    for triple, decoded in axioms.items():
        if (
            triple[0] < 0
            and decoded
            and terms[decoded[0]][0] != "ClassAssertion"
            and triple[1] == graph.node("rdf:type")
        ):
            carriers[triple].append(triple[0])

    headers = graph.typed("owl:Ontology")
    annotated = [*headers, *(node for nodes in carriers.values() for node in nodes)]
    annotations: dict[int, list[int]] = {}
    for node in post_order(
        annotated, lambda each: (inner for triple in about[each] for inner in carriers.get(triple, ()))
    ):
        annotations[node] = [
            terms.add(
                "Annotation",
                read.entity("AnnotationProperty", p),
                value(o),
                *(a for n in carriers.get((s, p, o), ()) for a in annotations.get(n, ())),
            )
            for s, p, o in about[node]
        ]
    for node in about.keys() - annotations.keys():
        for s, p, o in about[node]:
            axioms[s, p, o] = [
                terms.add("AnnotationAssertion", read.entity("AnnotationProperty", p), value(s), value(o))
            ]
    noted = [
        terms.add("Annotated", axiom, *annotations[node])
        for triple, decoded in axioms.items()
        for axiom in decoded
        for node in carriers.get(triple, ())
        if annotations[node]
    ]
    covered = {terms[each][1] for each in noted}
    plain = [axiom for decoded in axioms.values() for axiom in decoded if axiom not in covered]
    return [each for node in headers for each in annotations[node]], list(dict.fromkeys(plain + noted))
