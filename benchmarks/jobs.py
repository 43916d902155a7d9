"""The measurements that are taken inside a Python process. Each runs in a fresh one: `jobs.py NAME ARGUMENT...`."""

import importlib
import random
import sys
import time
import types
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any, NoReturn

_BEYOND_EL = (
    "Inverse",
    "Union",
    "Complement",
    "AllValues",
    "Cardinality",
    "FunctionalObject",
    "ymmetric",
    "Irreflexive",
)


@contextmanager
def timed(name: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print("figure", name, time.perf_counter() - start)


def classify(path: str, part: str = "all", workers: str = "") -> None:
    from owl_lite_reasoner import Reasoner, load

    ontology = load(path)
    if part == "EL":
        terms = ontology.terms
        beyond: set[int] = set()
        for id_, term in enumerate(terms):
            if any(word in term[0] for word in _BEYOND_EL) or not beyond.isdisjoint(terms.operands(id_)):
                beyond.add(id_)
        ontology.axioms = [axiom for axiom in ontology.axioms if axiom not in beyond]
    with timed("reasoning"):
        Reasoner(ontology, workers=int(workers) if workers else None).classify()


def derived_facts(path: str) -> None:
    """The atoms in all contexts, when one thread does each once."""
    from owl_lite_reasoner import load
    from owl_lite_reasoner.budget import Budget
    from owl_lite_reasoner.knowledge.base import KnowledgeBase

    base = KnowledgeBase(load(path))
    base.classify(Budget(workers=1))
    assert base.engines and base.engines.saturation
    atoms = range(base.engines.schema.forms.atom_count)
    print("figure facts", sum(len(base.engines.saturation.label(context)) for context in atoms))


def read(path: str) -> None:
    from owl_lite_reasoner import load

    with timed("seconds"):
        load(path)


def explain(path: str) -> None:
    """The median of nine links of the hierarchy, evenly spread, each by a new Reasoner."""
    from owl_lite_reasoner import Reasoner, load

    ontology, times = load(path), []
    with timed("reasoning"):
        classification = Reasoner(ontology).classify()
    links = sorted((sub, min(parents)) for sub, parents in classification.parents.items() if parents)
    for sub, parent in links[:: len(links) // 9 + 1]:
        start = time.perf_counter()
        assert Reasoner(ontology).explain(f"<{sub}> SubClassOf <{parent}>")
        times.append(time.perf_counter() - start)
    print("figure explanation", median(times))


def convert(path: str, target: str) -> None:
    """The logical axioms of the imports closure, in functional syntax or else, by the suffix, in OWL/XML."""
    from owl_lite_reasoner import load
    from owl_lite_reasoner.adapters.files.document import Document
    from owl_lite_reasoner.adapters.files.writers.functional import functional_lines
    from owl_lite_reasoner.adapters.files.writers.owlxml import owl_xml_lines
    from owl_lite_reasoner.adapters.rdf.encoder import declarations

    ontology = load(path)
    axioms = declarations(ontology.terms, range(len(ontology.terms))) + ontology.axioms
    lines = functional_lines if target.endswith(".ofn") else owl_xml_lines
    with open(target, "w", encoding="utf-8") as file:
        file.writelines(lines(ontology.terms, Document("urn:benchmark", axioms=axioms)))


def sync(path: str, reasoner: str) -> None:
    import owlready2

    if reasoner != "bridge":
        from owl_lite_reasoner import install

        install()
    owlready2.onto_path.append(str(Path(path).parent))
    owlready2.reasoning.JAVA_MEMORY = 8000
    world = owlready2.World()
    world.get_ontology(Path(path).resolve().as_uri()).load()
    with timed("sync"):
        try:
            owlready2.sync_reasoner(world, debug=0)
        except owlready2.OwlReadyInconsistentOntologyError:
            print("inconsistent")


def edit(path: str, seed: str) -> None:
    """Loading, a first sync_reasoner, and a second after ten edits at random places, of five kinds."""
    import owlready2 as owl

    from owl_lite_reasoner import sync_reasoner

    world, chance = owl.World(), random.Random(seed)
    with timed("load"):
        onto = world.get_ontology(Path(path).resolve().as_uri()).load()
    with timed("first"):
        sync_reasoner(world, debug=0)
    query = f"SELECT iri FROM resources, objs WHERE s = storid AND p = {owl.rdf_type} AND o = {owl.owl_class}"
    iris, properties = [iri for (iri,) in world.graph.execute(query)], list(world.object_properties())
    with onto:
        for at in range(10):
            class_, other = (world[iri] for iri in chance.sample(iris, 2))
            restriction = chance.choice(properties).some(other)
            match at % 5:
                case 0:
                    class_.is_a.append(restriction)
                case 1:
                    class_.is_a.remove(class_.is_a[-1])
                case 2:
                    types.new_class(f"Defined{at}", (owl.Thing,)).equivalent_to = [class_ & restriction]
                case 3:
                    types.new_class(f"Child{at}", (class_, other))
                case 4:
                    class_(f"individual{at}").is_a.append(restriction)
    with timed("second"):
        sync_reasoner(world, debug=0)


def query_files(folder: str, *paths: str) -> None:
    from owl_lite_reasoner import Reasoner

    reasoner = Reasoner(list(paths))
    for query in Path(folder).glob("q*.rq"):
        print(query.name, sum(1 for _ in reasoner.query(query.read_text())))


def materialise(*paths: str) -> None:
    import rdflib
    import reasonable

    graph, reasoner = rdflib.Graph(), reasonable.PyReasoner()
    for path in paths:
        graph.parse(path)
    reasoner.from_graph(graph)
    print(len(reasoner.reason()))


def close(reasoner: str, output: str, *paths: str) -> None:
    """Add the closure to a Graph, and list what it then says of named individuals, but for what holds of any."""
    from rdflib import OWL, RDF, Graph, URIRef

    library = importlib.import_module("owl_lite_reasoner" if reasoner == "ours" else reasoner)
    graph = Graph()
    for path in paths:
        graph.parse(path)
    schema = set(Graph().parse(paths[0]).subjects())
    individuals = {each for each in graph.subjects() if isinstance(each, URIRef)} - schema
    individuals |= {o for s, p, o in graph if s in individuals and p != RDF.type and isinstance(o, URIRef)} - schema
    start = time.process_time()
    with timed("closure"):
        if reasoner == "ours":
            library.Reasoner(graph).materialize(closure=True)
        elif reasoner == "owlrl":
            library.DeductiveClosure(library.OWLRL_Semantics).expand(graph)
        else:
            (engine := library.PyReasoner()).from_graph(graph)
            graph += engine.reason()
    print("figure CPU", time.process_time() - start)
    with Path(output).open("w", encoding="utf-8") as file:
        for s, p, o in graph:
            is_idle = (p, o) == (OWL.sameAs, s) or (p == RDF.type and (o == OWL.Thing or not isinstance(o, URIRef)))
            if s in individuals and not is_idle:
                print(s.n3(), p.n3(), o.n3().removesuffix("^^<http://www.w3.org/2001/XMLSchema#string>"), file=file)


def make_world(database: str, *paths: str) -> None:
    import owlready2

    world = owlready2.World(filename=database)
    for path in paths:
        world.get_ontology(Path(path).resolve().as_uri()).load()
    world.save()


def query_world(database: str, query: str) -> None:
    """The first query also reads the TBox, which takes a scan, since the quadstore has no index by predicate."""
    import owlready2

    from owl_lite_reasoner import Reasoner

    reasoner, text = Reasoner(owlready2.World(filename=database)), Path(query).read_text()
    with timed("first"):
        list(reasoner.query(text))
    with timed("later"):
        for _ in range(20):
            list(reasoner.query(text))


def rules(size: str, reasoner: str) -> None:
    """Orders of customers, with a join, a comparison, arithmetic, and a result that feeds a defined class."""
    import owlready2 as owl

    if reasoner == "ours":
        from owl_lite_reasoner import install

        install()
    owl.reasoning.JAVA_MEMORY = 8000
    world = owl.World()
    onto = world.get_ontology("http://example.org/shop#")
    with onto:
        for name in ("Customer", "Order", "Large", "Valued"):
            types.new_class(name, (owl.Thing,))
        for name in ("placed", "referred", "earned_by"):
            types.new_class(name, (owl.ObjectProperty,))
        for name in ("price", "quantity", "total"):
            types.new_class(name, (owl.DataProperty,))
        onto.Valued.equivalent_to = [onto.Customer & onto.placed.some(onto.Large)]
        owl.Imp().set_as_rule("price(?o, ?p), quantity(?o, ?q), multiply(?t, ?p, ?q) -> total(?o, ?t)")
        owl.Imp().set_as_rule("total(?o, ?t), greaterThan(?t, 300) -> Large(?o)")
        owl.Imp().set_as_rule("referred(?a, ?b), Valued(?b), placed(?b, ?o) -> earned_by(?o, ?a)")
        customers = [onto.Customer(f"customer{at}") for at in range(int(size) // 5)]
        for at, customer in enumerate(customers):
            customer.referred = [customers[(7 * at + 1) % len(customers)]]
            orders = range(4 * at, 4 * at + 4)
            customer.placed = [onto.Order(f"order{n}", price=[n % 97], quantity=[n % 7]) for n in orders]
    with timed("sync"):
        owl.sync_reasoner_pellet(world, infer_property_values=True, infer_data_property_values=True, debug=0)
    print("figure earned", sum(1 for _ in onto.earned_by.get_relations()))


def populated_world(kind: str, size: str, seed: str, wanted: str) -> None:
    """Building a world, and sync_reasoner on it, for "types" alone or for property "values" too."""
    import warnings

    from populations.answers import mistakes
    from populations.worlds import build_world, members_of

    from owl_lite_reasoner import IncompleteWarning, sync_reasoner

    with timed("build"):
        ontology, expected = build_world(kind, int(size), int(seed))
    world = ontology.world
    links = "SELECT count(*) FROM objs JOIN resources ON storid = p WHERE iri LIKE ? || '%'"
    (before,) = world.graph.execute(links, [ontology.base_iri]).fetchone()
    with warnings.catch_warnings(record=True) as warned, timed("sync"):
        sync_reasoner(world, infer_property_values=wanted == "values", debug=0)
    (after,) = world.graph.execute(links, [ontology.base_iri]).fetchone()
    print("figure values", after - before)
    print("figure incomplete", sum(issubclass(each.category, IncompleteWarning) for each in warned))
    print("figure mistakes", len(mistakes(expected, members_of(ontology, expected))))


def _refuse(url: Any, *_: Any, **__: Any) -> NoReturn:
    raise OSError(f"benchmarks run offline, but {url!r} was requested")


if __name__ == "__main__":
    urllib.request.urlopen = _refuse
    globals()[sys.argv[1]](*sys.argv[2:])
