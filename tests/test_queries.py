import json
import sqlite3
import warnings
from collections import Counter

import naive_ql
import owlready2 as owl
import pytest
import rdflib
from hypothesis import given, strategies
from support import EX, ONTOLOGIES, TURTLE, document, ontology, run

from owl_lite_reasoner import IncompleteError, IncompleteWarning, InconsistentOntologyError, InputError, Reasoner
from owl_lite_reasoner.model.manchester import short_name

TEACHING = ONTOLOGIES / "teaching.ttl"
TEACHERS = "q(x) :- Faculty(x), teaches(x, y)"
PREFIXES = f"PREFIX : <{EX}> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
SEEDS = strategies.integers(0, 2**32)


def rows(result):
    if isinstance(result, bool):
        return {()} if result else set()
    return {tuple(short_name(str(getattr(cell, "iri", cell))) for cell in row) for row in result}


def world_of(graph, folder, **options):
    graph.serialize(path := folder / "world.nt", format="nt", encoding="utf-8")
    world = owl.World(**options)
    world.get_ontology(path.as_uri()).load()
    return world


def world_with(axioms, folder):
    (source := folder / "world.ofn").write_text(document(axioms), encoding="utf-8")
    Reasoner(source).save(path := folder / "world.nt", infer=False)
    world = owl.World()
    world.get_ontology(path.as_uri()).load()
    return world


@given(SEEDS)
def test_the_union_is_perfect_refs(seed):
    case = naive_ql.Case(seed, rich=False)
    union, reasoner = naive_ql.perfect_ref(case), Reasoner(ontology(case.axioms()))
    assert len(reasoner.rewrite(case.query()).splitlines()) == len(union)
    assert rows(reasoner.query(case.query())) == {row for each in union for row in naive_ql.answers(*each, case.data)}


def test_rdflib_joins_the_rewriting_of_a_reflexive_property():
    axioms = "ReflexiveObjectProperty(:s) Edge(:r :a :b) Type(:A :c)"
    graph = rdflib.Graph().parse(data=TURTLE + ":a :r :b . :c a :A .")
    sparql = Reasoner(ontology(axioms)).rewrite("q(y, z) :- r(z, x), s(y, x)", "sparql")
    assert rows(graph.query(sparql)) == {("b", "a")}


@given(SEEDS)
def test_joins_sql_sparql_and_the_other_engines_agree_with_the_chase(tmp_path_factory, seed):
    case = naive_ql.Case(seed, rich=True)
    reasoner, facts = Reasoner(ontology(case.axioms())), naive_ql.chase(case)
    reasoners = [reasoner]
    if seed % 4 == 0:  # a World is slow to make
        reasoners.append(Reasoner(world_with(case.axioms(), tmp_path_factory.getbasetemp())))
    if facts is None:
        for each in reasoners:
            with pytest.raises(InconsistentOntologyError):
                each.query(case.query())
        return
    expected = naive_ql.answers(case.head, case.body, facts)
    for each in reasoners:
        assert rows(each.query(case.query())) == expected

    triples = [f":{f[1]} a :{f[0]} ." if len(f) == 2 else f":{f[1]} :{f[0]} :{f[2]} ." for f in case.data]
    graph = rdflib.Graph().parse(
        data=TURTLE + "".join(triples) + "".join(f" :{each} a owl:NamedIndividual ." for each in "abcd")
    )
    if len(sparql := reasoner.rewrite(case.query(), "sparql")) < 3000:  # rdflib's parser is slow
        result = graph.query(sparql)
        assert rows(result if case.head else result.askAnswer) == expected

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", IncompleteWarning)
        try:
            found = rows(Reasoner(ontology(case.axioms()), engine="tableau").query(case.query()))
            excuses = [str(each.message) for each in caught if each.category is IncompleteWarning]
        except IncompleteError as error:  # in place of a "no"
            found, excuses = set(), [str(error)]
    assert all("named individuals only" in each for each in excuses)
    assert naive_ql.answers(case.head, case.body, named_part(facts)) <= found <= expected
    assert found == expected or excuses


def named_part(facts):
    return {fact for fact in facts if set(fact[1:]) <= set(naive_ql.INDIVIDUALS)}


def test_textbook_cases():
    assert rows(Reasoner(TEACHING).query(TEACHERS)) == {("anna",), ("tom",)}
    union = Reasoner(ontology("SubRole(:r :s) Sub(:A Some(Inv(:s) owl:Thing)) Sub(:B :A)")).rewrite("q(y) :- s(x, y)")
    assert union.splitlines() == ["q(y) :- A(y)", "q(y) :- B(y)", "q(y) :- r(_, y)", "q(y) :- s(_, y)"]
    reasoner = Reasoner(ontology("Sub(Some(:LectOf owl:Thing) :Prof) SubRole(:LectOf :InvWith) Sub(:100S :IntroC)"))
    assert (
        "q(x, y) :- 100S(y), LectOf(x, y)"
        in reasoner.rewrite("q(x, y) :- Prof(x), InvWith(x, y), IntroC(y)").splitlines()
    )


def test_a_world_is_queried_in_place_and_its_changes_are_noticed(tmp_path):
    world = world_of(
        rdflib.Graph().parse(TEACHING), tmp_path, filename=str(tmp_path / "world.sqlite3"), exclusive=False
    )
    name = world.get_namespace("http://example.org/teaching#")
    reasoner, changes = Reasoner(world), world.graph.db.total_changes
    answers = reasoner.query(TEACHERS)
    assert set(answers) == {(name.anna,), (name.tom,)} and answers.engines == ("rewriting",)
    assert world.graph.db.total_changes == changes
    assert list(reasoner.query('SELECT ?x { ?x <http://www.w3.org/2000/01/rdf-schema#label> "Tom" }')) == [(name.tom,)]

    world.save()
    found = sqlite3.connect(tmp_path / "world.sqlite3").execute(reasoner.rewrite(TEACHERS, "sql"))
    assert rows(found) == {("anna",), ("tom",)}

    name.Researcher.is_a.append(name.Prof)
    assert reasoner.query("q() :- Prof(:tom)")
    name.anna.teaches = [name.tom]
    with pytest.raises(InconsistentOntologyError, match=r"DisjointClasses: .*Faculty.* is violated by tom"):
        reasoner.query(TEACHERS)


DATA = """:name a owl:DatatypeProperty . :age a owl:DatatypeProperty . :knows a owl:ObjectProperty . :ok a owl:DatatypeProperty .
:a a :A ; :name "Ann", "Anne"@fr ; :age 31 ; :knows :b, :c ; :ok true .  :b a :A, :B ; :name "O'Brien; --" ; :age 7.5 ; :ok false .
:c a :B ; :age 100 ; :knows :a . :d a :A ; :name "" ."""


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?x :age ?n FILTER (?n * 2 > 15 && ?n != 100 || ?x = :c) }",
        "SELECT * { ?x a :A OPTIONAL { ?x :age ?n FILTER (?n > 10) } }",
        "SELECT * { ?x a :A OPTIONAL { ?x :knows ?y } FILTER (!BOUND(?y)) }",
        "SELECT * { ?x a :A OPTIONAL { ?x :knows ?y } OPTIONAL { ?y a :B } }",
        "SELECT * { { ?x :age ?v } UNION { ?x :knows ?v } UNION { ?x a :B } }",
        "SELECT * { ?x a :A { ?x :age ?n } UNION { ?x :knows ?y } }",
        'SELECT * { ?x :name ?n VALUES (?x ?n) { (:a UNDEF) (UNDEF "O\'Brien; --") (:nobody "x") } }',
        "SELECT * { VALUES ?x { :a :nobody } }",
        'SELECT ?x { ?x :name "Anne"@fr ; :age 31 ; :ok true }',
        'SELECT * { ?x :name ?n FILTER (REGEX(?n, "^a", "i") && LANG(?n) = "" || STRENDS(?n, "--")) }',
        'SELECT * { ?x :name ?n FILTER (STRLEN(?n) IN (0, 4) && CONTAINS(STR(?x), "#") && isLiteral(?n)) }',
        "SELECT * { ?x :age ?n ; :ok ?ok FILTER (?ok && DATATYPE(?n) = xsd:integer) }",
        "SELECT ?x (COUNT(?y) AS ?n) { ?x a :A OPTIONAL { ?x :knows ?y } } GROUP BY ?x ORDER BY DESC(?n) ?x",
        "SELECT (COUNT(*) AS ?all) (COUNT(DISTINCT ?x) AS ?some) { ?x :knows ?y }",
        "SELECT ?x ?n { ?x :age ?n } ORDER BY DESC(?n) LIMIT 2 OFFSET 1",
        "SELECT DISTINCT ?x { ?x :knows ?y FILTER (?y NOT IN (:a)) }",
    ],
)
def test_the_algebra_agrees_with_rdflibs(query, tmp_path):
    graph, query = rdflib.Graph().parse(data=TURTLE + DATA), PREFIXES + query
    collect = list if "ORDER" in query else Counter
    ours, theirs = Reasoner(graph).query(query), graph.query(query)
    expected = collect(tuple(row.asdict().get(name) for name in ours.variables) for row in theirs)
    assert collect(ours) == expected and expected
    assert collect(map(tuple, graph.query(Reasoner(graph).rewrite(query, "sparql")))) == expected
    assert len(list(Reasoner(world_of(graph, tmp_path)).query(query))) == len(theirs)


@pytest.mark.parametrize("in_place", [False, True])
def test_data_ranges_go_by_value(tmp_path, in_place):
    def reasoner(axioms):
        return Reasoner(world_with(axioms, tmp_path) if in_place else ontology(axioms))

    axioms = """Sub(DataSomeValuesFrom(:p xsd:nonNegativeInteger) :Counted) SubDataPropertyOf(:q :p)
        Sub(:A DataSomeValuesFrom(:q xsd:nonNegativeInteger)) Type(:A :a) DataPropertyAssertion(:q :b "2.0"^^xsd:decimal)
        DataPropertyAssertion(:p :c "-2"^^xsd:integer) DataPropertyAssertion(:p :d "2"^^xsd:double)"""
    answers = reasoner(axioms).query("q(x) :- Counted(x)")
    assert rows(answers) == {("a",), ("b",)} and answers.engines == ("rewriting",)
    assert rows(reasoner(axioms).query("q(x) :- p(x, 2)")) == {("b",)}
    with pytest.raises(InconsistentOntologyError, match="p Range decimal is violated by d"):
        reasoner(axioms + "DataPropertyRange(:p xsd:decimal)").query("q(x) :- A(x)")


@pytest.mark.parametrize("beyond", ["", "TransitiveObjectProperty(:r)"])
def test_literals_join_by_value_and_keep_their_datatype(beyond):
    values = {"a": '"02"^^xsd:int', "b": '"2.0"^^xsd:decimal', "c": '"2"^^xsd:double', "d": '"2"', "e": '"2"@en'}
    stated = " ".join(f"DataPropertyAssertion(:p :{name} {value})" for name, value in values.items())
    reasoner = Reasoner(ontology(f'{stated} DataPropertyAssertion(:q :z "2"^^xsd:integer) {beyond}'))
    assert {row[0] for row in rows(reasoner.query("q(x, v) :- p(x, v), q(z, v)"))} == {"a", "b"}
    found = {short_name(x): short_name(v.datatype or "") for x, v in reasoner.query("q(x, v) :- p(x, v)")}
    assert found == {"a": "int", "b": "decimal", "c": "double", "d": "", "e": ""}


@pytest.mark.parametrize("beyond", ["", "TransitiveObjectProperty(:r)"])
def test_rows_stream_so_that_a_limit_cuts_a_vast_product_short(beyond):
    reasoner = Reasoner(ontology(" ".join(f"Type(:A :a{at})" for at in range(100)) + beyond), timeout=20)
    product = PREFIXES + "SELECT * {" + " ".join(f"?x{at} a :A ." for at in range(8)) + "} "
    first = list(reasoner.query(product + "LIMIT 5"))
    assert len(set(first)) == 5 and list(reasoner.query(product + "LIMIT 3 OFFSET 2")) == first[2:]
    assert list(reasoner.query(product + "LIMIT 0")) == []
    assert reasoner.query(product.replace("SELECT *", "ASK")) is True


def test_beyond_ql_trees_are_complete_and_cycles_say_that_they_are_not():
    reasoner = Reasoner(
        ontology(
            """Edge(:r :a :b) Edge(:r :a :c) Type(Or(And(:A Value(:s :e)) Value(:t :c)) :b) ObjectPropertyRange(:t :A)
            Edge(:s :c :e) Sub(:A DataHasValue(:p "x"))"""
        )
    )
    assert rows(reasoner.query("q(x) :- A(x)")) == set()
    assert rows(reasoner.query("q(x) :- r(x, y), A(y)")) == {("a",)}
    assert rows(reasoner.query("q(x, v) :- r(x, y), p(y, v)")) == {("a", "x")}
    assert rows(reasoner.query("q(x, z, v) :- r(x, y), s(y, z), p(y, v)")) == {("a", "e", "x")}
    assert reasoner.query("q() :- A(y), s(y, z)")
    with pytest.warns(IncompleteWarning, match="named individuals only"):
        assert not reasoner.query("q(x) :- r(x, y), s(y, z), t(y, z)").complete


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?x ?n { ?x :r ?y . ?y rdfs:label ?n }", {("a", "B"), ("a", "C"), ("b", "C"), ("d", "C")}),
        ("SELECT ?n { ?x :s ?y . ?y rdfs:label ?n }", {("B",)}),  # only from an individual that has no name
        ("SELECT ?x { ?x :s ?z . ?z :s ?y . ?y rdfs:label 'B' }", {("d",)}),
        ("SELECT ?x { ?x :t ?y . ?y rdfs:label ?n }", {("a",)}),  # a blank node of the data
    ],
)
def test_beyond_ql_a_variable_that_has_a_label_is_no_cause_of_incompleteness(query, expected):
    data = """:r a owl:ObjectProperty, owl:TransitiveProperty . :s a owl:ObjectProperty . :t a owl:ObjectProperty .
        :a :r :b ; :t [ rdfs:label "blank" ] . :b :r :c ; rdfs:label "B" . :c rdfs:label "C" .
        :d :r :c ; a [ owl:onProperty :s ; owl:someValuesFrom [ owl:onProperty :s ; owl:hasValue :b ] ] ."""
    reasoner = Reasoner(rdflib.Graph().parse(data=TURTLE + data), strict=True)
    assert rows(reasoner.query(PREFIXES + query)) == expected


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("q(x) :- Facutly(x)", "did you mean <.*#Faculty>"),
        ("q(x) :- Faculty(x),", "an atom"),
        ("q(z) :- Faculty(x)", "head"),
        ("SELECT * { ?x a ", "not valid SPARQL"),
        ("SELECT * { SERVICE <http://localhost:1/> { ?s ?p ?o } }", "SERVICE"),
        ("SELECT * { ?s ?p ?o FILTER EXISTS { service silent ?s { ?s ?p ?o } } }", "SERVICE"),
        ("SELECT * { GRAPH ?g { ?s ?p ?o } }", "GRAPH"),
        ("SELECT * FROM <http://localhost:1/> { ?s ?p ?o }", "FROM"),
        ("DELETE WHERE { ?s ?p ?o }", "DELETE"),
        ("LOAD <http://localhost:1/>", "LOAD"),
        ("SELECT * { FILTER (<urn:mine>(1)) }", "<urn:mine>"),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x ?p ?y }", "not grouped by"),
        ("SELECT ?p { ?x <http://www.w3.org/2002/07/owl#onProperty> ?p }", "onProperty"),
    ],
)
def test_what_cannot_be_answered_is_refused_by_name(query, message):
    with pytest.raises(InputError, match=message):
        Reasoner(TEACHING).query(query if query.startswith("q") else PREFIXES + query)


def test_commands(capsys):
    labelled = "SELECT ?x ?label { ?x a <http://example.org/teaching#Prof> ; <http://www.w3.org/2000/01/rdf-schema#label> ?label }"
    anna = "http://example.org/teaching#anna"
    outputs = {
        form: run(capsys, "query", TEACHING, "--query", labelled, "--format", form)[1]
        for form in ["table", "csv", "tsv", "json"]
    }
    assert outputs["table"].splitlines()[2:] == ['anna  "Anna"', "1 answer"]
    assert outputs["csv"] == f"x,label\r\n{anna},Anna\r\n" and outputs["tsv"] == f'?x\t?label\n<{anna}>\t"Anna"\n'
    assert json.loads(outputs["json"])["results"]["bindings"][0]["label"] == {"type": "literal", "value": "Anna"}
    assert run(capsys, "query", TEACHING, "--query", "q() :- Course(:anna)")[:2] == (1, "false\n")
    assert (
        run(capsys, "rewrite", TEACHING, "--query", TEACHERS)[1].splitlines()[0] == "q(x) :- Faculty(x), teaches(x, _)"
    )
