"""The completion rules of EL++ applied blindly to a fixed point, on the axioms as written. It shares no engine code."""

from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.model.terms import NOTHING, THING


class Completion:
    """One model: the individuals, one instance of `goal`, and a node for each role and filler that they need."""

    def __init__(self, ontology, goal):
        self.terms, self.axioms = ontology.terms, [ontology.terms[axiom] for axiom in ontology.axioms]
        self.facts = {(("individual", each), self.nominal(each)) for each in ontology.signature["NamedIndividual"]}
        self.facts.add((("goal",), goal))
        self.edges, self.loops = set(), set()
        while True:
            size = len(self.facts), len(self.edges), len(self.loops)
            self.step()
            if size == (len(self.facts), len(self.edges), len(self.loops)):
                break

    def nominal(self, individual):
        return self.terms.add("ObjectOneOf", individual)

    def holds(self, node, class_):
        match self.terms[class_]:
            case ("ObjectIntersectionOf", *operands):
                return all(self.holds(node, each) for each in operands)
            case ("ObjectSomeValuesFrom", role, filler):
                return any(self.holds(b, filler) for a, r, b in self.edges if (a, r) == (node, role))
            case ("ObjectHasValue", role, individual):
                return (node, role, ("individual", individual)) in self.edges
            case ("ObjectHasSelf", role):
                return (node, role) in self.loops
        return class_ == THING or (node, class_) in self.facts

    def step(self):
        facts, edges = self.facts, self.edges
        for node, class_ in list(facts):
            match self.terms[class_]:
                case ("ObjectIntersectionOf", *operands):
                    facts.update((node, each) for each in operands)
                case ("ObjectSomeValuesFrom", role, filler):
                    edges.add((node, role, ("some", role, filler)))
                    facts.add((("some", role, filler), filler))
                case ("ObjectHasValue", role, individual):
                    edges.add((node, role, ("individual", individual)))
                case ("ObjectHasSelf", role):
                    self.loops.add((node, role))
                case ("ObjectOneOf", individual):
                    self.equate(node, ("individual", individual))
        edges.update((node, role, node) for node, role in self.loops)
        self.loops.update((a, role) for a, role, b in edges if a == b and a[0] == "individual")
        for axiom in self.axioms:
            self.apply(axiom, {node for node, _ in facts})

    def equate(self, x, y):
        for one, other in [(x, y), (y, x)]:
            self.facts.update([(other, class_) for node, class_ in self.facts if node == one])
            self.loops.update([(other, role) for node, role in self.loops if node == one])
            self.edges.update([(other, role, b) for a, role, b in self.edges if a == one])
            self.edges.update([(a, role, other) for a, role, b in self.edges if b == one])

    def apply(self, axiom, nodes):
        facts, edges = self.facts, self.edges
        match axiom:
            case ("SubClassOf", sub, sup):
                facts.update((node, sup) for node in nodes if self.holds(node, sub))
            case ("EquivalentClasses", *classes):
                facts.update((node, b) for node in nodes for a in classes if self.holds(node, a) for b in classes)
            case ("DisjointClasses", *classes):
                facts.update((node, NOTHING) for node in nodes if sum(self.holds(node, each) for each in classes) > 1)
            case ("DifferentIndividuals", *individuals):
                self.apply(("DisjointClasses", *map(self.nominal, individuals)), nodes)
            case ("SameIndividual", a, b):
                facts.add((("individual", a), self.nominal(b)))
            case ("ClassAssertion", class_, individual):
                facts.add((("individual", individual), class_))
            case ("ObjectPropertyAssertion", role, a, b):
                edges.add((("individual", a), role, ("individual", b)))
            case ("NegativeObjectPropertyAssertion", role, a, b) if (
                ("individual", a),
                role,
                ("individual", b),
            ) in edges:
                facts.add((("individual", a), NOTHING))
            case ("ObjectPropertyDomain", role, class_):
                facts.update((a, class_) for a, r, _ in edges if r == role)
            case ("ObjectPropertyRange", role, class_):
                facts.update((b, class_) for _, r, b in edges if r == role)
            case ("ReflexiveObjectProperty", role):
                self.loops.update((node, role) for node in nodes)
            case ("SubObjectPropertyOf", sub, sup):
                chain = self.terms[sub][1:] if self.terms[sub][0] == "ObjectPropertyChain" else [sub]
                pairs = {(node, node) for node in nodes}
                for role in chain:
                    pairs = {(a, c) for a, b in pairs for x, r, c in edges if (x, r) == (b, role)}
                edges.update((a, sup, b) for a, b in pairs)
                self.loops.update([(node, sup) for node in nodes if all((node, role) in self.loops for role in chain)])

    def subsumers(self, node, classes):
        if any(class_ == NOTHING for _, class_ in self.facts):
            return {"Nothing"}
        return {short_name(self.terms.iri(each)) for each in [THING, *classes] if self.holds(node, each)}


def closure(ontology):
    """As `support.closure`."""
    classes, iri = ontology.signature["Class"], ontology.terms.iri
    result = {
        short_name(iri(c)): Completion(ontology, c).subsumers(("goal",), classes) for c in [THING, NOTHING, *classes]
    }
    base = Completion(ontology, THING)
    for each in ontology.signature["NamedIndividual"]:
        result[short_name(iri(each))] = base.subsumers(("individual", each), classes)
    return None if result["Thing"] == {"Nothing"} else result
