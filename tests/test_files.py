import gzip
import lzma
import os
import random
from unittest import mock

import owlready2
import pytest
import rdflib
from hypothesis import given, strategies
from rdflib.compare import isomorphic
from support import EX, ONTOLOGIES, TURTLE, document, ontology, run, short

from owl_lite_reasoner import IncompleteWarning, InputError, Reasoner, load
from owl_lite_reasoner.adapters.files import tags
from owl_lite_reasoner.adapters.files.content import read_bytes
from owl_lite_reasoner.adapters.files.triples import TripleReader, statements
from owl_lite_reasoner.adapters.rdf.statements import as_statements
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.grammar import UNORDERED
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, XSD

BICYCLES = ONTOLOGIES / "bicycles.ttl"


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_same_axioms(first, second):
    """Compare in one table, where equal axioms have equal ids, whatever the order of their sets."""
    terms = Terms()

    def canonical(source):
        ids = {}
        for id_ in source.terms.subterms(source.axioms):
            term, operands = source.terms[id_], [ids[each] for each in source.terms.operands(id_)]
            is_set = term[0].endswith(("IntersectionOf", "UnionOf", "OneOf", "Classes", "Properties", "Individuals"))
            if (start := UNORDERED.get(term[0])) is not None:
                operands[start:] = sorted(operands[start:])
            lone = term[0].endswith(("IntersectionOf", "UnionOf")) and len(set(operands)) == 1
            fields = term[: len(term) - len(operands)]
            ids[id_] = operands[0] if lone else terms.add(*fields, *(dict.fromkeys(operands) if is_set else operands))
        stated = (terms[ids[axiom]] for axiom in source.axioms)
        return {axiom for axiom in stated if not (axiom[0] == "EquivalentClasses" and len(axiom) == 2)}

    assert canonical(first) == canonical(second)


def convert(path, target):
    Reasoner(path).save(target, infer=False)
    return target


def test_every_source_and_syntax_gives_the_same_facts(tmp_path):
    expected = Reasoner(BICYCLES).classify().facts()
    assert {"subclass Commuter Electric", "type sold Unrideable", "unsatisfiable Tandem"} <= short(expected)
    graph = rdflib.Graph().parse(BICYCLES)
    sources = [graph, load(BICYCLES)]
    for syntax in ["xml", "nt", "json-ld"]:
        data = graph.serialize(format=syntax, encoding="utf-8")
        for at, pack in enumerate([bytes, gzip.compress, lzma.compress]):
            sources.append(write(tmp_path, f"{syntax}{at}.owl", pack(data)))
    world = owlready2.World()
    loaded = world.get_ontology((tmp_path / "xml0.owl").as_uri()).load()
    for source in [*sources, world, loaded, [loaded]]:
        assert Reasoner(source).classify().facts() == expected


def test_owl_xml_gives_what_functional_syntax_gives(tmp_path):
    xml = f"""<Ontology ontologyIRI="{EX[:-1]}" xml:base="{EX[:-1]}" xmlns="http://www.w3.org/2002/07/owl#">
      <Prefix name="" IRI="{EX}"/>
      <EquivalentClasses><Annotation><AnnotationProperty abbreviatedIRI="rdfs:comment"/><Literal>x</Literal></Annotation>
        <Class IRI="#A"/><Class abbreviatedIRI=":B"/>
        <ObjectMinCardinality cardinality="2"><ObjectInverseOf><ObjectProperty IRI="#r"/></ObjectInverseOf>
          <DataMaxCardinality cardinality="3"><DataProperty IRI="#p"/></DataMaxCardinality></ObjectMinCardinality>
      </EquivalentClasses>
      <HasKey><Class IRI="#A"/><ObjectProperty IRI="#r"/><DataProperty IRI="#p"/></HasKey>
      <DatatypeDefinition><Datatype IRI="#d"/><DatatypeRestriction><Datatype abbreviatedIRI="xsd:string"/>
        <FacetRestriction facet="http://www.w3.org/2001/XMLSchema#pattern"><Literal>a&lt;</Literal></FacetRestriction>
      </DatatypeRestriction></DatatypeDefinition>
      <NegativeDataPropertyAssertion><DataProperty IRI="#p"/><NamedIndividual IRI="#a"/><Literal xml:lang="EN"> x </Literal></NegativeDataPropertyAssertion>
      <DLSafeRule><Body><BuiltInAtom IRI="http://www.w3.org/2003/11/swrlb#equal"><Variable IRI="#v"/><Literal>1</Literal></BuiltInAtom></Body>
        <Head><ClassAtom><Class IRI="#A"/><Variable IRI="#x"/></ClassAtom></Head></DLSafeRule>
    </Ontology>"""
    expected = ontology(
        """Eq(:A :B Min(2 Inv(:r) DataMaxCardinality(3 :p))) HasKey(:A (:r) (:p))
        DatatypeDefinition(:d DatatypeRestriction(xsd:string xsd:pattern "a<")) NegativeDataPropertyAssertion(:p :a " x "@en)
        DLSafeRule(Body(BuiltInAtom(swrlb:equal Variable(:v) "1")) Head(ClassAtom(:A Variable(:x))))"""
    )
    assert_same_axioms(load(write(tmp_path, "a.owl", xml)), expected)


@pytest.mark.parametrize(
    ("turtle", "axioms"),
    [
        (":A owl:intersectionOf (:B :C) ; owl:unionOf (:D :E) .", "Eq(:A And(:B :C)) Eq(:A Or(:D :E))"),
        (':A rdfs:subClassOf [ owl:onProperty :r ; owl:maxCardinality "1"^^xsd:int ] .', "Sub(:A Max(1 :r))"),
        (":A rdfs:subClassOf _:x . :B rdfs:subClassOf _:x . _:x owl:complementOf :C .", "Sub(:A Not(:C)) Sub(:B Not(:C))"),
        (':p rdfs:range [ a owl:DataRange ; owl:oneOf ("x") ] .', 'DataPropertyRange(:p DataOneOf("x"))'),
        (":r rdfs:domain :A . :a :r :b ; :note :c .", "ObjectPropertyDomain(:r :A) Edge(:r :a :b)"),
        (':p rdfs:domain :A . :a :p "x" .', 'DataPropertyDomain(:p :A) DataPropertyAssertion(:p :a "x")'),
        (":n rdfs:subPropertyOf rdfs:label ; rdfs:domain :A . :a :n :b .", ""),
        ("[] owl:distinctMembers (:a :b) .", "DifferentIndividuals(:a :b)"),
        (':p rdfs:range xsd:string . [] owl:annotatedSource :a ; owl:annotatedProperty :p ; owl:annotatedTarget "x" .', 'DataPropertyRange(:p xsd:string) DataPropertyAssertion(:p :a "x")'),
        (':p a owl:DatatypeProperty, owl:AnnotationProperty . :A a owl:Class ; :p "x" . :a :p "y" .', ""),
        (":r a owl:ObjectProperty, owl:AnnotationProperty . :A a owl:Class ; :r :B . :a :r :b .", "Edge(:r :a :b)"),
        (':o a owl:Ontology ; :r :old, "x" . :r a owl:AnnotationProperty, owl:ObjectProperty .', "Edge(:r :o :old)"),
        (":A a owl:Class, :Meta ; rdfs:subClassOf :B .", "Type(:Meta :A) Sub(:A :B)"),
        ("[] a owl:AllDifferent ; owl:distinctMembers (:a :b :a) .", "DifferentIndividuals(:a :b)"),
        ("[] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B .", "Sub(:A :B)"),
    ],
)  # fmt: skip
def test_rdf_as_it_is_really_written(tmp_path, turtle, axioms):
    loaded = load(write(tmp_path, "a.ttl", TURTLE + turtle))
    assert_same_axioms(loaded, ontology(axioms))
    assert loaded.omissions == loaded.warnings == []


def test_what_maps_to_no_axiom_is_named(tmp_path):
    loaded = load(write(tmp_path, "a.ttl", TURTLE + ":A rdfs:subClassOf [ owl:onProperty :r ] ; owl:disjointwith :B ."))
    assert "no filler" in loaded.omissions[0].reason and "#r>" in loaded.omissions[0].axiom
    assert "owl:disjointwith" in loaded.warnings[0]


def test_an_inverse_functional_data_property_is_a_key_and_is_reported(tmp_path):
    turtle = ':p a owl:DatatypeProperty, owl:InverseFunctionalProperty . :a :p "1" ; a :A . :b :p "1" .'
    with pytest.warns(IncompleteWarning, match="read as a key"):
        assert "type b A" in short(Reasoner(write(tmp_path, "a.ttl", TURTLE + turtle)).classify().facts())


def test_rdf_xml_output_holds_any_type_and_text_or_is_refused(tmp_path):
    source = write(tmp_path, "a.ttl", TURTLE + ':a a <http://example.org/id/73211009> ; rdfs:comment "a\\r\\n<b>" .')
    assert isomorphic(
        rdflib.Graph().parse(convert(source, tmp_path / "a.owl"), format="xml"), rdflib.Graph().parse(source)
    )
    for turtle in [":a <http://example.org/123> :b .", ':a rdfs:comment "\\u0001" .']:
        with pytest.raises(InputError, match="write Turtle"):
            convert(write(tmp_path, "b.ttl", TURTLE + turtle), tmp_path / "b.owl")


def test_deep_rdf_needs_no_recursion(tmp_path):
    chain = "".join(f"_:n{at} owl:onProperty :r ; owl:someValuesFrom _:n{at + 1} . " for at in range(3000))
    path = write(tmp_path, "a.ttl", f"{TURTLE}:A rdfs:subClassOf _:n0 . {chain} _:n3000 owl:unionOf () .")
    assert short(Reasoner(path).classify().facts()) == {"unsatisfiable A"}


RDF_XML = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">\n<rdf:Description rdf:about="urn:a"/>\n'


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        (RDF_XML, 3, "cut short"),
        (RDF_XML + '<rdf:Description rdf:about="urn:a" rdf:nodeID="b"/>\n</rdf:RDF>', 3, "rdf:nodeID"),
        (TURTLE + ":a :b <<( :a :b :c )>> .", 4, "triple terms"),
        ('{"graphs": [{"nodes": []}]}', None, "OBO Graphs"),
        ('{"name": "a", "@id": "urn:a"}', None, "holds no ontology"),
        ("[1, 2]", None, "holds no ontology"),
        ('{"@id": "urn:a",\n"urn:p": }', 2, "not valid JSON"),
        (TURTLE + ":a :b .", 4, "not a valid RDF object"),
        ("Ontology(\nSubClassOf(<urn:a>", 2, "cut short"),
        ("Ontology(\n\nSubClassOf(<urn:a>))", 3, "takes 2 operands"),
        ("Ontology(SubClassOf(x:a x:b))", 1, "'x:' is not declared"),
        ('<Ontology xmlns="http://www.w3.org/2002/07/owl#">\n<SubClassOf><Class/>', 2, "lacks the attribute IRI"),
        ("<!DOCTYPE html><html>", 1, "HTML page"),
        (gzip.compress(TURTLE.encode())[:-9], None, "cut short"),
        (TURTLE + ":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .", None, "cyclic"),
        (TURTLE + ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .", None, "contains itself"),
    ],
)
def test_bad_input_names_the_file_the_line_and_the_cause(tmp_path, content, line, cause):
    path = write(tmp_path, "bad.owl", content)
    with pytest.raises(InputError, match=cause) as error:
        load(path)
    assert (error.value.file, error.value.line) == (str(path), line)


def test_output_keeps_every_annotation(tmp_path, capsys):
    source = document(
        """Annotation(rdfs:comment "about") AnnotationAssertion(rdfs:label :A "a \\"b\\"\n"@en)
        Sub(Annotation(Annotation(:by :me) rdfs:comment "why") :A :B)"""
    )
    out = tmp_path / "out.owl"
    assert run(capsys, "classify", write(tmp_path, "a.ofn", source), "-o", out)[0] == 0
    expected = f"""{TURTLE} <{EX[:-1]}> a owl:Ontology ; rdfs:comment "about" . :by a owl:AnnotationProperty .
        :A a owl:Class ; rdfs:label "a \\"b\\"\\n"@en ; rdfs:subClassOf :B . :B a owl:Class .
        _:x a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B ; rdfs:comment "why" .
        [] a owl:Annotation ; owl:annotatedSource _:x ; owl:annotatedProperty rdfs:comment ; owl:annotatedTarget "why" ; :by :me ."""
    assert isomorphic(rdflib.Graph().parse(out, format="xml"), rdflib.Graph().parse(data=expected))
    back = convert(convert(out, tmp_path / "functional.ofn"), tmp_path / "back.ttl")
    assert isomorphic(rdflib.Graph().parse(back), rdflib.Graph().parse(data=expected))


def test_output_is_read_by_owlready2_and_a_second_run_adds_nothing(tmp_path, capsys):
    first, second, only = tmp_path / "first.owl", tmp_path / "second.nt", tmp_path / "only.ttl"
    assert run(capsys, "classify", BICYCLES, "-o", first)[0] == run(capsys, "classify", first, "-o", second)[0] == 0
    stated, written = rdflib.Graph().parse(BICYCLES), rdflib.Graph().parse(first, format="xml")
    assert isomorphic(written, rdflib.Graph().parse(second))
    loaded = owlready2.World().get_ontology(first.as_uri()).load()
    assert loaded.Electric in loaded.Commuter.is_a

    run(capsys, "classify", BICYCLES, "-o", only, "--inferred-only")
    inferred = {
        triple
        for triple in rdflib.Graph().parse(only)
        if not (triple[1] == rdflib.RDF.type and triple[2] in rdflib.OWL)
    }
    assert len(written) == len(stated) + len(inferred) and inferred <= set(written) - set(stated)


def test_a_failed_write_leaves_the_old_file(tmp_path, capsys, monkeypatch):
    out = write(tmp_path, "out.ttl", "old")

    def fail(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    status, _, error = run(capsys, "classify", BICYCLES, "-o", out)
    assert (status, out.read_text(), list(tmp_path.iterdir())) == (2, "old", [out]) and "No space" in error


@pytest.mark.parametrize("other", [TURTLE + ":p a owl:DatatypeProperty .", document("Declaration(DataProperty(:p))")])
def test_the_values_of_an_annotation_property_count_if_another_file_makes_it_a_data_property(other, tmp_path):
    (tmp_path / "a").write_text(
        TURTLE + ":p a owl:AnnotationProperty ; rdfs:domain :A . :a :p 1 . :A a owl:Class ; :p 2 ."
    )
    (tmp_path / "b").write_text(other)
    assert Reasoner([tmp_path / "a"]).classify().facts() == []
    assert Reasoner([tmp_path / "a", tmp_path / "b"]).classify().facts() == [("type", EX + "a", EX + "A")]


@given(strategies.integers(0, 2**32))
def test_the_scanner_of_xml_reads_and_refuses_what_expat_does(seed):
    whole = f"""<?xml version="1.0"?><!DOCTYPE rdf:RDF [<!ENTITY e "urn:e#">]>
        <rdf:RDF xmlns:rdf="{RDF}" xmlns="{OWL}"><!-- </rdf:RDF> -->\r
        <Class rdf:about="&e;a"><versionInfo xml:lang="en">1 &lt; é\r\n&#x32; ]</versionInfo>
        <disjointWith rdf:resource="urn:b" /><seeAlso rdf:ID="s" rdf:nodeID="n"/><!-- a - b -->
        <unionOf rdf:parseType="Collection"> <Class/> </unionOf><p rdf:parseType="Literal"> <b>x</b> </p>
        </Class></rdf:RDF><!-- end -->""".encode()

    def read(data, scans):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(tags, "SCANS", scans)
            try:
                (reader := TripleReader(whole=True)).read(read_bytes(data, "test", EX, Budget()), Budget())
            except InputError as error:
                return str(error)
            return as_statements(reader.triples)

    with mock.patch.object(tags.xml, "parse", wraps=tags.xml.parse) as expat:
        scanned = read(whole, True)
    assert expat.call_count == 1 and len(scanned) == 4 and scanned == read(whole, False)  # once, for the root
    chance = random.Random(seed)
    for _ in range(20):
        at, stray = chance.randrange(len(whole)), chance.choice("<>\"'&;/ =\1:!-?]\t\r\ufffe\uffff").encode()
        cut = whole[:at] + whole[at + chance.choice([1, 2, 5, 30, 1000]) :]
        damaged = chance.choice([cut, whole[:at] + stray + whole[at:], whole + whole[at:]])
        assert read(damaged, True) == read(damaged, False), damaged
    stray = whole.replace(b"<unionOf", b"\r\r\n?<unionOf")
    assert "line 8" in read(stray, True) and "line 8" in read(stray, False)


def test_an_undeclared_prefix_is_reported_on_its_own_line():
    with pytest.raises(InputError, match="line 6: the prefix 'x:'"):
        ontology("Sub(:A\n\nx:B)")


@pytest.mark.parametrize("scans", [False, True])
@pytest.mark.parametrize(
    ("xml", "turtle"),
    [
        ("<p>a\r\nb\rc&#13;</p>", r':p "a\nb\nc\r"@de'),
        ("<p>if <![CDATA[a < b]]> then</p>", ':p "if a < b then"@de'),
        ("<p>one <!-- aside --> two<?aside?>!</p>", ':p "one  two!"@de'),
        (f'<p xml:lang="">a</p><p>b</p><p rdf:datatype="{XSD}int">1</p>', ':p "a", "b"@de, "1"^^xsd:int'),
        ('<p xml:lang="en_US">a</p>', ':p "a"@en-us'),
        (f'<p rdf:datatype="{RDF}PlainLiteral">a@b.org</p>', ':p "a@b.org"@de'),
        ('<p e:q="a\n\tb"/>', ':p [ :q "a  b"@de ]'),
        ('<p><C rdf:ID="2.5"/></p>', f":p <{EX}2.5> . <{EX}2.5> a :C"),
        ('<p rdf:resource="#a b"/>', f":p <{EX}a%20b>"),
        ('<p xml:base="x/" rdf:resource="../y"/>', ":p <http://example.org/y>"),
        ('<p rdf:parseType="Collection"><C/><rdf:Description rdf:about="#b"/></p>', ":p ([ a :C ] :b)"),
        ('<p rdf:parseType="Resource"><rdf:li>x</rdf:li></p><p rdf:type="#C"/>', ':p [ rdf:_1 "x"@de ], [ a :C ]'),
        ('<p rdf:ID="s" rdf:resource="#b"/>', ":p :b . :s a rdf:Statement ; rdf:subject :a ; rdf:predicate :p ; rdf:object :b"),
        ('<p rdf:parseType="Literal">1 &lt; <e:b>2</e:b></p>', f""":p '1 &lt; <e:b xmlns:e="{EX}">2</e:b>'^^rdf:XMLLiteral"""),
    ],
)  # fmt: skip
def test_rdf_xml_follows_the_rules_of_xml(monkeypatch, scans, xml, turtle):
    def graph(text):
        quads = statements(read_bytes(text.encode(), "test", EX, Budget()), Budget())
        return rdflib.Graph().parse(data="".join(f"{quad} .\n" for quad in quads), format="nt")

    monkeypatch.setattr(tags, "SCANS", scans)
    whole = f"""<rdf:RDF xmlns:rdf="{RDF}" xmlns="{EX}" xmlns:e="{EX}" xml:lang="de">
        <rdf:Description rdf:about="#a">{xml}</rdf:Description></rdf:RDF>"""
    assert isomorphic(graph(whole), graph(f"{TURTLE} :a {turtle} ."))


@pytest.mark.parametrize("suffix", [".ttl", ".nt", ".ofn"])
def test_an_iri_cannot_write_statements_of_its_own(tmp_path, suffix):
    source = write(tmp_path, "a.jsonld", f'{{"@id": "urn:a> <urn:b", "{RDFS}subClassOf": {{"@id": "urn:c"}}}}')
    with pytest.raises(InputError, match="cannot hold the '>'"):
        convert(source, tmp_path / f"out{suffix}")
    assert_same_axioms(load(convert(source, tmp_path / "out.jsonld")), load(source))


@pytest.mark.parametrize("suffix", [".nt", ".ofn"])
def test_large_groups_of_equivalents_are_written_in_linear_space(tmp_path, capsys, suffix):
    first, second = (" ".join(f":{letter}{at}" for at in range(60)) for letter in "AB")
    source = write(
        tmp_path, "a.ofn", document(f"Eq({first}) Eq({second}) Sub(:A7 :B9) Type(:A3 :a) SameIndividual({first})")
    )
    out = tmp_path / f"out{suffix}"
    assert run(capsys, "classify", source, "-o", out, "--inferred-only", "--property-values")[0] == 0
    assert len(out.read_text().splitlines()) < 500
    written, given = (Reasoner(each) for each in (out, source))
    assert written.classify().facts() == given.classify().facts()
    assert written.same_individuals("A5") == given.same_individuals("A5")


@pytest.mark.skipif(os.name != "posix", reason="named pipes are POSIX's")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path, capsys):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        assert run(capsys, "check", BICYCLES, "-o", pipe)[0] == 1
        assert b"Unsatisfiable classes" in reader.read() and pipe.is_fifo()
