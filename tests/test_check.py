import json
from itertools import combinations
from xml.etree import ElementTree

import pytest
from generators import ALC, EL, ontologies
from hypothesis import given
from support import EX, document, inferences, ontology, run, short

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.checking import Check
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.model.manchester import short_name

MARKUP = "</script><img src=x onerror=alert(1)> ]]> `*_"
FAULTY = f"""DisjointClasses(:A :B) Sub(:Root :A) Sub(:Root :B) Sub(:Child :Root) Sub(:Owner Some(:r :Child))
ObjectPropertyDomain(:s :Root) Sub(:C :D) Sub(:D :C) AnnotationAssertion(rdfs:label :Root "{MARKUP}")"""


@pytest.fixture
def command(tmp_path, capsys):
    def command(name, axioms, *options):
        (path := tmp_path / "a.ofn").write_text(document(axioms))
        return run(capsys, name, path, *options)[:2]

    return command


def test_root_causes_come_with_their_inheritors(command):
    status, out = command("check", FAULTY, "--format", "json")
    root, empty, equivalence = json.loads(out)["findings"]
    assert status == 1 and root["iris"] == [EX + "Root"] and MARKUP in root["title"]
    assert len(root["axioms"]) == 3 and sorted(root["inheritors"]) == ["Child", "Owner"]
    assert (empty["kind"], equivalence["kind"]) == ("empty-property", "equivalence")


def test_an_inconsistency_is_explained(command):
    status, out = command("check", "Type(:A :a) Type(:B :a) DisjointClasses(:A :B) Sub(:C :D)")
    assert status == 1 and "a Type A" in out and "SubClassOf" not in out


@pytest.mark.parametrize(
    ("axioms", "options", "status"),
    [
        ("Sub(:A :B)", "--equivalent-classes-allowed none --fail-on not-dl --fail-on empty-property", 0),
        ("Sub(:A :B) Sub(:B :A)", "", 0),
        ("Sub(:A :B) Sub(:B :A)", "--equivalent-classes-allowed asserted-only", 1),
        ("Eq(:A :B)", "--equivalent-classes-allowed asserted-only", 0),
        ("Eq(:A :B)", "--equivalent-classes-allowed none", 1),
        ("ObjectPropertyRange(:r owl:Nothing)", "", 0),
        ("ObjectPropertyRange(:r owl:Nothing)", "--fail-on empty-property", 1),
        ("TransitiveObjectProperty(:r) Sub(:A Max(1 :r))", "", 3),
        ("TransitiveObjectProperty(:r) Sub(:A Max(1 :r))", "--fail-on not-dl", 1),
    ],
)
def test_flags_choose_what_fails(command, axioms, options, status):
    assert command("check", axioms, *options.split())[0] == status


def test_labels_stay_text(command):
    suite = ElementTree.fromstring(command("check", FAULTY, "--format", "junit")[1])
    assert suite.get("failures") == "1" and MARKUP in suite.find("*/failure").get("message")
    prose = [line for line in command("check", FAULTY, "--format", "markdown")[1].splitlines() if line[:2] == "- "]
    assert r"\<\/script\>\<img" in prose[0]
    assert "<img" not in command("check", FAULTY, "--format", "html")[1]


@pytest.mark.parametrize(
    ("axioms", "logic", "profiles"),
    [
        ("Sub(:A :B)", "EL", "EL QL RL DL"),
        ("Sub(:A Some(:r :B))", "EL", "EL QL DL"),
        ("Sub(Some(:r :B) :A) TransitiveObjectProperty(:r)", "EL+", "EL RL DL"),
        ("Sub(:A Some(Inv(:r) :B))", "DL-Lite_R", "QL DL"),
        ("Sub(:A All(:r :B))", "ALC", "RL DL"),
        ("Sub(:A Min(2 Inv(:s))) SubRole(:s :r) TransitiveObjectProperty(:r) Eq(:B One(:a :b))", "SHOIN", "DL"),
        ("TransitiveObjectProperty(:r) FunctionalObjectProperty(:r)", "SF", ""),
        ("SubRole(Chain(:r :q) :p) SubRole(:q :p)", "ELH+", "EL RL DL"),
        ("SubRole(Chain(:r :p) :p) SubRole(Chain(:p :s) :p)", "ELH+", "EL RL DL"),
        ("SubRole(Chain(:r :q) :p) EquivalentObjectProperties(:p :q)", "ELH+", ""),
        ("SubRole(Chain(:r :q) :p) SubRole(Chain(:p :s) :t) SubRole(:t :q)", "ELH+", ""),
        ("SubRole(Chain(:r Inv(:p)) :p)", "SRI", ""),
        ("SubRole(Chain(:r owl:topObjectProperty :r) owl:topObjectProperty)", "ELH+", "EL DL"),
    ],
)
def test_profiles(command, axioms, logic, profiles):
    status, out = command("profile", axioms, "--format", "json", "--require", "EL")
    report = json.loads(out)
    assert report["logic"] == logic and status == ("EL" not in profiles)
    assert [name for name, each in report["profiles"].items() if each["in"]] == profiles.split()
    assert all(bool(each["breaches"]) != each["in"] for each in report["profiles"].values())


@given(ontologies(EL) | ontologies(ALC))
def test_the_findings_account_for_every_empty_class_and_every_equivalence(axioms):
    source = ontology(axioms)
    check = Check(Task.on(source, Budget(60)), None)
    found = {kind: [each for each in check.findings if kind in each.kind] for kind in ("unsatisfiable", "equivalence")}
    expected = short(inferences(axioms, "tableau").facts())
    roots = [short_name(each.iris[0]) for each in found["unsatisfiable"]]
    inheritors = {name for each in found["unsatisfiable"] for name in each.inheritors}
    assert {*roots, *inheritors} == {fact.split()[1] for fact in expected if fact.startswith("unsatisfiable")}
    assert inheritors.isdisjoint(roots) and all(each.explanation for each in found["unsatisfiable"])
    pairs = [set(map(short_name, each.iris)) for each in found["equivalence"]]
    groups = [{each} for each in set().union(*pairs)]
    for pair in pairs:
        first, second = (group for group in groups if group & pair)  # so no pair is redundant
        first |= second
        groups.remove(second)
    connected = {frozenset(pair) for group in groups for pair in combinations(group, 2)}
    assert connected == {frozenset(fact.split()[1:]) for fact in expected if fact.startswith("equivalent")}
