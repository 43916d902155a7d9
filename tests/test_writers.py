"""The whole document, its writers, and `repair -o`. What runs over SYNTAXES holds for every writer."""

import os
import random
import subprocess
import sys

import owlready2
import pyoxigraph
import pytest
import rdflib
from generators import SROIQD, ontologies
from hypothesis import given, settings, strategies
from rdflib.compare import isomorphic
from support import EX, ONTOLOGIES, TURTLE, document, ontology, run
from test_files import assert_same_axioms, write

from owl_lite_reasoner import InputError, load
from owl_lite_reasoner.adapters.files import writers
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.source import open_source
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Edit, Ontology

SUFFIXES = [syntax.extensions[0] for syntax in writers.SYNTAXES.values()]
RDF = {".owl": "xml", ".ttl": "turtle", ".nt": "nt", ".jsonld": "json-ld"}
NOTES = ['Annotation(rdfs:comment "a \\"b\\" <&>\r\n"@en)', "Annotation(Annotation(:by :me) :source <urn:x:1>)"]
BICYCLES = ONTOLOGIES / "bicycles.ttl"


def convert(path, target):
    writers.write(WholeDocument(load(path), Budget()), target)
    return target


def whole(path):
    """Its annotations and all its axioms, to compare."""
    loaded = load(path)
    structure = WholeDocument(loaded, Budget()).structure()
    terms = loaded.terms
    # What is built in is declared in every ontology, whether or not it says so.
    idle = {a for a in terms.of_kinds(["Declaration"]) if terms.iri(terms[a][1]).startswith("http://www.w3.org/")}
    return Ontology(terms, structure.annotations + [axiom for axiom in structure.axioms if axiom not in idle])


def graph(turtle):
    return rdflib.Graph().parse(data=TURTLE + turtle)


@strategies.composite
def annotated_ontologies(draw, suffix=".nt"):
    # RDF can only say these two by way of an equivalent axiom.
    axioms = {
        e: None for e in draw(ontologies(SROIQD)) if not e.startswith(("Edge(Inv", "InverseObjectProperties(Inv"))
    }
    plain, axioms, notes = {}, list(axioms), strategies.sampled_from(["", "", *NOTES])
    for axiom in axioms:
        # RDF does not tell an axiom from the same one with annotations, and an equivalence may be between one class.
        text = axiom if axiom.startswith("Eq") else axiom.replace("(", f"({draw(notes)} ", 1)
        plain.setdefault(tuple(sorted(axiom.replace("(", " ").replace(")", " ").split())), text)
    axioms = list(plain.values())
    if suffix == ".omn":
        axioms = ["Declaration(Class(:A))", *(each for each in axioms if not is_beyond_manchester(each))]
    return [NOTES[0], 'AnnotationAssertion(rdfs:label :A "é")', *axioms]


def is_beyond_manchester(axiom):
    """It has no name to go under, or annotations that have no place."""
    if axiom.startswith("Declaration"):
        return "Annotation(" in axiom
    parsed = ontology(axiom)
    kind, *operands = parsed.terms[parsed.axioms[0]]
    if "Annotation(" in axiom and (kind == "DatatypeDefinition" or (kind == "SameIndividual" and len(operands) != 2)):
        return True
    if kind.startswith(("Equivalent", "Disjoint", "Same", "Different")) or kind.endswith("Assertion"):
        return False
    return all(map(parsed.terms.operands, operands[: 2 if kind.startswith(("Sub", "InverseObject")) else 1]))


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=settings().max_examples // 5)
@given(data=strategies.data(), seed=strategies.integers(0, 99))
def test_any_ontology_comes_back_and_its_order_makes_no_difference(tmp_path_factory, suffix, data, seed):
    folder, axioms = tmp_path_factory.getbasetemp(), data.draw(annotated_ontologies(suffix))
    path = write(folder, "random.ofn", document(axioms))
    out = convert(path, folder / f"again{suffix}")
    assert load(out).omissions == load(out).warnings == []
    assert_same_axioms(whole(path), whole(out))
    random.Random(seed).shuffle(axioms)
    assert convert(write(folder, "other.ofn", document(axioms)), folder / f"b{suffix}").read_bytes() == out.read_bytes()


@settings(max_examples=settings().max_examples // 4)
@given(axioms=annotated_ontologies(), rng=strategies.randoms(use_true_random=True))
def test_removing_from_rdf_leaves_the_triples_of_the_other_axioms(tmp_path_factory, axioms, rng):
    folder = tmp_path_factory.getbasetemp()
    # The way through RDF respells some axioms.
    path = convert(convert(write(folder, "random.ofn", document(axioms)), folder / "first.nt"), folder / "all.ofn")
    structural, triples = load(path), load(convert(path, folder / "all.nt"))
    going = [axiom for axiom in structural.axioms if rng.random() < 0.5]
    ids = triples.terms.copies(structural.terms, going)
    for loaded, removed, name in [(structural, going, "a.nt"), (triples, [ids[each] for each in going], "b.nt")]:
        edited = WholeDocument(loaded, Budget())
        assert edited.remove(removed).keys() == set(removed)
        writers.write(edited, folder / name)
    assert (folder / "a.nt").read_bytes() == (folder / "b.nt").read_bytes()
    assert_same_axioms(load(folder / "b.nt"), Ontology(structural.terms, set(structural.axioms).difference(going)))


TANGLED = """:a :r _:x, _:y, [], [] . _:x :r _:y . _:y :r _:x, _:z . _:z :p 1 . _:c :r _:d . _:d :r _:c . _:s :r _:s, :a .
    [] :r _:m . [] :r _:m . [] :r _:n . [] :r _:n . :b :r _:u, _:v . :c :r _:u . :d :r _:v . :r a owl:ObjectProperty .
    :a :list (1 :b [ :p 2 ] (:c _:x)), [ rdf:first :a ; rdf:rest rdf:nil ; :p 3 ], (:a _:z []) ; <urn:x#y> <owl:a> ."""


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("source", [graph(TANGLED), rdflib.Graph().parse(BICYCLES)], ids=["tangled", "bicycles"])
def test_rdf_is_written_alike_whatever_its_order_and_labels(tmp_path, suffix, source):
    written = set()
    for seed in range(6):
        lines = sorted(source.serialize(format="nt").replace("_:", f"_:s{seed}").splitlines())
        random.Random(seed).shuffle(lines)
        out = convert(write(tmp_path, "a.ttl", TURTLE + "\n".join(lines)), tmp_path / f"out{suffix}")
        written.add(out.read_bytes())
    assert len(written) == 1
    if suffix in RDF:
        assert isomorphic(rdflib.Graph().parse(out, format=RDF[suffix]), source)


def test_the_direction_of_a_text_is_kept(tmp_path):
    source = write(
        tmp_path, "a.ttl", TURTLE + ':p a owl:DatatypeProperty . :a rdfs:label "x"@ar--rtl ; :p "y"@ar--rtl .'
    )
    loaded = load(convert(source, tmp_path / "a.jsonld"))
    (edited := WholeDocument(loaded, Budget())).remove(loaded.axioms)
    writers.write(edited, out := tmp_path / "out.nt")
    assert '"x"@ar--rtl' in out.read_text() and '"y"' not in out.read_text()
    with pytest.raises(InputError, match="direction"):
        convert(source, tmp_path / "out.owl")


def test_the_hash_seed_makes_no_difference(tmp_path):
    source = write(tmp_path, "a.ttl", BICYCLES.read_text("utf-8") + TURTLE + "[] a :A ; :r [ :r :a, :b ] .")
    program = "import sys; from owl_lite_reasoner.cli import main\n"
    program += "for out in sys.argv[2:]: main(['classify', sys.argv[1], '-o', out])"
    for seed in "12":
        command = [sys.executable, "-c", program, source, *(tmp_path / f"{seed}{each}" for each in SUFFIXES)]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, check=True, capture_output=True)
    for suffix in SUFFIXES:
        assert (tmp_path / f"1{suffix}").read_bytes() == (tmp_path / f"2{suffix}").read_bytes()


@pytest.mark.parametrize(
    ("suffix", "expected"),
    [
        (".ttl", "ex:A a owl:Class ;\n    rdfs:subClassOf [ a owl:Class ; owl:unionOf ( ex:B ex:C ) ] ."),
        (".owl", '<ex:note>x</ex:note>\n    </owl:Class>'),
        (".owl", '<owl:Class>\n                <owl:unionOf rdf:parseType="Collection">'),
        (".jsonld", '{"@id": "ex:B", "@type": "owl:Class", "ex:note": "x"}'),
        (".ofn", "SubClassOf(ex:A ObjectUnionOf(ex:B ex:C))"),
        (".owx", '    <SubClassOf>\n        <Class abbreviatedIRI="ex:A"/>\n        <ObjectUnionOf>\n            <Class ab'),
        (".omn", "\nClass: ex:A\n\n    SubClassOf:\n        ex:B or ex:C\n\nClass: ex:B\n\n    Annotations:\n"),
    ],
)  # fmt: skip
def test_output_is_readable_and_keeps_the_prefixes(tmp_path, suffix, expected):
    text = (
        'Prefix(ex:=<urn:e#>) Ontology(SubClassOf(ex:A ObjectUnionOf(ex:C ex:B)) AnnotationAssertion(ex:note ex:B "x"))'
    )
    out = convert(write(tmp_path, "a.ofn", text), tmp_path / f"out{suffix}")
    assert expected in out.read_text() and load(out).abbreviations.prefixes["ex"] == {"urn:e#"}


@pytest.mark.parametrize("kind", ["graph", "store", "world", "file"])
def test_any_source_makes_a_document_with_its_edits(tmp_path, kind):
    kept = f'<{EX[:-1]}> a owl:Ontology . :A a owl:Class ; rdfs:label "a"@en . :B a owl:Class . [] a :A . '
    path = write(tmp_path, "a.nt", graph(kept + ":A rdfs:subClassOf [ owl:complementOf :B ] .").serialize(format="nt"))
    (store := pyoxigraph.Store()).load(path=path)
    (world := owlready2.World()).get_ontology(EX).load(fileobj=path.open("rb"), format="ntriples")
    source = open_source({"graph": rdflib.Graph().parse(path), "store": store, "world": world, "file": path}[kind])
    loaded = source.read(Budget())
    terms = loaded.terms
    [old], [blank] = terms.of_kinds(["SubClassOf"]), terms.of_kinds(["AnonymousIndividual"])
    loaded.edit(Edit([terms.add("ClassAssertion", terms.add("Class", EX + "B"), blank)], [old]))
    edited = WholeDocument(loaded, Budget(), source)
    writers.write(edited, out := tmp_path / "out.ttl")
    written = rdflib.Graph().parse(out)
    written.remove((rdflib.URIRef("http://anonymous"), None, None))  # every World has this ontology
    assert edited.iri in (EX[:-1], "http://anonymous") and isomorphic(written, graph(kept.replace("a :A", "a :A, :B")))


WHY = 'Annotation(rdfs:comment "why")'
SOUND = """Annotation(rdfs:comment "about") AnnotationAssertion(rdfs:label :A "a") Declaration(Class(:X))
    Declaration(Class(:Y)) Sub(Annotation(:by :me) :D Some(:r :B)) """
FAULTS = {
    "conjunct": (f"Sub({WHY} :A And(:B Some(:r :C) :X))", "A SubClassOf X", f"Sub({WHY} :A :B) Sub({WHY} :A Some(:r :C))"),
    "pair": (f"DisjointClasses({WHY} :A :B :X)", "A DisjointWith X", f"DisjointClasses({WHY} :A :B) DisjointClasses({WHY} :B :X)"),
    "twice": (f"Sub({WHY} :A Some(:r :B)) Sub(Annotation(:by :you) :A Some(:r :B))", "A SubClassOf r some B", "Declaration(Class(:A))"),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("given_as", SUFFIXES)
def test_a_repair_is_written_and_all_else_is_kept(tmp_path, capsys, fault, given_as):
    wrong, unwanted, right = FAULTS[fault]
    source = convert(write(tmp_path, "a.ofn", document(SOUND + wrong)), tmp_path / f"given{given_as}")
    before, expected = source.read_bytes(), whole(write(tmp_path, "b.ofn", document(SOUND + right)))
    for suffix in SUFFIXES:
        out = tmp_path / f"out{suffix}"
        assert run(capsys, "repair", source, "--axiom", unwanted, "-o", out)[0] == 0
        assert_same_axioms(whole(out), expected)
    assert source.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.obo", 'format-version: 1.2\nontology: t\n\n[Term]\nid: T:1\nname: kept\nis_a: T:2 {source="x"}\ndisjoint_from: T:2\n'),
        ("a.omn", f'Prefix: : <{EX}> Ontology: Class: B Class: A Annotations: rdfs:label "kept" SubClassOf: B DisjointWith: B'),
        ("a.omn", f'Prefix: : <{EX}> Ontology: Class: A Annotations: rdfs:label "kept" Individual: _:x Types: A, not A'),
        ("a.ofn", document('AnnotationAssertion(rdfs:label _:x "kept") Type(:A _:x) Type(Not(:A) _:x)')),
        ("a.ttl", TURTLE + '[] a :A, [ owl:complementOf :A ] ; rdfs:comment "kept" .'),
        ("a.owx", f"""<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="{EX}">
            <Annotation><AnnotationProperty IRI="#n"/><Literal>kept</Literal></Annotation>
            <SubClassOf><Class IRI="#A"/><Class IRI="#B"/></SubClassOf>
            <DisjointClasses><Class IRI="#A"/><Class IRI="#B"/></DisjointClasses></Ontology>"""),
    ],
    ids=lambda value: value[:5],
)  # fmt: skip
@pytest.mark.parametrize("suffix", [".ttl", ".ofn"])
def test_every_syntax_can_be_repaired(tmp_path, capsys, name, text, suffix):
    source, out = write(tmp_path, name, text), tmp_path / f"out{suffix}"
    assert run(capsys, "check", source)[0] == 1
    assert run(capsys, "repair", source, "-o", out)[0] == run(capsys, "check", out)[0] == 0
    assert len(load(out).axioms) == len(load(source).axioms) - 1 and '"kept"' in out.read_text()


REIFIED = "a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget"
SOME = "owl:onProperty :r ; owl:someValuesFrom :B"


@pytest.mark.parametrize(
    ("going", "unwanted", "kept"),
    [
        (":A rdfs:subClassOf _:x .", "A SubClassOf r some B", f":C rdfs:subClassOf _:x . _:x {SOME} ."),
        (":A rdfs:subClassOf _:x .", "A SubClassOf r some B", f"_:x {SOME} ; rdfs:subClassOf :C ."),
        (f":A rdfs:subClassOf [ {SOME} ], [ {SOME} ] . [] {REIFIED} [ {SOME} ] ; :n 1 .", "A SubClassOf r some B", ""),
        (f"_:a {REIFIED} :B ; :n 1 . [] a owl:Annotation ; owl:annotatedSource _:a ; owl:annotatedProperty :n ; owl:annotatedTarget 1 ; :n 2 .", "A SubClassOf B", ""),
        ("[] a owl:AllDisjointClasses ; owl:members (:A :B) ; :n 1 .", "A DisjointWith B", ""),
        ("[] owl:distinctMembers (:a :b) .", "a DifferentFrom b", ""),
        (":r a owl:TransitiveProperty .", "a r c", ":a :r :b . :b :r :c . :a :r :d, :e ."),
    ],
)  # fmt: skip
def test_only_the_triples_of_the_axiom_go(tmp_path, going, unwanted, kept):
    kept += ':A a owl:Class ; owl:misspelt :B . :B a owl:Class . [] :odd (1 "2") .'
    source = write(tmp_path, "a.ttl", TURTLE + going + kept)
    loaded = load(source)
    rest = load(write(tmp_path, "rest.ttl", TURTLE + kept + ":r a owl:ObjectProperty ."))
    staying = loaded.terms.copies(rest.terms, rest.axioms).values()
    edited = WholeDocument(loaded, Budget())
    assert len(edited.remove(set(loaded.axioms).difference(staying))) == 1, unwanted
    writers.write(edited, out := tmp_path / "out.ttl")
    declared = ":r a owl:ObjectProperty ." * (" r " in unwanted)  # or else its values would become annotations
    assert isomorphic(rdflib.Graph().parse(out), graph(kept + declared))


def test_a_definition_that_a_name_carries_is_removed(tmp_path):
    kept = ":A a owl:Class . :B a owl:Class . :r a owl:ObjectProperty ."
    loaded = load(write(tmp_path, "a.ttl", f"{TURTLE}{kept} :A a owl:Restriction ; {SOME} . :B owl:oneOf (:a) ."))
    (edited := WholeDocument(loaded, Budget())).remove(loaded.axioms)
    writers.write(edited, out := tmp_path / "out.ttl")
    assert isomorphic(rdflib.Graph().parse(out), graph(kept))


@pytest.mark.parametrize("suffix", [".ttl", ".ofn"])
def test_imports_are_repaired_only_if_they_are_given(tmp_path, capsys, suffix):
    wrong, out = ":A rdfs:subClassOf owl:Nothing .", tmp_path / f"out{suffix}"
    other = write(
        tmp_path, "other.ofn", f"Ontology(<urn:other> SubClassOf(<{EX}A> owl:Nothing) SubClassOf(<{EX}B> <{EX}A>))"
    )
    for own in ("", wrong):
        main = write(tmp_path, "main.ttl", f"{TURTLE} <urn:main> a owl:Ontology ; owl:imports <urn:other> . {own}")
        status, _, error = run(capsys, "repair", main, "-o", out)
        assert status == 1 and "an imported ontology states A SubClassOf" in error and not out.exists()
    assert "never changed" in run(capsys, "repair", main, "-o", other)[2]
    assert run(capsys, "repair", main, other, "-o", out)[0] == 0
    assert_same_axioms(load(out), ontology("Sub(:B :A)"))


def test_what_is_not_written(tmp_path, capsys):
    source, out = write(tmp_path, "a.ofn", text := document("Sub(:A :B)")), tmp_path / "out.ofn"
    os.link(source, link := tmp_path / "link.ofn")
    for target in (source, link):
        status, _, error = run(capsys, "repair", source, "-o", target)
        assert (status, source.read_text()) == (2, text) and "never changed" in error
    assert "extension" in run(capsys, "repair", tmp_path / "missing.ofn", "-o", tmp_path / "out.txt")[2]
    status, _, error = run(capsys, "repair", source, "--axiom", "A SubClassOf Thing", "-o", out)
    assert status == 1 and "there is no repair" in error and not out.exists()
    assert run(capsys, "repair", source, "-o", out)[0] == 0
    assert_same_axioms(whole(out), whole(source))
