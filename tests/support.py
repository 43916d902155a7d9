"""Small ontologies from text, and results in short names."""

import os
from pathlib import Path

import pytest

from owl_lite_reasoner.adapters.files.builder import Builder
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Labels
from owl_lite_reasoner.adapters.files.functional import read_functional
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.cli import main
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.results import Wanted

EX = "http://example.org/test#"
ROOT = Path(__file__).parent.parent
ONTOLOGIES = ROOT / "ontologies"
TURTLE = f"""@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .
"""
# At 0, a search takes itself for stuck at its first clash.
SEARCH_THRESHOLDS = ["FEW_CLASHES", "FIRST_RESTART", "FIRST_PROBING", "WASTE"]
# Short spellings, to keep a test's ontology on a line or two.
SHORT = {
    "Sub(": "SubClassOf(", "Eq(": "EquivalentClasses(", "And(": "ObjectIntersectionOf(", "Or(": "ObjectUnionOf(",
    "Not(": "ObjectComplementOf(", "Some(": "ObjectSomeValuesFrom(", "All(": "ObjectAllValuesFrom(",
    "Min(": "ObjectMinCardinality(", "Max(": "ObjectMaxCardinality(", "Value(": "ObjectHasValue(",
    "One(": "ObjectOneOf(", "Self(": "ObjectHasSelf(", "Inv(": "ObjectInverseOf(", "Type(": "ClassAssertion(",
    "Edge(": "ObjectPropertyAssertion(", "SubRole(": "SubObjectPropertyOf(", "Chain(": "ObjectPropertyChain(",
}  # fmt: skip


def document(axioms):
    text = axioms if isinstance(axioms, str) else "\n".join(axioms)
    words = text.replace("(", "( ").split(" ")
    text = " ".join("\n".join(SHORT.get(part, part) for part in word.split("\n")) for word in words).replace("( ", "(")
    return f"Prefix(:=<{EX}>)\nPrefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)\nOntology(<{EX[:-1]}>\n{text}\n)\n"


def ontology(axioms):
    terms = Terms()
    builder = Builder(terms, Labels(), whole=False)
    read_functional(Content("test", EX, document(axioms).encode(), "functional"), builder, Budget())
    return Ontology(terms, builder.document.axioms)


def inferences(axioms, engine=None, **wanted):
    return infer(Task.on(ontology(axioms), Budget(300), engine), Wanted(**wanted))


def realised(task):
    """The engines, once they have found the types."""
    task.base.realise(task.budget)
    return task.base.engines


def short(facts):
    """Facts such as "subclass A B"."""
    return {" ".join([kind, *map(short_name, iris)]) for kind, *iris in facts}


def facts(axioms, **wanted):
    result = inferences(axioms, **wanted)
    assert result.complete, result.omissions
    return short(result.facts())


def values(result, assertions):
    """Values such as "a r b" or "a p 5"."""
    return {" ".join(short_name(result.ontology.terms.iri(part)) for part in each) for each in assertions}


def closure(result):
    """Every named subsumer of every class and individual, or None for an inconsistent ontology."""
    if not result.consistent:
        return None
    classes, terms = result.classes, result.ontology.terms

    def above(nodes):
        found, stack = set(), list(nodes)
        while stack:
            node = stack.pop()
            found.update(short_name(terms.iri(member)) for member in classes.members(node))
            stack += classes.parents.get(node, ())
        return {"Nothing"} if "Nothing" in found else found

    nodes = {each: [node] for each, node in classes.node.items()} | result.types
    return {short_name(terms.iri(each)): above(starts) for each, starts in nodes.items()}


def require(name, is_there):
    """Skips the test without an optional tool, unless REQUIRE names it."""
    if not is_there:
        assert name not in os.environ.get("REQUIRE", "")
        pytest.skip(f"{name} is not installed")


def run(capsys, *arguments):
    """The command's status, stdout and stderr."""
    status = main([str(argument) for argument in arguments])
    return (status, *capsys.readouterr())
