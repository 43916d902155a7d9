"""The mapping from RDF triples to OWL 2 axioms and SWRL rules."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.expressions import Constructor, Expressions
from owl_lite_reasoner.adapters.rdf.graph import Graph, Malformed, Node
from owl_lite_reasoner.adapters.rdf.sorts import ANNOTATION, DATA, OBJECT, Sorts
from owl_lite_reasoner.adapters.rdf.triples import Triples
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.grammar import CONSTRUCTS
from owl_lite_reasoner.model.ontology import Labeller, Omission, Ontology
from owl_lite_reasoner.model.terms import THING, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDFS, SWRL

# Types that only restate what a node's other triples say, and predicates that hold no axiom of their own.
_IDLE_TYPES = (
    "owl:Restriction", "owl:DeprecatedProperty", "rdf:Property", "rdf:List", "swrl:AtomList", "swrl:Builtin",
)  # fmt: skip
_IDLE_PREDICATES = (
    "owl:imports", "owl:versionIRI", "owl:members", "owl:distinctMembers", "owl:withRestrictions", "owl:onClass",
    "owl:onDataRange", "owl:sourceIndividual", "owl:targetIndividual", "owl:targetValue",
)  # fmt: skip
# What is said about a blank node of these types annotates it.
_ANNOTATED_TYPES = (
    "owl:Ontology", "owl:Axiom", "owl:Annotation", "owl:AllDisjointClasses", "owl:AllDisjointProperties",
    "owl:AllDifferent", "owl:NegativePropertyAssertion", "swrl:Imp",
)  # fmt: skip
_SCHEMA = ("Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty")
# Terms of the vocabulary that are used like any other class or predicate.
_ORDINARY = ("owl:Thing", "owl:Nothing", "rdfs:Resource", "rdfs:Container", "rdfs:member")

# Maps the subject and the object of a triple to an axiom, or to None if it holds no logical one.
Rule = Callable[[int, Any], int | None]


@paused_collector()
def decode(triples: Triples, terms: Terms, budget: Budget, label: Labeller) -> Ontology:
    return Decoder(triples, terms, budget).ontology(label)


class Decoder:
    def __init__(
        self,
        triples: Triples,
        terms: Terms,
        budget: Budget,
        traced: dict[Any, list[int]] | None = None,
        scope: str = "",
    ) -> None:
        """`traced`, if given, gets the axioms that each triple decodes to. `scope` is that of an earlier reading."""
        self._traced = traced
        self.axioms: list[int] = []  # each as often as it is stated
        self.omissions: list[Omission] = []
        self.warnings: list[str] = []
        self.terms, self._budget = terms, budget
        self.graph = graph = Graph(triples)
        self._annotated_values: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # axiom nodes and subjects
        self._restore_annotated_triples()
        budget.poll()
        self.sorts = Sorts(graph, terms)
        budget.poll()
        self._scope = scope or terms.new_scope()
        self.read = Expressions(graph, self.sorts, terms, self._scope)
        self._axiom_nodes = set(graph.typed(*_ANNOTATED_TYPES))
        self._annotated = {node for node in self._axiom_nodes if node < 0}
        self._variables = set(graph.typed("swrl:Variable"))
        self._atoms = {node: kind for kind, names in spellings.ATOMS.items() for node in graph.typed(names[0])}

        self._declarations()
        self._class_axioms()
        self._property_axioms()
        self._by_predicate("owl:sameAs", partial(self._individuals, terms.add_set, "SameIndividual"))
        self._by_predicate("owl:differentFrom", partial(self._individuals, terms.add_distinct, "DifferentIndividuals"))
        self._by_type("owl:AllDifferent", self._all_different, "owl:distinctMembers")
        self._by_type("owl:NegativePropertyAssertion", self._negative_assertion, "owl:sourceIndividual")
        self._by_predicate("owl:members", self._check_members)
        self._by_type("swrl:Imp", self._rule)
        self._assertions()

    def ontology(self, label: Labeller) -> Ontology:
        ontology = Ontology(self.terms, self.axioms, label=label, omissions=self.omissions, warnings=self.warnings)
        ontology.scope = self._scope
        return ontology

    def _by_predicate(self, name: str, rule: Rule) -> None:
        self._apply(self.graph.node(name), self.graph.pairs(name), rule)

    def _by_type(self, name: str, rule: Callable[[int], int | None], telltale: str | None = None) -> None:
        """A node with the `telltale` predicate is of the type even if it does not say so."""
        nodes = dict.fromkeys([*self.graph.typed(name), *(self.graph.column(telltale) if telltale else ())])
        pairs = [(node, self.graph.node(name) or self.graph.node(telltale or name)) for node in nodes]
        self._apply(self.graph.node("rdf:type"), pairs, lambda node, _: rule(node))

    def _apply(self, predicate: int, pairs: Iterable[tuple[int, Node]], rule: Rule) -> None:
        axioms, traced = self.axioms, self._traced
        for at, (subject, object_) in enumerate(pairs):
            if not at & 0xFFF:
                self._budget.report("decoding", len(axioms))
            count = len(axioms)
            try:
                if (axiom := rule(subject, object_)) is not None:
                    axioms.append(axiom)
                if traced is not None:
                    traced[subject, predicate, object_] = axioms[count:]
            except Malformed as error:
                self.omissions.append(Omission(self._show(subject, predicate, object_), Cause.MALFORMED.reason(error)))

    def _show(self, *triple: Node) -> str:
        return " ".join(map(self.graph.show, triple))

    def _restore_annotated_triples(self) -> None:
        """Some tools write an annotated axiom without its main triple."""
        graph = self.graph
        sources, targets = dict(graph.links("owl:annotatedSource")), dict(graph.links("owl:annotatedTarget"))
        for node, predicate in graph.links("owl:annotatedProperty"):
            if node in sources and node in targets:
                graph.triples.add_link(sources[node], predicate, targets[node])
                if predicate == graph.node("rdf:type"):
                    graph.instances[targets[node]].append(sources[node])
            elif node in sources:
                self._annotated_values[predicate].append((node, sources[node]))

    def _declarations(self) -> None:
        self.read.declare_classes(self.sorts.classes())
        for kind, nodes in self.sorts.declared.items():
            self._budget.poll()
            for node in nodes if kind != "Class" else ():
                if node > 0:
                    self.read.entity(kind, node)

    def _class_axioms(self) -> None:
        graph, read, terms = self.graph, self.read, self.terms
        class_ = read.class_

        def disjoint_union(whole: int, parts: Node) -> int:
            return terms.add("DisjointUnion", class_(whole), *sorted(set(map(class_, graph.items(parts)))))

        def all_disjoint(node: int) -> int:
            return terms.add_distinct("DisjointClasses", map(class_, graph.items(graph.value(node, "owl:members"))))

        def key(owner: int, properties: Node) -> int:
            members = [read.property(self._sort_of([each]) or OBJECT, each) for each in graph.items(properties)]
            return terms.add("HasKey", class_(owner), *sorted(members))

        self._by_predicate("rdfs:subClassOf", read.sub_class)
        self._by_predicate("owl:equivalentClass", self._equivalence)
        self._by_predicate("owl:disjointWith", lambda *pair: terms.add_distinct("DisjointClasses", map(class_, pair)))
        self._by_predicate("owl:disjointUnionOf", disjoint_union)
        self._by_predicate("owl:hasKey", key)
        self._by_type("owl:AllDisjointClasses", all_disjoint)
        for node, definition in read.definitions:
            try:
                self.axioms.append(self._equivalence(node, node, definition))
                if self._traced is not None:
                    self._traced[node, 0, definition] = self.axioms[-1:]
            except Malformed as error:
                self.omissions.append(Omission(f"the definition of {graph.show(node)}", Cause.MALFORMED.reason(error)))

    def _equivalence(self, name: int, other: Node, definition: Constructor | None = None) -> int:
        read, terms = self.read, self.terms
        if name > 0 and self.sorts.is_data(name):
            return terms.add(
                "DatatypeDefinition", read.entity("Datatype", name), read.expression(DATA, other, definition)
            )
        return terms.add_set("EquivalentClasses", [read.class_(name), read.expression(OBJECT, other, definition)])

    def _property_axioms(self) -> None:
        graph, read, terms = self.graph, self.read, self.terms
        object_property = partial(read.property, OBJECT)

        def among(kind: str, add: Callable[[str, list[int]], int], *nodes: Node) -> int | None:
            sort = self._sort_of(nodes)
            return add(kind.format(sort), [read.property(sort, node) for node in nodes]) if sort else None

        def ordered(kind: str, operands: list[int]) -> int:
            return terms.add(kind, *operands)

        def domain(node: int, class_: Node) -> None:
            for sort in sorted(self.sorts.of(node) - {ANNOTATION}):
                self.axioms.append(terms.add(f"{sort}PropertyDomain", read.property(sort, node), read.class_(class_)))

        def range_(node: int, filler: Node) -> int | None:
            if not (sort := self._sort_of([node])):
                return None
            if DATA in self.sorts.of(node) and self.sorts.is_data(filler):
                sort = DATA
            return terms.add(f"{sort}PropertyRange", read.property(sort, node), read.expression(sort, filler))

        def chain(node: int, cell: Node) -> int:
            if not (members := [object_property(member) for member in graph.items(cell)]):
                raise Malformed("a property chain is empty")
            sub = terms.add("ObjectPropertyChain", *members) if len(members) > 1 else members[0]
            return terms.add("SubObjectPropertyOf", sub, object_property(node))

        def inverses(a: int, b: Node) -> int | None:
            first, second = object_property(a), object_property(b)
            defines_node = a < 0 and first == terms.inverse(second)
            return None if defines_node else terms.add("InverseObjectProperties", first, second)

        def characteristic(kind: str, node: int) -> int:
            if OBJECT in self.sorts.of(node):
                return terms.add(kind, object_property(node))
            if kind == "InverseFunctionalObjectProperty":
                self.axioms.append(terms.add("HasKey", THING, read.property(DATA, node)))
                raise Malformed(
                    "OWL 2 DL forbids this of a data property, so it was read as a key for named individuals"
                )
            raise Malformed("a data property cannot have this characteristic")

        disjoint = partial(among, "Disjoint{}Properties", terms.add_distinct)
        self._by_predicate("rdfs:subPropertyOf", partial(among, "Sub{}PropertyOf", ordered))
        self._by_predicate("owl:equivalentProperty", partial(among, "Equivalent{}Properties", terms.add_set))
        self._by_predicate("owl:propertyDisjointWith", disjoint)
        self._by_type(
            "owl:AllDisjointProperties", lambda node: disjoint(*graph.items(graph.value(node, "owl:members")))
        )
        self._by_type("owl:FunctionalProperty", partial(among, "Functional{}Property", ordered))
        self._by_predicate("rdfs:domain", domain)
        self._by_predicate("rdfs:range", range_)
        self._by_predicate("owl:propertyChainAxiom", chain)
        self._by_predicate("owl:inverseOf", inverses)
        for kind, name in spellings.CHARACTERISTICS.items():
            self._by_type(name, partial(characteristic, kind))

    def _sort_of(self, nodes: Iterable[Node]) -> str | None:
        """The sort that some properties share, or None if the axiom is about annotation properties."""
        sorts = [self.sorts.of(node) or {OBJECT} for node in nodes if isinstance(node, int)]
        shared = {OBJECT, DATA}.intersection(*sorts)
        if not shared and not any(ANNOTATION in each for each in sorts):
            raise Malformed("it mixes object and data properties")
        return OBJECT if OBJECT in shared else DATA if shared else None

    def _individuals(self, add: Callable[[str, Iterable[int]], int], kind: str, *nodes: Node) -> int:
        return add(kind, map(self.read.individual, nodes))

    def _check_members(self, node: int, _: Node) -> None:
        if node not in self._axiom_nodes:
            raise Malformed("nothing says whether the members are disjoint classes, disjoint properties or different")

    def _all_different(self, node: int) -> int:
        graph = self.graph
        members = graph.items(graph.column("owl:distinctMembers").get(node) or graph.value(node, "owl:members"))
        return self._individuals(self.terms.add_distinct, "DifferentIndividuals", *members)

    def _negative_assertion(self, node: int) -> int:
        graph, read = self.graph, self.read
        target = graph.column("owl:targetValue").get(node) or graph.value(node, "owl:targetIndividual")
        sort = DATA if isinstance(target, tuple) else OBJECT
        property_ = read.property(sort, graph.value(node, "owl:assertionProperty"))
        source = read.individual(graph.value(node, "owl:sourceIndividual"))
        return self.terms.add(f"Negative{sort}PropertyAssertion", property_, source, read.member(sort, target))

    def _rule(self, node: int) -> int:
        graph, add = self.graph, self.terms.add
        body, head = (graph.column(name).get(node) for name in ("swrl:body", "swrl:head"))
        if head is None:
            raise Malformed("swrl:head is missing")
        atoms = [map(self._atom, graph.items(cell) if cell else ()) for cell in (body, head)]
        return add("DLSafeRule", add("Body", *atoms[0]), add("Head", *atoms[1]))

    def _atom(self, node: Node) -> int:
        if isinstance(node, tuple) or node not in self._atoms:
            raise Malformed("a rule holds something that is not an atom")
        kind = self._atoms[node]
        operands = []
        for name, sort in zip(spellings.ATOMS[kind][1:], CONSTRUCTS[kind].operands, strict=True):
            value = self.graph.value(node, name)
            nodes = self.graph.items(value) if sort.endswith("*") else [value]
            operands += [self._atom_operand(sort.removesuffix("*"), each) for each in nodes]
        return self.terms.add(kind, *operands)

    def _atom_operand(self, sort: str, node: Node) -> int:
        read = self.read
        match sort:
            case "ClassExpression" | "DataRange":
                return read.expression(DATA if sort == "DataRange" else OBJECT, node)
            case "ObjectPropertyExpression" | "DataProperty":
                return read.property(DATA if sort == "DataProperty" else OBJECT, node)
            case "IRI":
                return read.entity(sort, node)
        if node in self._variables or (sort == "DataArgument" and isinstance(node, int)):
            return read.entity("Variable", node)
        return read.member(DATA if sort == "DataArgument" else OBJECT, node)

    def _assertions(self) -> None:
        """All that is left: types and predicates from outside the vocabulary."""
        graph, read = self.graph, self.read
        for name in (*_IDLE_TYPES, *_IDLE_PREDICATES):
            graph.node(name)

        def class_assertion(subject: int, type_: int) -> int | None:
            return None if subject in self._annotated else read.class_assertion(subject, type_)

        annotating = cache(lambda: set(self.sorts.declared["AnnotationProperty"]))
        schema = cache(lambda: {*graph.typed("owl:Class", "owl:Restriction")})
        headers = set(graph.typed("owl:Ontology"))

        def is_schema(node: int) -> bool:
            return node in schema() or (
                node > 0 and any((kind, graph.iris[node]) in self.terms.ids for kind in _SCHEMA)
            )

        def annotates(predicate: int, sorts: set[str], sort: str, subject: int) -> bool:
            """For an annotation property that may be of another sort too, which OWL 2 DL forbids. Protégé reads it so."""
            if sort not in sorts or is_schema(subject):
                return True
            is_both = predicate in annotating() and predicate not in graph.triples.declared_apart
            return sort == DATA and (is_both or subject in headers)

        def property_assertion(predicate: int, sorts: set[str], subject: int, object_: Node) -> int | None:
            sort = DATA if isinstance(object_, tuple) else OBJECT
            if subject in self._annotated or (ANNOTATION in sorts and annotates(predicate, sorts, sort, subject)):
                return None
            if sort not in sorts:
                raise Malformed(f"{'an object' if sort == DATA else 'a data'} property cannot have this value")
            return read.property_assertion(sort, predicate, subject, object_)

        rdf_type = graph.node("rdf:type")
        for type_, subjects in graph.instances.items():
            if type_ in graph.asked:
                continue
            if type_ > 0 and is_reserved(graph.iris[type_]):
                self._stray([(subject, rdf_type, type_) for subject in subjects])
            else:
                self._apply(rdf_type, [(subject, type_) for subject in subjects], class_assertion)
        self._stray([(subject, rdf_type, literal) for subject, literal in graph.triples.literals.get(rdf_type, ())])
        for predicate, nodes in self._annotated_values.items():
            if DATA in self.sorts.of(predicate):
                values = graph.column("owl:annotatedTarget")
                pairs = [(subject, values[node]) for node, subject in nodes if node in values]
                self._apply(predicate, pairs, partial(property_assertion, predicate, self.sorts.of(predicate)))
        for predicate in graph.predicates():
            sorts = self.sorts.of(predicate)
            if predicate in graph.asked:
                continue
            if predicate < 0 or sorts - {ANNOTATION}:
                rule = partial(property_assertion, predicate, sorts or {OBJECT})
                self._apply(predicate, graph.pairs_by(predicate), rule)
            elif not sorts and is_reserved(graph.iris[predicate]):
                self._stray([(subject, predicate, object_) for subject, object_ in graph.pairs_by(predicate)])

    def _stray(self, triples: list[tuple[int, int, Node]]) -> None:
        self.warnings += [f"this triple maps to no axiom: {self._show(*triple)}" for triple in triples]


def is_reserved(iri: str) -> bool:
    return iri.startswith((OWL, RDFS, SWRL)) and spellings.abbreviate(iri) not in _ORDINARY
