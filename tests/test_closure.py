"""The closure: into Graphs, Stores and files, and from there to other tools."""

import importlib.util
import json
import re
import shutil
import socket
import subprocess
import time
import urllib.parse
import urllib.request

import pyoxigraph
import pytest
from manual import example
from rdflib import OWL, RDF, RDFS, BNode, Graph, Literal, Namespace, URIRef
from rdflib.compare import isomorphic
from support import ONTOLOGIES, ROOT, require, run

from owl_lite_reasoner import IncompleteError, IncompleteWarning, InconsistentOntologyError, InputError, Reasoner

EX = Namespace("http://example.org/")
STRING = URIRef("http://www.w3.org/2001/XMLSchema#string")
PREFIXES = f"@prefix : <{EX}> . @prefix owl: <{OWL}> . @prefix rdfs: <{RDFS}> .\n"
SCHEMA = """
:Manager a owl:Class ; rdfs:subClassOf :Employee .
:Employee a owl:Class ; rdfs:subClassOf :Person .
:Person a owl:Class .
:leads a owl:ObjectProperty, owl:InverseFunctionalProperty ; rdfs:subPropertyOf :worksWith ; rdfs:domain :Manager .
:worksWith a owl:ObjectProperty ; rdfs:subPropertyOf :knows .
:knows a owl:ObjectProperty .
:nick a owl:DatatypeProperty ; rdfs:subPropertyOf :name .
:name a owl:DatatypeProperty .
"""
# The comments come first, as loading skips them, and with them the first mention of a blank node.
DATA = """
[] rdfs:comment "a note" . _:b rdfs:comment "the second" .
_:a a :Manager ; :nick "A"@en . _:b a :Employee ; :nick "B" .
:ann :leads _:b . :anne :leads _:b .
"""
ENTAILED = """
:Manager rdfs:subClassOf :Person . :leads rdfs:subPropertyOf :knows .
_:a a :Employee, :Person ; :name "A"@en . _:b a :Person ; :name "B" .
:ann a :Manager, :Employee, :Person ; :worksWith _:b ; :knows _:b ; owl:sameAs :anne .
:anne a :Manager, :Employee, :Person ; :worksWith _:b ; :knows _:b ; owl:sameAs :ann .
"""
NEW = 19


def graph(*texts):
    return Graph().parse(data=PREFIXES + "".join(texts))


def store(*texts, into=None):
    made = pyoxigraph.Store()
    made.load(PREFIXES + "".join(texts), pyoxigraph.RdfFormat.TURTLE, to_graph=into)
    return made


def as_graph(source):
    if isinstance(source, Graph):
        return source
    return Graph().parse(data="".join(f"{quad.triple} .\n" for quad in source), format="nt")


def facts(source):
    """Without what the syntaxes differ in: declarations, the direction of owl:sameAs and the spelling of strings."""
    found = Graph()
    for s, p, o in source:
        if not (p == RDF.type and o.startswith(str(OWL))):
            found.add((s, p, Literal(str(o)) if getattr(o, "datatype", None) == STRING else o))
        if p == OWL.sameAs:
            found.add((o, p, s))
    return found


@pytest.mark.parametrize("make", [graph, store])
def test_the_closure_is_added_to_the_source_with_its_own_blank_nodes(make):
    reasoner = Reasoner(source := make(SCHEMA, DATA))
    assert reasoner.materialize(closure=True) == NEW
    assert isomorphic(as_graph(source), graph(SCHEMA, DATA, ENTAILED))
    assert reasoner.materialize(closure=True) == Reasoner(source).materialize(source, closure=True) == 0


@pytest.mark.parametrize("make", [graph, store])
def test_without_closure_only_direct_facts_about_names_are_added(make):
    assert Reasoner(make(SCHEMA, DATA)).materialize(target := make()) == 2
    assert isomorphic(as_graph(target), graph(":ann a :Manager . :anne a :Manager ."))


def test_blank_nodes_keep_their_labels_between_graphs_and_stores():
    source, target = graph(SCHEMA), store()
    source += [(BNode("boss"), RDF.type, EX.Manager), (BNode("not a label"), RDF.type, EX.Manager)]
    assert Reasoner(source).materialize(target, closure=True) == 6
    boss, type_ = pyoxigraph.BlankNode("boss"), pyoxigraph.NamedNode(RDF.type)
    assert pyoxigraph.Quad(boss, type_, pyoxigraph.NamedNode(EX.Person)) in target
    target.add(pyoxigraph.Quad(boss, pyoxigraph.NamedNode(EX.leads), pyoxigraph.NamedNode(EX.bob)))
    target.extend(store(SCHEMA))
    Reasoner(target).materialize(back := Graph(), closure=True)
    assert (BNode("boss"), EX.knows, EX.bob) in back


def test_a_list_of_graphs_is_read_as_their_union():
    schema, data = graph(SCHEMA), graph(DATA)
    reasoner = Reasoner([schema, data])
    with pytest.raises(TypeError, match="`into` must be one"):
        reasoner.materialize()
    assert reasoner.materialize(data, closure=True) == NEW
    assert isomorphic(data, graph(DATA, ENTAILED)) and isomorphic(schema, graph(SCHEMA))


def test_a_store_is_read_from_all_its_graphs_and_answers_in_its_own_terms():
    source = store(SCHEMA, ":Manager rdfs:label 'boss' .", into=pyoxigraph.NamedNode(EX.schema))
    source.extend(store(DATA))
    reasoner, (ann, anne, name) = Reasoner(source), map(pyoxigraph.NamedNode, (EX.ann, EX.anne, EX.name))
    assert reasoner.instances("boss") == {ann, anne} and reasoner.same_individuals(ann) == {anne}
    assert reasoner.subproperties(name) == {pyoxigraph.NamedNode(EX.nick)}
    [(node, text)] = reasoner.query(f"SELECT ?x ?text {{ ?x a <{EX.Person}> ; <{RDFS.comment}> ?text }}", regime="w3c")
    assert pyoxigraph.Quad(node, pyoxigraph.NamedNode(RDFS.comment), text) in source
    assert reasoner.materialize(closure=True) == NEW


@pytest.mark.parametrize("make", [graph, store])
def test_nothing_is_added_on_an_error(make):
    for text, error in [
        (":Manager owl:disjointWith :Person .", InconsistentOntologyError),
        (":here owl:imports :elsewhere .", IncompleteError),
    ]:
        size = len(source := make(SCHEMA, DATA, text))
        with pytest.raises(error):
            Reasoner(source, strict=True).materialize(closure=True)
        assert len(source) == size


RULE = """@prefix swrl: <http://www.w3.org/2003/11/swrl#> . :x a swrl:Variable . :y a swrl:Variable . :Boss a owl:Class .
[] a swrl:Imp ;
    swrl:body ([ a swrl:IndividualPropertyAtom ; swrl:propertyPredicate :leads ; swrl:argument1 :x ; swrl:argument2 :y ]) ;
    swrl:head ([ a swrl:ClassAtom ; swrl:classPredicate :Boss ; swrl:argument1 :x ]) .
:Boss rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :knows ; owl:allValuesFrom :Met ] . :Met a owl:Class .
"""


@pytest.mark.parametrize("engine", [None, "tableau"])
def test_rules_and_keys_do_not_apply_to_blank_nodes_but_their_results_reach_them(engine):
    data = """
    :Person owl:hasKey (:name) .
    :ann :leads :bob ; :knows [ :name "met" ] ; :name "A" . :anne a :Person ; :name "A" . [] a :Person ; :name "A" .
    :spouse a owl:ObjectProperty, owl:FunctionalProperty . :cy :spouse [ :name "one" ], [ :name "other" ] .
    :cy :leads [] . [] :leads :dan . :eve :leads :fay . [] owl:sameAs :eve ; :name "Eve" .
    """
    Reasoner(source := graph(SCHEMA, RULE, data), strict=True, engine=engine).materialize(closure=True)

    def shown(nodes):
        return sorted(
            str(source.value(each, EX.name) if isinstance(each, BNode) else each[len(EX) :]) for each in nodes
        )

    assert shown(source.subjects(RDF.type, EX.Boss)) == ["Eve", "ann", "anne", "eve"]
    assert shown(source.subjects(RDF.type, EX.Met)) == ["bob", "fay", "met"]
    assert shown(source.objects(EX.ann, OWL.sameAs)) == ["anne"]
    assert len({*source.subjects(OWL.sameAs)} & {*source.objects(EX.cy, EX.spouse)}) == 2


def test_a_target_gets_all_or_nothing():
    class Full(Graph):
        def add(self, triple):
            if len(self) == 5:
                raise OSError
            return super().add(triple)

    source = graph(SCHEMA, DATA).add((EX["no IRI"], RDF.type, EX.Manager))
    for target, error in [(Full(), OSError), (store(), InputError)]:
        with pytest.raises(error):
            Reasoner(source).materialize(target, closure=True)
        assert len(target) == 0
    with pytest.raises(TypeError, match="`into` must be an rdflib Graph"):
        Reasoner(source).materialize("closure.ttl")


def test_a_value_is_not_added_in_another_spelling():
    source = graph(SCHEMA, ":ann :nick 'A', 'B'@EN, 1 ; :name 'B'@en, 1 .").add(
        (EX.ann, EX.name, Literal("A", datatype=STRING))
    )
    Reasoner(source).materialize(target := Graph(), closure=True)
    assert (EX.ann, None, None) not in target
    Reasoner(graph(SCHEMA, ":ann :nick 'A' .")).materialize(source, closure=True)
    assert len(list(source.objects(EX.ann, EX.name))) == 3


def test_the_warning_of_an_incomplete_closure_points_at_the_caller():
    with pytest.warns(IncompleteWarning, match="elsewhere") as caught:
        assert Reasoner(graph(SCHEMA, DATA, ":here owl:imports :elsewhere .")).materialize(closure=True) == NEW
    assert caught[0].filename == __file__


def test_the_blank_nodes_of_two_files_stay_apart_in_one_target(tmp_path):
    target = Graph()
    for name in ("Manager", "Employee"):
        (path := tmp_path / f"{name}.ttl").write_text(f"{PREFIXES}{SCHEMA} [] a :{name} .")
        reasoner = Reasoner(path)
        assert reasoner.materialize(target, closure=True) > 0 == reasoner.materialize(target, closure=True)
    assert len(set(target.subjects(RDF.type, EX.Person))) == 2


@pytest.mark.parametrize("output", ["ttl", "owl", "ofn"])
@pytest.mark.parametrize("syntax", ["ttl", "ofn"])
def test_a_file_gets_the_closure_with_its_own_blank_nodes(tmp_path, capsys, syntax, output):
    def converted(path, suffix):
        Reasoner(path).save(target := path.with_suffix(suffix), infer=False)
        return target

    other = "_:a a :Employee ; rdfs:comment 'another' ."  # the same label in another file
    paths = [tmp_path / "other.ttl", tmp_path / "staff.ttl"]
    for path, text in zip(paths, [other, SCHEMA + DATA], strict=True):
        path.write_text(PREFIXES + text)
    paths = [converted(path, ".ofn") for path in paths] if syntax == "ofn" else paths
    out = tmp_path / f"out.{output}"
    assert run(capsys, "classify", *paths, "--closure", "-o", out)[0] == 0
    written = Graph().parse(converted(out, ".nt") if output == "ofn" else out)
    expected = graph(SCHEMA, DATA, ENTAILED) + graph(other, "_:a a :Person .")
    assert isomorphic(facts(written), facts(expected))


@pytest.mark.parametrize("output", ["ttl", "ofn"])
def test_blank_nodes_of_manchester_syntax_and_of_imports_are_written_once(tmp_path, capsys, output):
    (tmp_path / "schema.ttl").write_text(f"{PREFIXES} :schema a owl:Ontology . {SCHEMA} _:a a :Manager .")
    (path := tmp_path / "staff.omn").write_text(
        f"Prefix: : <{EX}> Ontology: <{EX.staff}> Import: <{EX.schema}> Individual: _:a Types: :Employee"
    )
    out = tmp_path / f"out.{output}"
    assert run(capsys, "classify", path, "--closure", "-o", out)[0] == 0
    found = re.findall(r"(?m)^(?:\[\] a .*(?:\n +a .*)*|ClassAssertion.*)", out.read_text())
    assert [sum(name in line for line in found) for name in ("Manager", "Employee", "Person")] == [1, 2, 2]


def test_the_inferences_alone_say_all_about_their_blank_nodes(tmp_path, capsys):
    (path := tmp_path / "staff.ttl").write_text(f"{PREFIXES}{SCHEMA} [] a :Employee . :ann a :Employee .")
    assert run(capsys, "classify", path, "--closure", "--inferred-only", "-o", tmp_path / "out.ttl")[0] == 0
    links = ":Manager rdfs:subClassOf :Person . :leads rdfs:subPropertyOf :knows ."
    assert isomorphic(
        facts(Graph().parse(tmp_path / "out.ttl")), graph(links, "[] a :Employee, :Person . :ann a :Person .")
    )
    assert "--closure needs -o" in run(capsys, "classify", path, "--closure")[2]


def test_the_manual_validates_with_pyshacl(monkeypatch, capsys):
    require("pyshacl", importlib.util.find_spec("pyshacl"))
    monkeypatch.chdir(ROOT)
    exec(example("from pyshacl import"), {})
    assert capsys.readouterr().out.split() == ["True", "False"]


def test_the_manual_serves_the_closure_with_oxigraph(tmp_path, monkeypatch, capsys):
    require("oxigraph", shutil.which("oxigraph"))
    shutil.copytree(ONTOLOGIES, tmp_path / "ontologies")
    monkeypatch.chdir(tmp_path)
    write, fill, serve = map(str.split, example("oxigraph serve").splitlines())
    assert run(capsys, *write[1:])[0] == 0
    subprocess.run(fill, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    query = urllib.parse.urlencode({"query": "SELECT ?x { ?x a <http://example.org/bicycles#Unrideable> }"})
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen([*serve[:-1], address], stderr=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + 60
            while True:
                try:
                    with opener.open(f"http://{address}/query?{query}", timeout=60) as response:
                        rows = json.load(response)["results"]["bindings"]
                    break
                except OSError:
                    assert server.poll() is None and time.monotonic() < deadline
                    time.sleep(0.05)
        finally:
            server.kill()
    assert sorted(row["x"]["value"].split("#")[1] for row in rows) == ["returned", "sold"]


def test_a_graph_that_has_changed_since_it_was_read_gets_what_it_now_lacks():
    reasoner = Reasoner(source := graph(SCHEMA, DATA))
    assert reasoner.is_consistent()
    source.remove(stated := (EX.ann, EX.leads, source.value(EX.ann, EX.leads)))
    source.add((EX.ann, RDF.type, EX.Person))
    assert reasoner.materialize(closure=True) == NEW and stated in source
    assert reasoner.materialize(closure=True) == 0


def test_a_triple_that_only_its_annotation_states_is_added():
    axiom = "[] a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty :knows ; owl:annotatedTarget :b ."
    Reasoner(source := graph(SCHEMA, ":b :knows :c .", axiom)).materialize(closure=True)
    assert (EX.a, EX.knows, EX.b) in source
