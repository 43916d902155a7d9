"""The direct semantics of OWL 2 on finite interpretations, without data values, written from the specification."""

from collections import defaultdict
from itertools import combinations


class Interpretation:
    def __init__(self, terms, domain, classes, roles, individuals):
        self.terms, self.domain = terms, set(domain)
        self.classes, self.roles, self.individuals = defaultdict(set, classes), defaultdict(set, roles), individuals

    def role(self, id_):
        match self.terms[id_]:
            case ("ObjectInverseOf", named):
                return {(b, a) for a, b in self.role(named)}
            case ("ObjectPropertyChain", first, *rest):
                pairs = self.role(first)
                for step in map(self.successors, rest):
                    pairs = {(a, c) for a, b in pairs for c in step[b]}
                return pairs
            case (_, iri) if iri.endswith("#topObjectProperty"):
                return {(a, b) for a in self.domain for b in self.domain}
        return self.roles[id_]

    def successors(self, role):
        successors = defaultdict(set)
        for a, b in self.role(role):
            successors[a].add(b)
        return successors

    def counting(self, role, members, test):
        successors = self.successors(role)
        return {a for a in self.domain if test(len(successors[a] & members))}

    def extension(self, id_):
        of = self.extension
        match self.terms[id_]:
            case ("Class", iri):
                return (
                    self.domain if iri.endswith("#Thing") else set() if iri.endswith("#Nothing") else self.classes[id_]
                )
            case ("ObjectIntersectionOf", *operands):
                return self.domain.intersection(*map(of, operands))
            case ("ObjectUnionOf", *operands):
                return set().union(*map(of, operands))
            case ("ObjectComplementOf", operand):
                return self.domain - of(operand)
            case ("ObjectOneOf", *individuals):
                return {self.individuals[each] for each in individuals}
            case ("ObjectHasValue", role, individual):
                return self.counting(role, {self.individuals[individual]}, bool)
            case ("ObjectHasSelf", role):
                return {a for a, b in self.role(role) if a == b}
            case ("ObjectSomeValuesFrom", role, filler):
                return self.counting(role, of(filler), bool)
            case ("ObjectAllValuesFrom", role, filler):
                return self.counting(role, self.domain - of(filler), lambda n: n == 0)
            case ("ObjectMinCardinality", number, role, filler):
                return self.counting(role, of(filler), lambda n: n >= number)
            case ("ObjectMaxCardinality", number, role, filler):
                return self.counting(role, of(filler), lambda n: n <= number)
            case ("ObjectExactCardinality", number, role, filler):
                return self.counting(role, of(filler), lambda n: n == number)
        raise NotImplementedError(self.terms[id_])

    def role_inclusions(self, axiom):
        """The pairs that an axiom forces into each role."""
        role = self.role
        match self.terms[axiom]:
            case ("SubObjectPropertyOf", sub, sup):
                return [(role(sub), sup)]
            case ("InverseObjectProperties", a, b):
                return [({(y, x) for x, y in role(one)}, other) for one, other in [(a, b), (b, a)]]
            case ("SymmetricObjectProperty", a):
                return [({(y, x) for x, y in role(a)}, a)]
        return []

    def close_roles(self, axioms):
        """Extend the roles to the least ones that satisfy the role inclusions."""
        while missing := [(p, r) for axiom in axioms for p, r in self.role_inclusions(axiom) if not p <= self.role(r)]:
            for pairs, role in missing:
                if self.terms[role][0] == "ObjectInverseOf":
                    pairs, role = {(b, a) for a, b in pairs}, self.terms[role][1]
                self.roles[role] = self.roles[role] | pairs

    def satisfies(self, axiom):
        of, role, element = self.extension, self.role, self.individuals.get
        match self.terms[axiom]:
            case ("SubClassOf", sub, sup):
                return of(sub) <= of(sup)
            case ("EquivalentClasses", *classes):
                return all(of(each) == of(classes[0]) for each in classes)
            case ("DisjointClasses", *classes):
                return all(of(a).isdisjoint(of(b)) for a, b in combinations(classes, 2))
            case ("ObjectPropertyDomain", property_, class_):
                return {a for a, _ in role(property_)} <= of(class_)
            case ("ObjectPropertyRange", property_, class_):
                return {b for _, b in role(property_)} <= of(class_)
            case ("ReflexiveObjectProperty", property_):
                return {(a, a) for a in self.domain} <= role(property_)
            case ("IrreflexiveObjectProperty", property_):
                return all(a != b for a, b in role(property_))
            case ("AsymmetricObjectProperty", property_):
                return role(property_).isdisjoint((b, a) for a, b in role(property_))
            case ("DisjointObjectProperties", a, b):
                return role(a).isdisjoint(role(b))
            case ("FunctionalObjectProperty", property_):
                return all(len(each) < 2 for each in self.successors(property_).values())
            case ("ClassAssertion", class_, individual):
                return element(individual) in of(class_)
            case ("ObjectPropertyAssertion" | "NegativeObjectPropertyAssertion" as kind, property_, a, b):
                return ((element(a), element(b)) in role(property_)) != kind.startswith("Negative")
            case ("SameIndividual", *individuals):
                return len(set(map(element, individuals))) == 1
            case ("DifferentIndividuals", *individuals):
                return len(set(map(element, individuals))) == len(individuals)
            case ("SubObjectPropertyOf" | "InverseObjectProperties" | "SymmetricObjectProperty", *_):
                return all(pairs <= role(sup) for pairs, sup in self.role_inclusions(axiom))
        raise NotImplementedError(self.terms[axiom])


def from_graph(ontology, schema, graph, label, copies=3):
    """The interpretation that an engine's graph stands for.

    Each anonymous node comes in copies, visited in turn, so that a cycle in the graph is no loop in the model.
    """
    properties = {role: property_ for property_, role in schema.core.roles.items()}
    nodes = {*graph.individuals, *(node for source, _, target in graph.edges for node in (source, target))}

    def element(node, copy):
        return node, 0 if node in graph.individuals else copy % copies

    roles = defaultdict(set)
    for copy in range(copies):
        edges = [(element(a, copy), role, element(b, copy + 1)) for a, labels, b in graph.edges for role in labels]
        edges += [(element(node, copy), role, element(node, copy)) for node, role in graph.loops]
        for a, role, b in edges:
            roles[properties[role & ~1]].add((b, a) if role & 1 else (a, b))
    domain = {element(node, copy) for node in nodes for copy in range(copies)}
    labels = {node: set(label(node)) for node in nodes}
    classes = {
        class_: {e for e in domain if atom in labels[e[0]]}
        for first, atom in zip(schema.forms.classes, schema.forms.implied, strict=True)
        for class_ in [first, *schema.synonyms.get(first, ())]
    }
    node_of = {nominal: node for node, nominals in graph.individuals.items() for nominal in nominals}
    individuals = {individual: element(node_of[nominal], 0) for individual, nominal in schema.forms.nominals.items()}
    interpretation = Interpretation(ontology.terms, domain, classes, roles, individuals)
    interpretation.close_roles(ontology.axioms)
    # The atom of a defined class may be too large: a merge copies it from a node whose subtree then goes.
    forms = schema.forms
    defined = {each for each, a, b in zip(forms.classes, forms.implying, forms.implied, strict=True) if a != b}
    pairs = [(a, b) for one, other, _ in schema.core.equivalences for a, b in [(one, other), (other, one)]]
    for name, definition in [pair for pair in pairs if pair[0] in defined] * len(defined):
        told = forms.implying[forms.classes.index(name)]
        kept = {e for e in interpretation.classes[name] if told in labels[e[0]]} | interpretation.extension(definition)
        for class_ in [name, *schema.synonyms.get(name, ())]:
            interpretation.classes[class_] = interpretation.classes[class_] & kept
    return interpretation
