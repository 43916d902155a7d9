"""All that an OBO document says, read and written. The expected axioms are those that OWLAPI reads, where it can."""

import importlib.util

import pytest
from hypothesis import given, settings, strategies
from test_closure import require
from test_files import assert_same_axioms, write
from test_writers import BICYCLES, convert, whole

from owl_lite_reasoner import InputError, Reasoner, load
from owl_lite_reasoner.adapters.files.obo import tags
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.names import OBO

PREFIXES = f"Prefix(:=<{OBO}>) Prefix(o:=<{tags.IN_OWL}>) Prefix(t:=<{OBO}t#>)"
# In the standard order, and so as it is written.
TIDY = r"""format-version: 1.4
data-version: releases/1
date: 01:02:2020 10:00
subsetdef: slim "A slim"
synonymtypedef: ABBR "abbreviation" EXACT
default-namespace: parts
idspace: Y http://example.org/y/
remark: A remark.
ontology: t
property_value: X:0 "1" xsd:integer

[Term]
id: X:1
name: the \{first\} one\!
alt_id: X:9
def: "It says \"1\"." [A:1 "a, b", B:2\,3] {comment="c"}
subset: slim
synonym: "I" EXACT ABBR [A:1]
xref: A:2 "described"
property_value: X:0 Y:2
is_a: Y:2 {source="s"} ! two
relationship: part_of Y:2 {gci_filler="Y:2", gci_relation="X:7"} ! two
relationship: part_of Y:2 {minCardinality="2"} ! two

[Term]
id: Y:2
name: two
namespace: other
intersection_of: X:3 {source="s"}
intersection_of: part_of X:4
is_obsolete: true
replaced_by: X:1

[Typedef]
id: note
is_a: X:0
is_metadata_tag: true

[Typedef]
id: part_of
xref: BFO:50
xref: A:1
domain: X:3
is_symmetric: false
is_transitive: true
equivalent_to_chain: X:7 X:8
"""
MEANING = r"""Annotation(o:hasOBOFormatVersion "1.4") Annotation(o:date "01:02:2020 10:00")
Annotation(o:default-namespace "parts") Annotation(rdfs:comment "A remark.") Annotation(:X_0 "1"^^xsd:integer)
SubAnnotationPropertyOf(t:slim o:SubsetProperty) Say(rdfs:comment t:slim "A slim")
SubAnnotationPropertyOf(t:ABBR o:SynonymTypeProperty) Say(rdfs:label t:ABBR "abbreviation")
Say(o:hasScope t:ABBR o:hasExactSynonym)
Say(o:id :X_1 "X:1") Say(o:hasOBONamespace :X_1 "parts") Say(rdfs:label :X_1 "the {first} one!")
Say(o:hasAlternativeId :X_1 "X:9") Declaration(Class(:X_9)) Say(owl:deprecated :X_9 "true"^^xsd:boolean)
Say(:IAO_0100001 :X_9 :X_1) Say(:IAO_0000231 :X_9 :IAO_0000227)
Say(Annotation(Annotation(rdfs:label "a, b") o:hasDbXref "A:1") Annotation(o:hasDbXref "B:2,3")
    Annotation(rdfs:comment "c") :IAO_0000115 :X_1 "It says \"1\".")
Say(o:inSubset :X_1 t:slim) Say(Annotation(rdfs:label "described") o:hasDbXref :X_1 "A:2") Say(:X_0 :X_1 <Y2>)
Say(Annotation(o:hasDbXref "A:1") Annotation(o:hasSynonymType t:ABBR) o:hasExactSynonym :X_1 "I")
SubClassOf(Annotation(o:source "s") :X_1 <Y2>) SubClassOf(:X_1 ObjectMinCardinality(2 :BFO_50 <Y2>))
SubClassOf(ObjectIntersectionOf(:X_1 ObjectSomeValuesFrom(:X_7 <Y2>)) ObjectSomeValuesFrom(:BFO_50 <Y2>))
Say(o:id <Y2> "Y:2") Say(rdfs:label <Y2> "two") Say(o:hasOBONamespace <Y2> "other")
EquivalentClasses(Annotation(o:source "s") <Y2> ObjectIntersectionOf(:X_3 ObjectSomeValuesFrom(:BFO_50 :X_4)))
Say(owl:deprecated <Y2> "true"^^xsd:boolean) Say(:IAO_0100001 <Y2> "X:1")
Say(o:id t:note "note") Say(o:hasOBONamespace t:note "parts") SubAnnotationPropertyOf(t:note :X_0)
Say(o:is_metadata_tag t:note "true"^^xsd:boolean)
Say(o:id :BFO_50 "part_of") Say(o:shorthand :BFO_50 "part_of") Say(o:hasOBONamespace :BFO_50 "parts")
Say(o:hasDbXref :BFO_50 "BFO:50") Say(o:hasDbXref :BFO_50 "A:1") Say(o:is_symmetric :BFO_50 "false"^^xsd:boolean)
ObjectPropertyDomain(:BFO_50 :X_3) TransitiveObjectProperty(:BFO_50)
SubObjectPropertyOf(Annotation(:IAO_isReversiblePropertyChain "true") ObjectPropertyChain(:X_7 :X_8) :BFO_50)
Say(rdfs:label :IAO_0000115 "definition") Say(rdfs:label :IAO_0100001 "term replaced by")
Say(rdfs:label o:SubsetProperty "subset_property") Say(rdfs:label o:SynonymTypeProperty "synonym_type_property")
Say(rdfs:label o:hasAlternativeId "has_alternative_id") Say(rdfs:label o:hasDbXref "database_cross_reference")
Say(rdfs:label o:hasExactSynonym "has_exact_synonym") Say(rdfs:label o:hasOBOFormatVersion "has_obo_format_version")
Say(rdfs:label o:hasOBONamespace "has_obo_namespace") Say(rdfs:label o:hasScope "has_scope")
Say(rdfs:label o:hasSynonymType "has_synonym_type") Say(rdfs:label o:inSubset "in_subset")
Say(rdfs:label o:shorthand "shorthand")"""


def functional(folder, text, header=f"<{OBO}t.owl>"):
    text = text.replace("Say(", "AnnotationAssertion(").replace("<Y2>", "<http://example.org/y/2>")
    return write(folder, "source.ofn", f"{PREFIXES} Ontology({header} {text})")


def test_every_clause_is_read(tmp_path):
    assert_same_axioms(whole(write(tmp_path, "a.obo", TIDY)), whole(functional(tmp_path, MEANING)))


@pytest.mark.parametrize("by_way_of", [".obo", ".ofn", ".owl"])
def test_a_tidy_file_comes_back_as_it_was(tmp_path, by_way_of):
    between = convert(write(tmp_path, "a.obo", TIDY), tmp_path / f"b{by_way_of}")
    lines = convert(between, tmp_path / "c.obo").read_text().splitlines()
    # RDF/XML needs more prefixes.
    assert [line for line in lines if not line.startswith("idspace") or " Y " in line] == TIDY.splitlines()


@pytest.mark.parametrize(
    ("stanza", "meaning"),
    [
        ('[Term]\nid: X:1\nexact_synonym: "a" []\nsynonym: "b"', 'Say(o:hasExactSynonym :X_1 "a") Say(o:hasRelatedSynonym :X_1 "b")'),
        ('[Term]\nid: X:1\ndef: "a" [A:1 {b="c", d="e"}]', 'Say(Annotation(Annotation(o:b "c") Annotation(o:d "e") o:hasDbXref "A:1") :IAO_0000115 :X_1 "a")'),
        ("[Term]\nid: X:1\nproperty_value: X:2 3 xsd:int\nmine: a", 'Say(:X_2 :X_1 "3"^^xsd:int) Say(o:mine :X_1 "a")'),
        ("[Typedef]\nid: r\nholds_over_chain: a b c", "SubObjectPropertyOf(ObjectPropertyChain(t:a t:b t:c) t:r)"),
        ('[Instance]\nid: i\nname: a\ninstance_of: X:1 {b="c"}\nrelationship: r j', 'Say(rdfs:label t:i "a") ClassAssertion(Annotation(o:b "c") :X_1 t:i) ObjectPropertyAssertion(t:r t:i t:j)'),
    ],
)  # fmt: skip
def test_rarer_clauses(tmp_path, stanza, meaning):
    path = write(tmp_path, "a.obo", f"ontology: t\nowl-omits: id\nowl-omits: label\n{stanza}")
    declared = "Declaration(Class(:X_1))" * ("X:1" in stanza)
    assert_same_axioms(whole(path), whole(functional(tmp_path, declared + meaning)))


def test_saving_does_not_turn_an_alt_id_into_a_class(tmp_path):
    reasoner = Reasoner(write(tmp_path, "a.obo", "[Term]\nid: X:1\nalt_id: X:9\nis_a: X:2\n"))
    reasoner.save(tmp_path / "b.obo")
    with pytest.raises(InputError, match="X:9"):
        reasoner.is_satisfiable("X:9")


@pytest.mark.parametrize(
    "header", ["", "<urn:a>", "<urn:a> <urn:b>", f"<{OBO}t.owl> <{OBO}t/1/t.owl>", f"<{OBO}t.owl> <{OBO}u/1/u.owl>"]
)
def test_the_ontology_keeps_its_iri_and_version(tmp_path, header):
    back = WholeDocument(load(convert(functional(tmp_path, "", header), tmp_path / "a.obo")), Budget())
    assert " ".join(f"<{iri}>" for iri in (back.iri, back.version) if iri) == header


def one_of(*choices):
    return strategies.sampled_from(choices)


def joined(pattern, *parts):
    return strategies.tuples(*parts).map(lambda values: pattern.format(*values))


NAMES = one_of(":X_1", ":X_2", ":BFO_50", "t:r", "t:s", "<http://example.org/a,b>", "<urn:x:1>", "<mailto:a>")
TEXTS = one_of("X:1", "X:2", "BFO:50", "RO:1", "r", "true", "2020-01-02") | strategies.text(
    'a: \t\r\n\\"!{}[],=é', max_size=6
)
VALUES = strategies.one_of(
    TEXTS.map(lambda text: '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'),
    one_of('"true"^^xsd:boolean', '"false"^^xsd:boolean', '"a"@en', '"1"^^xsd:byte', "o:hasExactSynonym"),
    NAMES,
)
ALL_TAGS = sorted({*tags.VOCABULARY, *tags.LOGICAL_QUALIFIERS}.union(*tags.ORDER.values()))
PROPERTIES = strategies.one_of(
    one_of(*(f"<{tags.property_of(tag)}>" for tag in ALL_TAGS)),
    one_of("o:id", "o:shorthand", "o:hasDbXref", "rdfs:label", "o:hasAlternativeId", "o:hasOBONamespace"),
    one_of("o:hasSynonymType", "o:hasExactSynonym", ":IAO_0000115", f"<{tags.REVERSIBLE}>", "t:r", "<urn:x:1>"),
)
NOTE = joined("Annotation({} {} {})", one_of("", "", 'Annotation(rdfs:label "a")'), PROPERTIES, VALUES)
NOTES = strategies.just("") | strategies.lists(NOTE, max_size=2, unique=True).map(" ".join)
SIMPLE = NAMES | joined(
    "Object{} {} {})", one_of("SomeValuesFrom(", "HasValue(", "ExactCardinality(0", "MinCardinality(2"), NAMES, NAMES
)
CLASSES = SIMPLE | joined("Object{}Of({} ObjectSomeValuesFrom(t:r {}))", one_of("Intersection", "Union"), SIMPLE, NAMES)
STATEMENTS = strategies.one_of(
    NOTE,
    joined("Say({} {} {} {})", NOTES, PROPERTIES, NAMES, VALUES),
    joined("Say({} {} {} {})", NOTES, PROPERTIES, one_of(":X_1", ":BFO_50"), VALUES),
    joined('Say({} o:is_{} {} "true"^^xsd:boolean)', NOTES, one_of("metadata_tag", "class_level"), NAMES),
    joined("Declaration({} {}({}))", NOTES, one_of("Class", "ObjectProperty", "AnnotationProperty"), NAMES),
    joined("SubAnnotationPropertyOf({} {})", NAMES, one_of("o:SubsetProperty", "o:SynonymTypeProperty", "t:r")),
    joined("{}({} {} {})", one_of("SubClassOf", "DisjointClasses"), NOTES, CLASSES, CLASSES),
    joined("EquivalentClasses({} :X_3 {})", NOTES, CLASSES),
    joined("{}({} {} {})", one_of("ObjectPropertyDomain", "InverseObjectProperties"), NOTES, NAMES, NAMES),
    joined("SubObjectPropertyOf({} ObjectPropertyChain({} {}) {})", NOTES, NAMES, NAMES, NAMES),
)


@settings(max_examples=settings().max_examples // 4)
@given(base=one_of("", MEANING), statements=strategies.lists(STATEMENTS, min_size=4, max_size=12))
def test_whatever_is_said_in_the_vocabulary_of_obo_comes_back(tmp_path_factory, base, statements):
    folder = tmp_path_factory.getbasetemp()
    source = functional(folder, base + " ".join(statements))
    out = convert(source, folder / "a.obo")
    assert_same_axioms(whole(out), whole(source))
    assert convert(out, folder / "b.obo").read_bytes() == out.read_bytes()


def test_fastobo_reads_what_is_written(tmp_path):
    require("fastobo", importlib.util.find_spec("fastobo"))
    import fastobo

    frames = fastobo.load(str(convert(functional(tmp_path, MEANING), tmp_path / "a.obo")))
    assert [str(frame.id) for frame in frames][:1] == ["X:1"] and len(frames) == 4
    clauses = {clause.raw_tag(): clause for clause in frames[0]}
    assert (clauses["name"].name, clauses["def"].definition) == ("the {first} one!", 'It says "1".')
    assert [(xref.id.local, xref.desc) for xref in clauses["def"].xrefs] == [("1", "a, b"), ("2,3", None)]
    header = fastobo.load(str(convert(BICYCLES, tmp_path / "b.obo"))).header
    [text] = [clause.axioms for clause in header if clause.raw_tag() == "owl-axioms"]
    assert load(write(tmp_path, "b.ofn", text)).axioms
