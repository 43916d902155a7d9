"""OWL/XML and Manchester syntax: the constructs that random ontologies lack, and what cannot be written."""

import re

import owlready2
import pytest
from support import EX, document
from test_files import assert_same_axioms, write
from test_writers import convert, whole

from owl_lite_reasoner import InputError, load

N, ONE = 'Annotation(:n "x")', '"1"^^xsd:integer'
X, Y = "Variable(:x)", "Variable(<urn:swrl#y>)"
RARE = f"""Annotation(Annotation({N} :n :A) :n _:z) Annotation(:n :nowhere)
    AnnotationAssertion({N} Annotation({N} Annotation(:n "y") :m {ONE}) :n _:z :T) AnnotationAssertion(:n :T _:w)
    SubAnnotationPropertyOf({N} :n :m) AnnotationPropertyDomain(:n :A) AnnotationPropertyRange(:n xsd:string)
    Sub({N} Some(:r :A) :B) Sub(:A Value(:r _:z)) Sub(:A Not(Not(Min(1 Inv(:r))))) Sub(:A DataMaxCardinality(2 :d))
    Sub(:A And(DataSomeValuesFrom(:d DataUnionOf(DataComplementOf(:T) DataIntersectionOf(xsd:int :T))) :B))
    Sub(:A DataAllValuesFrom(:d DataOneOf({ONE} "01"^^xsd:integer "1.50"^^xsd:decimal "1"^^xsd:decimal "1e3"^^xsd:double
        "12345678901"^^xsd:integer "true"^^xsd:boolean "0"^^xsd:boolean "" " a\\\\\\"\r\n]]> # Class: " "é"@fr-ca "x"^^:T)))
    DatatypeDefinition(:T DatatypeRestriction(xsd:string xsd:length {ONE} xsd:pattern "[a-z]*" rdf:langRange "en"))
    Eq({N} Some(:r :A) Some(:s :A)) Eq(:A :B :C) DisjointClasses({N} :A :B :C) DisjointClasses(:C :C)
    DisjointUnion({N} :A :B :C) DisjointUnion(:A :B Some(:r :C)) HasKey({N} :A (:r Inv(:s)) (:d)) HasKey(:A () (:e))
    SubRole(Inv(:r) :s) SubRole({N} Chain(:r Inv(:s)) :s) SubRole(Chain(:s :s) :s) InverseObjectProperties(:r :s)
    EquivalentObjectProperties(Inv(:r) Inv(:s)) DisjointDataProperties(:d :e :f) EquivalentDataProperties(:d :e)
    SameIndividual(:a :b :c) SameIndividual({N} :a _:z) DifferentIndividuals({N} :a :b :c) Edge(Inv(:r) :a _:z)
    NegativeDataPropertyAssertion({N} :d :a {ONE}) NegativeObjectPropertyAssertion(:r :a :b) Type(:A :A)
    Sub(:r Some(:r :r)) Sub(:some <urn:a&b'c>) Sub(:A Self(:r))
    DLSafeRule(Body(ClassAtom(One(:a) {X}) ClassAtom(Some(:r :A) :a) DataPropertyAtom(:d {X} {Y})
        DataRangeAtom(DatatypeRestriction(xsd:integer xsd:minExclusive {ONE}) {Y}) BuiltInAtom(swrlb:equal {Y} {ONE})
        BuiltInAtom(:own {Y} {ONE} "a") DifferentIndividualsAtom({X} :b)) Head(ObjectPropertyAtom(:r {X} :a) SameIndividualAtom({X} :a)))
"""
BUILT_IN = re.compile(r"Declaration\(\w+\((owl|rdfs?|xsd):")
ATOM = f"ClassAtom(:A {X})"
BEYOND_MANCHESTER = [
    "Sub(Some(:r :A) Some(:r :B))",
    "HasKey(Not(:A) (:r) ())",
    "ObjectPropertyDomain(Inv(:r) :A)",
    "SubRole(Chain(:r :s) Inv(:r))",
    "TransitiveObjectProperty(Inv(:r))",
    "Sub(:A One())",
    "HasKey(:A () ())",
    "Declaration(Class(<urn:a\u00a0b>))",
    f"Declaration({N} Class(:A))",
    f"DatatypeDefinition({N} :T xsd:int)",
    f"SameIndividual({N} :a :b :c)",
    f"DatatypeDefinition(:T DatatypeRestriction(xsd:int :facet {ONE}))",
    f"Eq(:A Some(:r :A) DataHasValue(:r {ONE}))",
    "Sub(<urn:p> Self(<urn:p>))",
    f"DLSafeRule({N} Body({ATOM}) Head({ATOM}))",
    f"DLSafeRule(Body({ATOM}) Head())",
    f"DLSafeRule(Body(BuiltInAtom(:own {X})) Head({ATOM}))",
    f"DLSafeRule(Body(ObjectPropertyAtom(Inv(:r) {X} {X})) Head({ATOM}))",
    f"DLSafeRule(Body(DataRangeAtom(DataOneOf({ONE}) {X})) Head({ATOM}))",
]


def both(tmp_path, axioms, suffix):
    source = write(tmp_path, "a.ofn", document(axioms))
    return source, convert(source, tmp_path / f"out{suffix}")


@pytest.mark.parametrize(
    ("suffix", "axioms"),
    [(".omn", RARE), (".owx", RARE), (".owx", " ".join(BEYOND_MANCHESTER))],
    ids=["omn", "owx", "owx-beyond"],
)
def test_rare_constructs_come_back(tmp_path, suffix, axioms):
    """Anonymous individuals get the same labels only by being written."""
    texts = [convert(path, tmp_path / "again.ofn").read_text("utf-8") for path in both(tmp_path, axioms, suffix)]
    given, again = ([line for line in text.splitlines() if not BUILT_IN.match(line)] for text in texts)
    assert given == again


@pytest.mark.parametrize(
    ("suffix", "axiom"),
    [*((".omn", each) for each in BEYOND_MANCHESTER), (".owx", 'AnnotationAssertion(:n :A "\x01")')],
)
def test_what_cannot_be_held_is_named_with_a_syntax_that_can(tmp_path, suffix, axiom):
    with pytest.raises(InputError, match=r"cannot hold.*write functional syntax \(.ofn\)") as raised:
        both(tmp_path, axiom, suffix)
    kind = document(axiom).splitlines()[3].partition("(")[0]
    assert f"found in {kind}(" in str(raised.value) and not (tmp_path / f"out{suffix}").exists()
    assert_same_axioms(*map(whole, both(tmp_path, axiom, ".ofn")))


def test_an_annotated_iri_that_names_no_entity_gets_the_frame_of_an_individual(tmp_path):
    note = 'AnnotationAssertion(:n :a "x")'
    expected = write(tmp_path, "b.ofn", document([note, "Declaration(NamedIndividual(:a))"]))
    assert_same_axioms(whole(both(tmp_path, note, ".omn")[1]), whole(expected))


def test_manchester_is_spelt_as_owlapi_needs(tmp_path):
    text = both(tmp_path, RARE, ".omn")[1].read_text("utf-8")
    assert text.index("\nDifferentIndividuals:") < text.index("\nIndividual:")
    for part in (
        "\nDatatype: xsd:double\n", "\nClass: owl:Thing\n", "\nIndividual: _:", f"\nClass: <{EX}r>\n", f"length {ONE}",
        '"12345678901"^^xsd:integer', f"Domain:\n        <{EX}A>", f":n <{EX}T>", "SuperClassOf:", ":C, :C", "?<urn:swrl#y>",
    ):  # fmt: skip
        assert part in text


@pytest.mark.parametrize("suffix", [".owx", ".omn"])
def test_the_header_is_kept_and_depth_is_no_obstacle(tmp_path, suffix):
    write(tmp_path, "other.ofn", "Ontology(<urn:other>)")
    deep = "ObjectComplementOf(" * 3000 + "<urn:B>" + ")" * 3000
    source = write(tmp_path, "a.ofn", f"Ontology(<urn:a> <urn:a:1> Import(<urn:other>) SubClassOf(<urn:A> {deep}))")
    out = convert(source, tmp_path / f"out{suffix}")
    assert convert(out, tmp_path / "b.ofn").read_text() == convert(source, tmp_path / "c.ofn").read_text()
    assert out.stat().st_size < 1_000_000 and len(load(out).imported) == 1


def test_owlready2_reads_our_owl_xml(tmp_path):
    out = both(tmp_path, 'Sub(:A Some(:r :B)) AnnotationAssertion(rdfs:label :A "<a>"@en)', ".owx")[1]
    onto = owlready2.World().get_ontology(EX).load(fileobj=out.open("rb"))
    assert onto.r.some(onto.B) in onto.A.is_a and onto.A.label.en == ["<a>"]
