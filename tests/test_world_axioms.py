"""A file has the same axioms through a World as through its path."""

import io
import re

import owlready2 as owl
import pyoxigraph
import pytest
from support import ONTOLOGIES, ROOT, TURTLE

from owl_lite_reasoner import load, sync_reasoner
from owl_lite_reasoner.adapters.owlready.world import WorldSource
from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.values import DATATYPES, INTEGER_BOUNDS, read_value, write_value
from owl_lite_reasoner.model.grammar import UNORDERED
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.model.terms import Terms

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
OWN = sorted(ONTOLOGIES.glob("*.ttl"))
REAL = ROOT.parent / "shared/suites/real"
PUBLISHED = [
    path
    for path in sorted(REAL.rglob("*"))
    if path.suffix == ".ttl" or (path.suffix in (".owl", ".rdf") and b"<rdf:RDF" in path.read_bytes())
] or [pytest.param(None, marks=pytest.mark.skip(reason="../shared/suites/real is absent"))]


def parsed(data):
    """Without the imports, which `load` would fetch."""
    world = owl.World()
    world.get_ontology("http://example.org/loaded/").graph.parse(io.BytesIO(data))
    return world


def world_of(path):
    """From the file itself if owlready2 reads its names rightly, and else from the same triples as N-Triples."""
    syntax = pyoxigraph.RdfFormat.TURTLE if path.suffix == ".ttl" else pyoxigraph.RdfFormat.RDF_XML
    text = path.read_bytes()
    if declared := re.match(rb"<\?xml[^>]*encoding=.([\w-]+)[^>]*>", text):  # pyoxigraph reads only UTF-8
        text = text[declared.end() :].decode(declared[1].decode()).encode()
    quads = list(pyoxigraph.parse(text, syntax, base_iri=path.as_uri(), lenient=True))
    if path.suffix != ".ttl":
        world = parsed(path.read_bytes())
        names = {quad.subject.value for quad in quads if isinstance(quad.subject, pyoxigraph.NamedNode)}
        if names <= {iri for (iri,) in world.graph.db.execute("SELECT iri FROM resources")}:
            return world
    return parsed(pyoxigraph.serialize(quads, format=pyoxigraph.RdfFormat.N_TRIPLES))


def axioms(ontology, terms):
    """In a common table. A World keeps the value of a number, and not its spelling."""
    ids = {}
    for id_ in ontology.terms.subterms(ontology.axioms):
        term, operands = ontology.terms[id_], [ids[each] for each in ontology.terms.operands(id_)]
        if term[0] == "Literal" and DATATYPES.get(term[2]) in ("decimal", "float", "double", *INTEGER_BOUNDS):
            term = "Literal", write_value(read_value(*term[1:]))[0], *term[2:]
        if (start := UNORDERED.get(term[0])) is not None:
            operands[start:] = sorted(operands[start:])
        ids[id_] = terms.add(*term[: len(term) - len(operands)], *operands)
    return {ids[axiom] for axiom in ontology.axioms}


def assert_same_axioms(path):
    expected, found, terms = load(path, ignore_imports=True), WorldSource(world_of(path)).read(Budget()), Terms()
    assert [render(terms, axiom) for axiom in axioms(expected, terms) ^ axioms(found, terms)] == []
    assert sorted(found.omissions) == sorted(each for each in expected.omissions if "Import" not in each.axiom)
    return found


@pytest.mark.parametrize("path", [*OWN, *PUBLISHED], ids=lambda path: path and path.name)
def test_published_files(path, tmp_path):
    (alone := tmp_path / path.name).write_bytes(path.read_bytes())  # away from what it imports
    assert_same_axioms(alone)


@pytest.mark.parametrize("path", OWN, ids=lambda path: path.name)
@pytest.mark.parametrize("form", ["ntriples", "rdfxml"])
def test_a_result_that_is_saved_as_rdf_and_loaded_is_a_fixed_point(path, form):
    world = world_of(path)
    assert sync_reasoner(world, infer_property_values=True, debug=0).added
    world.save(saved := io.BytesIO(), format=form)
    report = sync_reasoner(parsed(saved.getvalue()), infer_property_values=True, debug=0)
    assert (report.added, report.withdrawn) == ([], [])


def test_vocabulary_that_is_declared_an_annotation_property_keeps_its_meaning(tmp_path):
    cardinalities = [name for names in spellings.CARDINALITIES.values() for name in names]
    others = ["owl:hasValue", "owl:hasSelf", "owl:targetValue", "xsd:minLength", "rdf:first"]
    lines = [f"{name} a owl:AnnotationProperty ." for name in cardinalities + others]
    lines += [f":A rdfs:subClassOf [owl:onProperty :r; owl:onClass :B; {name} 2] ." for name in cardinalities[1::2]]
    lines += [f":A rdfs:subClassOf [owl:onProperty :r; {name} 3] ." for name in cardinalities[::2]]
    lines.append("""
        :r a owl:ObjectProperty . :d a owl:DatatypeProperty .
        :A rdfs:subClassOf [owl:onProperty :d; owl:hasValue 1], [owl:onProperty :r; owl:hasSelf true] .
        :d rdfs:range [owl:onDatatype xsd:string; owl:withRestrictions ([xsd:minLength 1])], [owl:oneOf ("a" "b")] .
        [owl:sourceIndividual :a; owl:assertionProperty :d; owl:targetValue "a"] .""")
    (path := tmp_path / "declared.ttl").write_text(TURTLE + "\n".join(lines))
    assert len(assert_same_axioms(path).axioms) == 11


@pytest.mark.parametrize(("is_apart", "count"), [(False, 0), (True, 1)])
def test_each_ontology_counts_as_a_document_for_a_property_that_is_declared_twice(tmp_path, is_apart, count):
    data, annotation = ":d a owl:DatatypeProperty . :a :d 1 .", ":d a owl:AnnotationProperty ."
    world, paths = owl.World(), []
    for at, text in enumerate([data, annotation] if is_apart else [data + annotation]):
        paths.append(path := tmp_path / f"{at}.ttl")
        path.write_text(TURTLE + text)
        triples = pyoxigraph.serialize(pyoxigraph.parse(path=path), format=pyoxigraph.RdfFormat.N_TRIPLES)
        world.get_ontology(f"http://example.org/{at}/").graph.parse(io.BytesIO(triples))
    assert len(WorldSource(world).read(Budget()).axioms) == len(load(*paths).axioms) == count
