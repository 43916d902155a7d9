"""SPARQL beyond conjunctive queries: the algebra, the schema, the regimes and the forms of a result."""

import io
import json
import pickle
import time
from itertools import product

import owlready2
import pytest
import rdflib
from support import EX, TURTLE, run

from owl_lite_reasoner import InputError, Reasoner
from owl_lite_reasoner.model.manchester import short_name

STAFF = (
    TURTLE
    + """
<http://example.org/test> a owl:Ontology ; owl:versionIRI :v2 .
:Person a owl:Class . :Team a owl:Class ; owl:disjointWith :Person .
:Manager a owl:Class ; rdfs:subClassOf :Person, [ a owl:Restriction ; owl:onProperty :leads ; owl:someValuesFrom :Team ] .
:knows a owl:ObjectProperty, owl:SymmetricProperty ; rdfs:domain :Person .
:bossOf a owl:ObjectProperty ; rdfs:subPropertyOf :knows . :reportsTo a owl:ObjectProperty ; owl:inverseOf :bossOf .
:nick a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label .
:leads a owl:ObjectProperty . :pay a owl:DatatypeProperty ; rdfs:range xsd:decimal . :desk a owl:DatatypeProperty .
:ann a :Manager ; :bossOf :bob ; :pay 5 ; rdfs:label "Ann"@en ; :desk "12"^^xsd:int ; :desk "north"^^xsd:token .
:bob :bossOf :cy ; :pay 5 . :cy :pay 1.10 ; :knows [ rdfs:comment "a stranger" ] ; :home [ :city "Oslo" ] .
"""
)
PREFIXES = f"PREFIX : <{EX}> "


@pytest.fixture(scope="module", params=["file", "beyond QL", "graph", "world"])
def reasoner(request, tmp_path_factory):
    text = STAFF + ":near a owl:ObjectProperty, owl:TransitiveProperty ." * (request.param == "beyond QL")
    graph, folder = rdflib.Graph().parse(data=text, format="turtle"), tmp_path_factory.mktemp("staff")
    (folder / "staff.ttl").write_text(text)
    if request.param != "world":
        return Reasoner(graph if request.param == "graph" else folder / "staff.ttl")
    graph.serialize(folder / "staff.nt", "nt", encoding="utf-8")
    world = owlready2.World()
    world.get_ontology((folder / "staff.nt").as_uri()).load(format="ntriples")
    return Reasoner(world)


def shown(cell):
    if isinstance(cell, rdflib.BNode) or str(cell).startswith("_:"):
        return "_"
    return short_name(getattr(cell, "iri", None) or str(cell))


def answer(reasoner, query, **options):
    return sorted(" ".join(map(shown, row)) for row in reasoner.query(PREFIXES + query, **options))


CASES = {
    "SELECT ?c { :ann a ?c }": ["Manager", "Person", "Thing"],
    "SELECT ?p ?o { :bob ?p ?o }": ["bossOf cy", "knows ann", "knows cy", "pay 5", "reportsTo ann", "type Person"],
    "SELECT ?c { ?c rdfs:subClassOf :Person }": ["Manager", "Nothing", "Person"],
    "SELECT ?p { :bossOf rdfs:subPropertyOf+ ?p }": ["knows"],
    "SELECT ?c { :reportsTo rdfs:range ?c }": ["Person", "Thing"],
    "SELECT ?c { :Manager owl:disjointWith ?c }": ["Nothing", "Team"],
    "SELECT ?p { ?p owl:inverseOf :bossOf }": ["reportsTo"],
    "SELECT ?p { ?p a owl:SymmetricProperty }": ["knows"],
    "SELECT ?x { ?x a [ owl:onProperty :leads ; owl:someValuesFrom [ owl:complementOf :Person ] ] }": ["ann"],
    "SELECT ?x { ?x a [ owl:onProperty [ owl:inverseOf :bossOf ] ; owl:someValuesFrom :Manager ] }": ["bob"],
    "SELECT ?c { ?x a [ owl:onProperty :leads ; owl:someValuesFrom ?c ] }": ["Team", "Thing"],
    "SELECT ?p { :ann a [ owl:onProperty ?p ; owl:someValuesFrom :Person ] }": ["bossOf", "knows"],
    "SELECT ?p { :bob a [ owl:onProperty ?p ; owl:someValuesFrom ?t ] FILTER (?t = xsd:decimal) }": ["pay"],
    "SELECT ?p ?v { :bob a [ owl:onProperty ?p ; owl:hasValue ?v ] FILTER (?p != :knows) }": [
        "bossOf cy",
        "pay 5",
        "reportsTo ann",
    ],
    "SELECT ?d { :Manager rdfs:subClassOf ?r . ?r a owl:Restriction ; owl:onProperty :leads ; owl:someValuesFrom ?d }": [
        "Team",
        "Thing",
    ],
    "SELECT ?x { ?v rdfs:label 'Ann'@en . ?x a [ owl:onProperty :knows ; owl:hasValue ?v ] }": ["bob"],
    "SELECT ?p { :nick rdfs:subPropertyOf ?p }": ["label"],
    "SELECT ?p { ?p rdfs:subPropertyOf+ rdfs:label }": ["nick"],
    "SELECT ?c { ?c rdfs:subClassOf* owl:Thing }": ["Manager", "Nothing", "Person", "Team", "Thing"],
    "SELECT ?d { :Manager rdfs:subClassOf+ [ owl:onProperty :leads ; owl:someValuesFrom ?d ] }": ["Team", "Thing"],
    "SELECT ?p { ?p rdfs:range owl:real }": ["pay"],
    # The blank nodes of the data
    "CONSTRUCT WHERE { ?x a :Person ; rdfs:comment ?t }": ["_ comment a stranger", "_ type Person"],
    "SELECT ?t { [] a :Person ; rdfs:comment ?t }": ["a stranger"],
    "SELECT (COUNT(*) AS ?n) { ?x a :Person }": ["4"],
    "SELECT (COUNT(*) AS ?n) { ?x a :Person, owl:NamedIndividual }": ["3"],
    "SELECT ?t { :cy ?p ?x . ?x a :Person ; rdfs:comment ?t }": ["a stranger"],
    "SELECT ?x { :cy :knows+ ?x FILTER NOT EXISTS { ?x a :Person } }": [],
    "SELECT ?x { :cy :reportsTo* ?x }": ["ann", "bob", "cy"],
    "SELECT ?x { ?x :home/:city 'Oslo' }": ["cy"],
    "SELECT ?x { ?x a :Person FILTER NOT EXISTS { ?x :leads ?y } }": ["bob", "cy"],
    "SELECT ?x { ?x a :Person MINUS { ?x :bossOf [] } }": ["cy"],
    "SELECT (COUNT(?v) AS ?n) (SUM(?v) AS ?all) { ?x :pay ?v }": ["3 11.1"],
    "SELECT ?v { ?x :pay ?v } GROUP BY ?v HAVING (COUNT(*) > 1)": ["5"],
    "SELECT ?x { ?x :pay ?v FILTER (?v * 3 = 3.3) }": ["cy"],
    "SELECT ?x { ?x :pay ?v { SELECT (MIN(?w) AS ?v) { [] :pay ?w } } }": ["cy"],
    "SELECT ?x ?l { ?x :pay 5.0 OPTIONAL { ?x rdfs:label ?t BIND (UCASE(?t) AS ?l) } }": ["ann ANN", "bob None"],
    "SELECT (DATATYPE(?d) AS ?t) { ?x :desk ?d }": ["int", "token"],
    "SELECT ?x { ?x :desk ?d FILTER (?d = 'north' && STRLEN(?d) = 5) }": ["ann"],
    r"SELECT ?x { ?x rdfs:label ?t FILTER REGEX(?t, '^[A-Z-[B]]\\p{Ll}+$') }": ["ann"],
    "SELECT ?x { ?x :pay ?v FILTER (false) }": [],
    "SELECT (COUNT(?d + 1) AS ?n) { ?x :desk ?d }": ["1"],
    "SELECT ?v { ?o a owl:Ontology ; owl:versionIRI ?v }": ["v2"],
    "CONSTRUCT { ?y :under ?x } WHERE { ?y :reportsTo ?x }": ["bob under ann", "cy under bob"],
}


@pytest.mark.parametrize("query", CASES)
def test_the_rows_are_those_entailed(reasoner, query):
    assert answer(reasoner, query) == CASES[query]


def test_the_regimes_differ_on_unnamed_individuals_and_on_counting(reasoner):
    for query, certain, w3c in [
        ("SELECT ?x { ?x :leads ?y }", ["ann"], []),
        ("SELECT ?x { ?x :leads [] }", ["ann"], []),
        ("SELECT ?v { ?x :pay ?v FILTER (?v > 2) }", ["5"], ["5", "5"]),
        ("SELECT ?x { ?x a :Person ; rdfs:comment ?t }", [], ["_"]),
    ]:
        assert (answer(reasoner, query), answer(reasoner, query, regime="w3c")) == (certain, w3c), query


MISSPELT = [
    "?x :knowz ?y",
    "?x :knowz+ ?y",
    "?x :knows :anne",
    "?x rdfs:subClassOf :Persons",
    "?x rdfs:subClassOf+ :Persons",
    ":anne ?p ?x",
    ":anne rdfs:label ?x",
    "?x rdfs:lable ?y",
    "?x a [ owl:onProperty :knowz ; owl:someValuesFrom ?y ]",
]


@pytest.mark.parametrize("pattern", MISSPELT)
def test_a_misspelt_name_gives_no_rows_and_a_warning(tmp_path, pattern):
    (path := tmp_path / "staff.ttl").write_text(STAFF)
    with pytest.warns(UserWarning, match="did you mean <.*#(knows|ann|Person|label)>"):
        assert answer(Reasoner(path), f"SELECT ?x {{ {pattern} }}") == []


PARTS = """
:part a owl:ObjectProperty, owl:TransitiveProperty . :near a owl:ObjectProperty . :part rdfs:subPropertyOf :near .
:Body a owl:Class ; owl:equivalentClass :Corpus ; owl:disjointWith :Organ . :Corpus a owl:Class .
:Organ a owl:Class ; rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :part ; owl:someValuesFrom :Body ] .
:Heart a owl:Class ; rdfs:subClassOf :Organ, [ a owl:Restriction ; owl:onProperty :near ; owl:allValuesFrom :Body ] .
:Valve a owl:Class ; owl:equivalentClass [ a owl:Restriction ; owl:onProperty :part ; owl:someValuesFrom :Heart ] .
:Void a owl:Class ; rdfs:subClassOf :Body, :Heart .
:v :part :h . :h a :Heart .
"""
CLASSES = ["owl:Thing", "owl:Nothing", "Body", "Corpus", "Organ", "Heart", "Valve", "Void"]


@pytest.mark.parametrize(
    ("spelt", "said"),
    [
        ("[ owl:onProperty ?p ; owl:someValuesFrom ?d ]", "{p} some {d}"),
        ("[ owl:onProperty ?p ; owl:allValuesFrom ?d ]", "{p} only {d}"),
        ("[ owl:unionOf (?d [ owl:onProperty ?p ; owl:someValuesFrom :Heart ]) ]", "{d} or ({p} some Heart)"),
        (
            "[ owl:intersectionOf (?d [ owl:complementOf [ owl:onProperty ?p ; owl:someValuesFrom ?d ] ]) ]",
            "{d} and not ({p} some {d})",
        ),
    ],
)
def test_a_variable_in_a_class_expression_gives_the_names_for_which_it_is_entailed(tmp_path, spelt, said):
    (path := tmp_path / "parts.ttl").write_text(TURTLE + PARTS)
    reasoner, judge = Reasoner(path), Reasoner(path, engine="tableau")
    for pattern, axiom, subjects in [
        ("?x a {}", "{x} Type {e}", ["v", "h"]),
        ("?x rdfs:subClassOf {}", "{x} SubClassOf {e}", CLASSES),
        ("{} rdfs:subClassOf ?x", "({e}) SubClassOf {x}", CLASSES),
        ("?x owl:equivalentClass {}", "{x} EquivalentTo {e}", CLASSES),
    ]:
        expected = sorted(
            f"{x} {p} {d}".replace("owl:", "")
            for x, p, d in product(subjects, ["part", "near"], CLASSES)
            if judge.entails(axiom.format(x=x, e=said.format(p=p, d=d)))
        )
        assert expected and answer(reasoner, f"SELECT ?x ?p ?d {{ {pattern.format(spelt)} }}") == expected, pattern


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("?x a [ owl:onProperty ?p ]", "malformed: a restriction has no filler$"),
        ("?x a [ owl:onProperty :knows ; owl:minCardinality ?n ]", r"\?n is not supported"),
        ("?x a ?r . ?r owl:onProperty :knows ; owl:someValuesFrom ?c", r"\?r is a class expression"),
    ],
)
def test_a_class_expression_that_cannot_be_matched_is_refused(reasoner, pattern, message):
    with pytest.raises(InputError, match=message):
        answer(reasoner, f"SELECT * {{ {pattern} }}")


def test_files_are_read_again_only_once_for_their_annotations(tmp_path, monkeypatch):
    (path := tmp_path / "staff.ttl").write_text(STAFF)
    assert answer(reasoner := Reasoner(path), "SELECT ?t { ?x rdfs:label ?t }") == ["Ann"]
    monkeypatch.delattr("owl_lite_reasoner.adapters.files.stated.TripleReader")
    assert answer(reasoner, "SELECT ?t { ?x rdfs:comment ?t }") == ["a stranger"]


def test_a_query_for_the_header_adds_nothing_to_a_world():
    world, header = owlready2.World(), f"<http://example.org/> <{rdflib.RDF.type}> <{rdflib.OWL.Ontology}> .\n"
    world.get_ontology("http://example.org/").load(fileobj=io.BytesIO(header.encode()), format="ntriples")
    size = len(world.graph)
    assert ("http://example.org/",) in list(Reasoner(world).query("SELECT ?o { ?o a owl:Ontology }"))
    assert len(world.graph) == size


def test_rows_are_tuples_that_know_their_names(reasoner):
    [row] = reasoner.query(
        PREFIXES + "SELECT ?class (COUNT(*) AS ?count) (1 AS ?_1) { ?class :desk [] } GROUP BY ?class"
    )
    assert row._fields == ("class", "count", "_1") and getattr(row, "class") == row[0]
    assert row == tuple(row) and repr(row) == repr(tuple(row))
    assert pickle.loads(pickle.dumps(type(row)((1, 2, 3)))) == (1, 2, 3)


def test_triples_are_printed_as_turtle_and_blank_nodes_as_such(tmp_path, capsys):
    (path := tmp_path / "staff.ttl").write_text(STAFF)
    status, out, _ = run(capsys, "query", path, "--query", PREFIXES + "DESCRIBE ?x { ?x :pay 1.1 }")
    graph, cy = rdflib.Graph().parse(data=out, format="turtle"), rdflib.URIRef(EX + "cy")
    assert (
        status == 0 and set(graph.subjects()) == {cy} and (cy, rdflib.RDF.type, rdflib.URIRef(EX + "Person")) in graph
    )
    assert ":ann :bossOf :bob ." in run(capsys, "query", path, "--query", PREFIXES + "DESCRIBE :ann")[1]
    _, out, _ = run(capsys, "query", path, "--query", PREFIXES + "SELECT ?o { :cy ?p ?o }", "--format", "json")
    assert [each["o"]["type"] for each in json.loads(out)["results"]["bindings"]].count("bnode") == 2


def test_an_unusable_pattern_is_an_error(reasoner):
    with pytest.raises(InputError, match="pattern"):
        answer(reasoner, "SELECT ?x { ?x rdfs:label ?t BIND ('(' AS ?p) FILTER REGEX(?t, ?p) }")


def test_a_time_out_ends_the_wait_for_the_algebra(tmp_path):
    (path := tmp_path / "staff.ttl").write_text(STAFF)
    reasoner = Reasoner(path, timeout=2)
    rows = reasoner.query("SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }")
    next(rows)
    time.sleep(2)
    with pytest.raises(TimeoutError):
        list(rows)
    assert answer(reasoner, "SELECT ?p { :ann ?p :bob }") == ["bossOf", "knows"]
