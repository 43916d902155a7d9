"""Manchester and OBO, files as people save them, and damaged ones."""

import gzip
import io
import random
import sys
import zipfile

import pyoxigraph
import pytest
import rdflib
from hypothesis import given, settings, strategies
from support import EX, ONTOLOGIES, TURTLE, document, ontology, run, short
from test_files import assert_same_axioms, convert, write

from owl_lite_reasoner import InputError, Reasoner, load
from owl_lite_reasoner.adapters.files import rdf, unpacking
from owl_lite_reasoner.adapters.files.content import read_bytes
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.grammar import MAX_NESTING
from owl_lite_reasoner.model.vocabulary import RDF, RDFS

ORCHESTRA = ONTOLOGIES / "orchestra.omn"
MANCHESTER = f"Prefix: : <{EX}>\nOntology: <{EX[:-1]}>\n"
OBO = f"""format-version: 1.2
ontology: {EX[:-1]}
idspace: X {EX}
owl-axioms: Ontology(SubClassOf(<{EX}F> ObjectComplementOf(<{EX}A>))\\n)

[Term]
id: X:A
name: the {{first}} one ! a comment
def: "It says \\"A\\" ! really." [PMID:1, ISBN:2 "a, b"]
is_a: X:B {{source="x"}} ! bee
relationship: part_of X:C {{gci_relation="X:s", gci_filler="X:D"}}
relationship: X:s X:C {{cardinality="2"}}
relationship: note X:C

[Term]
id: X:E
intersection_of: X:A
intersection_of: part_of X:B

[Typedef]
id: part_of
xref: X:r
is_transitive: true
transitive_over: X:s

[Typedef]
id: note
is_metadata_tag: true
"""
OWL_XML = f"""<?xml version="1.0"?>
<!DOCTYPE Ontology [ <!ENTITY ex '{EX}'> ]>
<Ontology xmlns="http://www.w3.org/2002/07/owl#"><SubClassOf><Class IRI="&ex;Café"/>
<ObjectMinCardinality cardinality="2"><ObjectProperty IRI="&ex;r"/></ObjectMinCardinality></SubClassOf>
<SubClassOf><Class IRI="&ex;Café"/><Class IRI="&ex;B"/></SubClassOf></Ontology>"""
RDF_XML = f"""<?xml version="1.0"?>
<!DOCTYPE rdf:RDF [ <!ENTITY base '{EX[:-1]}'> <!ENTITY ex "&base;#"> ]>
<rdf:RDF xml:base="&base;" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<owl:Class rdf:about="#Café"><rdfs:subClassOf rdf:resource="&ex;B"/>
<rdfs:comment rdf:datatype="http://www.w3.org/2001/XMLSchema#int">ill-typed</rdfs:comment></owl:Class></rdf:RDF>"""
SAMPLES = {
    "RDF/XML": RDF_XML,
    "OWL/XML": OWL_XML,
    "Turtle": f"@base <{EX[:-1]}> .\n<#Café> rdfs:subClassOf <#B> .\n",
    "TriG": TURTLE + ":g { :Café rdfs:subClassOf :B }",
    "N-Quads": f"<{EX}Café> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <{EX}B> <{EX}g> .\n",
    "JSON-LD": f'{{"@id": "{EX}Café",\n"http://www.w3.org/2000/01/rdf-schema#subClassOf": {{"@id": "{EX}B"}}}}',
    "functional": document("Sub(:Café :B)"),
    "Manchester": MANCHESTER + "Class: Café\n SubClassOf: B\n",
    "OBO": f"format-version: 1.2\nidspace: X {EX}\n[Term]\nid: X:Café\nis_a: X:B\n",
}


@pytest.mark.parametrize(
    ("manchester", "axioms"),
    [
        ("Class: A SubClassOf: B and not C or r some D and inverse (r) only {a, b}", "Sub(:A Or(And(:B Not(:C)) And(Some(:r :D) All(Inv(:r) One(:a :b)))))"),
        ("Class: A EquivalentTo: p min 1, r max 2 Thing, r Self DataProperty: p", "Eq(:A DataMinCardinality(1 :p)) Eq(:A Max(2 :r)) Eq(:A Self(:r))"),
        ("Class: A SubClassOf: p some xsd:int[>= 1, < 2.5], p value -1.5f",
         '''Sub(:A DataSomeValuesFrom(:p DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:integer xsd:maxExclusive "2.5"^^xsd:decimal)))
         Sub(:A DataHasValue(:p "-1.5"^^xsd:float))'''),
        ("Class: r some A SubClassOf: Annotations: Annotations: rdfs:comment 1 rdfs:comment \"x\", rdfs:seeAlso B C", "Sub(Some(:r :A) :C)"),
        ("Class: A * an aside\n SubClassOf: B AND r SOME C Ontology: <urn:again> Prefix: x: <urn:x#> Class: x:D SubClassOf: A", "Sub(:A And(:B Some(:r :C))) Sub(<urn:x#D> :A)"),
        ("Class: A SubClassOf: r onlysome [B, C] ObjectProperty: r SuperPropertyOf: s", "Sub(:A And(Some(:r :B) Some(:r :C) All(:r Or(:B :C)))) SubRole(:s :r)"),
        ("Class: A DisjointUnionOf: B, C HasKey: r, p DataProperty: p", "DisjointUnion(:A :B :C) HasKey(:A (:r) (:p))"),
        ("ObjectProperty: r SubPropertyChain: s o inverse t Characteristics: Transitive", "SubRole(Chain(:s Inv(:t)) :r) TransitiveObjectProperty(:r)"),
        ('Individual: a Facts: not r b, p "x"@en DifferentFrom: b', 'NegativeObjectPropertyAssertion(:r :a :b) DataPropertyAssertion(:p :a "x"@en) DifferentIndividuals(:a :b)'),
        ("DisjointClasses: A, 'the bee' Class: B Annotations: rdfs:label \"the bee\"", "DisjointClasses(:A :B)"),
        ("DataProperty: p Rule: p(?x, ?v), greaterThan(?v, 1), (not A)(?x)->SameAs(?x, a)",
         '''DLSafeRule(Body(DataPropertyAtom(:p Variable(<urn:swrl#x>) Variable(<urn:swrl#v>)) BuiltInAtom(swrlb:greaterThan Variable(<urn:swrl#v>) "1"^^xsd:integer)
         ClassAtom(Not(:A) Variable(<urn:swrl#x>))) Head(SameIndividualAtom(Variable(<urn:swrl#x>) :a)))'''),
    ],
)  # fmt: skip
def test_manchester(tmp_path, manchester, axioms):
    assert_same_axioms(load(write(tmp_path, "a.omn", MANCHESTER + manchester)), ontology(axioms))


def test_the_orchestra():
    facts = short(Reasoner(ORCHESTRA).classify().facts())
    assert {"unsatisfiable Harpist", "type ines WindPlayer", "type ines Veteran", "type noor Pupil"} <= facts


def test_obo(tmp_path):
    loaded = load(path := write(tmp_path, "a.obo", OBO))
    axioms = """Sub(:F Not(:A)) Sub(:A :B) Sub(And(:A Some(:s :D)) Some(:r :C)) Sub(:A ObjectExactCardinality(2 :s :C))
        Eq(:E And(:A Some(:r :B))) TransitiveObjectProperty(:r) SubRole(Chain(:r :s) :r)"""
    assert_same_axioms(loaded, ontology(axioms))
    assert loaded.display_name(EX + "A") == "the {first} one"
    written = {str(each) for each in rdflib.Graph().parse(convert(path, tmp_path / "a.ttl")).objects()}
    assert {'It says "A" ! really.', "PMID:1", "x"} <= written


def test_obo_needs_no_space_before_a_comment_and_merges_stanzas(tmp_path):
    stanzas = """[Term]\nid: X:A\nis_a: X:B! bee\nis_a: X:C{source="x"}\nintersection_of: X:D
        [Term]\nid: X:A\nintersection_of: X:E"""
    loaded = load(write(tmp_path, "a.obo", f"remark: first\nidspace: X {EX}\n{stanzas}"))
    assert_same_axioms(loaded, ontology("Sub(:A :B) Sub(:A :C) Eq(:A And(:D :E))"))


def test_an_obo_id_names_an_entity_everywhere(tmp_path, capsys):
    stanzas = "[Term]\nid: GO:2\nis_a: GO:1\nrelationship: part_of GO:1\n[Instance]\nid: GO:3\ninstance_of: GO:2\n"
    path = write(tmp_path, "a.obo", stanzas + "[Typedef]\nid: part_of\nxref: BFO:50\n")
    reasoner = Reasoner(path)
    assert reasoner.is_subclass("GO:2", "GO:1") and reasoner.is_instance("GO:3", "BFO:50 some GO:1")
    assert reasoner.entails("GO:2 SubClassOf part_of some GO:1") and reasoner.query("q() :- GO:1(GO:3)")
    assert run(capsys, "explain", path, "--axiom", "GO:3 Type GO:1")[0] == 0
    with pytest.raises(InputError, match="GO:9"):
        reasoner.is_satisfiable("GO:9")


@pytest.mark.parametrize(
    "text",
    [
        "@prefix x: <urn:x#> . @prefix y: <urn:y#> . x:A rdfs:subClassOf y:A .",
        "Prefix(x:=<urn:x#>) Prefix(y:=<urn:y#>) Ontology(SubClassOf(x:A y:A))",
        "Prefix: x: <urn:x#> Prefix: y: <urn:y#> Class: x:A SubClassOf: y:A",
        f"""{{"@id": "x:A", "{RDFS}subClassOf": {{"@id": "y:A"}}, "@context": {{"x": "urn:x#", "y": "urn:y#"}}}}""",
        """<rdf:RDF xmlns:x="urn:x#" xmlns:y="urn:y#">
        <owl:Class rdf:about="urn:x#A"><rdfs:subClassOf rdf:resource="urn:y#A"/></owl:Class></rdf:RDF>""",
    ],
)
def test_a_prefixed_name_tells_namesakes_apart(tmp_path, text):
    reasoner = Reasoner(write(tmp_path, "a.owl", text))
    assert reasoner.is_subclass("x:A", "y:A") and not reasoner.is_subclass("y:A", "x:A and y:A")


def test_an_address_is_not_split_at_its_at_sign(tmp_path):
    xml = f"""<Ontology xmlns="http://www.w3.org/2002/07/owl#"><DataPropertyAssertion><DataProperty IRI="{EX}p"/>
        <NamedIndividual IRI="{EX}a"/><Literal datatypeIRI="{RDF}PlainLiteral">Ann@host</Literal></DataPropertyAssertion></Ontology>"""
    assert_same_axioms(load(write(tmp_path, "a.owx", xml)), ontology('DataPropertyAssertion(:p :a "Ann@host")'))
    plain = 'DataPropertyRange(:p DataOneOf("a@b.org"^^rdf:PlainLiteral "c@en"^^rdf:PlainLiteral))'
    assert_same_axioms(ontology(plain), ontology('DataPropertyRange(:p DataOneOf("a@b.org" "c"@en))'))


@pytest.mark.parametrize("text", ["# nothing yet\n", '{"@graph": []}'])
def test_an_ontology_may_be_empty(tmp_path, text):
    assert load(write(tmp_path, "a.owl", text)).axioms == []


@pytest.mark.parametrize("syntax", SAMPLES)
def test_loading_has_a_timeout(tmp_path, syntax):
    for data in (SAMPLES[syntax].encode(), gzip.compress(SAMPLES[syntax].encode())):
        with pytest.raises(TimeoutError):
            load(write(tmp_path, "a.owl", data), timeout=1e-9)


SAVINGS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n \n" + text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("syntax", SAMPLES)
def test_however_it_was_saved(tmp_path, syntax, saving):
    path = write(tmp_path, "mon ontologie é.OWL", SAVINGS[saving](SAMPLES[syntax]))
    assert Reasoner(path, strict=True).classify().facts() == [("subclass", EX + "Café", EX + "B")]


@pytest.mark.parametrize(
    ("reference", "trailer", "iri"),
    [
        ("/A", "", "http://example.org/v2/A"),
        ("-b#A", "<!-- Generated by the OWL API -->", "http://example.org/v2-b#A"),
        ("A", "", "http://example.org/A"),
    ],
)
def test_owl_xml_iris_as_protege_shortens_them(tmp_path, reference, trailer, iri):
    text = f"""<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://example.org/v2">
    <Declaration><Class IRI="{reference}"/></Declaration><AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/>
    <IRI>{reference}</IRI><Literal>an A</Literal></AnnotationAssertion></Ontology>{trailer}"""
    assert load(write(tmp_path, "a.owx", text)).named("an A", ["Class"]) == [iri]


def test_a_manchester_class_frame_lists_individuals(tmp_path):
    path = write(tmp_path, "a.omn", f"Prefix: : <{EX}> Ontology: Class: A Individuals: a, _:b")
    assert short(Reasoner(path).classify().facts()) == {"type a A"}


def test_a_legacy_encoding_has_to_be_declared(tmp_path):
    declared = RDF_XML.replace('"1.0"', '"1.0" encoding="windows-1252"').encode("cp1252")
    assert short(Reasoner(write(tmp_path, "a.owl", declared)).classify().facts()) == {"subclass Café B"}
    with pytest.raises(InputError, match="line 4: byte 0xe9 is not valid UTF-8"):
        load(write(tmp_path, "a.owl", RDF_XML.encode("cp1252")))


def test_standard_input_and_archives(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAMPLES["Turtle"].encode())))
    with zipfile.ZipFile(archive := tmp_path / "all.zip", "w") as members:
        members.writestr("a/main.ofn", "Ontology(Import(<urn:other>))")
        members.writestr("a/other.ofn", f"Ontology(<urn:other> SubClassOf(<{EX}B> <{EX}C>))")
        members.writestr("README.txt", "not an ontology")
    assert run(capsys, "classify", "-", archive, "-o", tmp_path / "out.ofn")[0] == 0
    assert short(Reasoner(tmp_path / "out.ofn").classify().facts()) == {"subclass Café B", "subclass B C"}


LAUGHS = "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(10))
DEEP = MAX_NESTING + 100


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (MANCHESTER + "Class: A\n SubClassOf: B and and", "line 4: expected a name"),
        (MANCHESTER + "Class: A SubClassOf: r some (B", "cut short"),
        ("format-version: 1.2\n[Term]\nname: x\n", "line 2: this stanza has no id"),
        (RDF_XML.replace("<!ENTITY base", '<!ENTITY secret SYSTEM "secret.txt"> <!ENTITY base'), "never read"),
        (f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]><rdf:RDF xmlns:rdf="urn:x">&e10;</rdf:RDF>', "amplification"),
        ('{"@context": "http://127.0.0.1:1/context", "@id": "urn:a"}', "context"),
        (document("Sub(:A " + "Not(" * DEEP + ":B" + ")" * DEEP + ")"), "nested deeper"),
        (MANCHESTER + "Class: A SubClassOf: " + "r some (" * DEEP, "nested deeper"),
        (
            TURTLE + ":A rdfs:subClassOf " + "[ owl:complementOf " * 2 * DEEP + ":B" + "]" * 2 * DEEP + ".",
            "nested deeper",
        ),
        ('{"@id": "urn:a", "urn:p": ' * DEEP, "nested deeper"),
        ('{"@id": "urn:a", ' + '"urn:p": {' * 600 + "}" * 601, "nested deeper"),
        (gzip.compress(b" " * 5000, mtime=0), "larger than the limit"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_refused(tmp_path, monkeypatch, text, cause):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 4000)
    with pytest.raises(InputError, match=cause):
        load(write(tmp_path, "bad.owl", text))


def test_a_thousand_levels_are_fine(tmp_path):
    path = write(tmp_path, "a.omn", MANCHESTER + "Class: A SubClassOf: " + "r some (" * 1500 + "Nothing" + ")" * 1500)
    for each in [path, *(convert(path, path.with_suffix(suffix)) for suffix in (".ofn", ".owl", ".jsonld"))]:
        assert short(Reasoner(each).classify().facts()) == {"unsatisfiable A"}


@settings(max_examples=settings().max_examples * 5)
@given(seed=strategies.integers(0, 2**32))
def test_any_damage_gives_a_result_or_our_own_error(tmp_path_factory, seed):
    rng = random.Random(seed)
    text = rng.choice([OBO, OWL_XML, RDF_XML, *(each.read_text("utf-8") for each in sorted(ONTOLOGIES.glob("*.*")))])
    for _ in range(rng.randint(1, 3)):
        at, other = (rng.randrange(len(text) + 1) for _ in range(2))
        insert = rng.choice(["", rng.choice("()<>\"'{}[]:?,^@\\\n 1"), text[other : other + rng.randint(1, 30)]])
        text = text[:at] + insert + text[at + rng.choice([0, 1, 5, 40]) :]
    path = write(tmp_path_factory.getbasetemp(), "damaged.owl", text)
    try:
        loaded = load(path)
    except InputError as error:
        assert error.file == str(path)
    else:
        assert all(0 <= axiom < len(loaded.terms) for axiom in loaded.axioms)


@pytest.mark.parametrize(
    "rest",
    [
        "<x:c> <x:p> <x:d> .",
        "<x:c> <x:p> <x:d> ; <x:q> _:b , 'e' .",
        '<x:c> <x:p> "d"\n@en .',
        "<x:c> <x:p> <x:d>, <x:e> . @prefix : <x:> . :c a owl:Class .",
        "<x:g> { <x:c> <x:p> <x:d> }",
        "<c> <x:p> <../d> .",
    ],
)
def test_turtle_that_begins_as_n_triples_gives_each_statement_once(rest):
    text, base = f'<x:a> <x:p> _:b .\n_:b <x:p> "c" .\n{rest}\n', "http://example.org/a/b"
    found = rdf.parse(read_bytes(text.encode(), "a", base, Budget()), Budget(), {})
    expected = pyoxigraph.parse(f"@prefix owl: <{rdflib.OWL}> . {text}", pyoxigraph.RdfFormat.TRIG, base_iri=base)
    assert list(found) == list(expected)
