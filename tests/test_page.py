"""The HTML report, in a real browser."""

import os
import random
import shlex
import shutil
import time
from itertools import combinations, permutations

import pytest
from browser import started
from generators import EL, ontologies
from hypothesis import given
from support import document, ontology, run
from test_check import FAULTY, MARKUP

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.cli.reports import page
from owl_lite_reasoner.cli.reports.page import extras
from owl_lite_reasoner.cli.reports.page.diagram import diagram
from owl_lite_reasoner.diagnosis.explanations import arranged
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.knowledge.base import Task

FARM = f"""Eq(:Herbivore And(:Animal ObjectAllValuesFrom(:eats :Plant))) Sub(:Grass :Plant) Type(:Sheep :dolly)
Sub(:Sheep :Animal) Sub(:Sheep ObjectAllValuesFrom(:eats :Grass)) Sub(:Sheep Some(:eats :Grass))
Sub(:MadSheep :Sheep) Sub(:MadSheep Some(:eats :Brain)) DisjointClasses(:Brain :Plant :Animal)
Sub(:Zombie :Herbivore) Sub(:Zombie Some(:eats :Brain)) Type(:Animal :bo) Type(ObjectAllValuesFrom(:eats :Grass) :bo)
AnnotationAssertion(rdfs:comment :Herbivore "A remark.")
AnnotationAssertion(<http://purl.obolibrary.org/obo/IAO_0000115> :Herbivore "Eats plants. {MARKUP}")"""
OBSOLETE = {
    "a.obo": """ontology: x\n\n[Term]\nid: X:1\nname: old cell\nis_obsolete: true\n
[Term]\nid: X:2\nname: a cell\ndef: "A unit." []\nis_obsolete: false\n""",
    "a.ttl": """@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
<urn:1> a owl:Class ; rdfs:label "old cell" ; owl:deprecated true .
<urn:2> a owl:Class ; rdfs:label "a cell" ; rdfs:comment "Eine Einheit."@de, "A unit."@en .""",
}


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not (chromium := shutil.which("chromium")):
        assert "chromium" not in os.environ.get("REQUIRE", "")
        pytest.skip("Chromium is not installed")
    with started(chromium, tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.fixture
def visit(browser, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(extras, "_LEAST_SECONDS", 200)  # so that a busy machine makes the same page

    def visit(content, *options, name="a b.ofn", **screen):
        (tmp_path / name).write_text(content, encoding="utf-8")
        status = run(capsys, "check", name, "--format", "html", "-o", "a.html", *options)[0]
        browser.open(tmp_path / "a.html", **screen)
        return status

    return visit


def detail(browser, name):
    """Each heading with the first line of each of its items."""
    browser.search(name)
    browser.press("Enter")
    items = "[...each.nextSibling.children].map(item => item.firstChild.textContent)"
    return dict(browser.each("dialog h3", f"[each.textContent, {items}]"))


def test_the_page_pages_searches_and_keeps_labels_as_text(browser, visit):
    named = "Sub(<urn:obo/GO_0008150> :Branch0) Sub(shop:Wheel :Branch0) Sub(:Wheel :Branch0)"
    leaves = (f"Sub(:Leaf{n} :Branch{n % 1000})" for n in range(20_000))
    assert visit("Prefix(shop:=<urn:goods#>)" + document([FAULTY, named, *leaves])) == 1
    first = len(browser.each("#tree .name"))
    browser.each("#tree .more", "each.click()")
    assert 200 <= first < 220 and len(browser.each("#tree .name")) == first + 200
    assert browser.search("leaf19999") == ["Leaf19999"] and browser.each("#tree small") == ["in Branch999"]
    for words, iri in [("GO:0008150", "urn:obo/GO_0008150"), ("shop:Wheel", "urn:goods#Wheel")]:
        browser.search(words)
        assert browser.each("#tree .name", "each.title") == [iri]
    assert MARKUP in browser.search("onerror")[0]
    browser.press("Enter")
    assert MARKUP in browser.each("dialog .why")[0] and MARKUP in browser.each("#repairs")[0]
    assert browser.each("img") == [] and len(browser.each("script")) == 3


def test_search_puts_exact_and_prefix_matches_first(browser, visit):
    labels = ["cell", "cell of a very long name", "a red cell", "excell", "x", "cells"]
    iris = ["urn:5", "urn:4", "urn:3", "urn:2", "urn:cellar", "urn:0"]
    axioms = [
        f'Sub(<{i}> owl:Thing) AnnotationAssertion(rdfs:label <{i}> "{n}")' for i, n in zip(iris, labels, strict=True)
    ]
    visit(document([*axioms[::-1], 'AnnotationAssertion(owl:deprecated <urn:0> "true"^^xsd:boolean)']))
    assert browser.search("Cell") == labels


def test_a_class_has_its_detail_and_an_inferred_link_its_reason(browser, visit):
    visit(document(FARM))
    assert detail(browser, "herbivore") == {
        "Logical definition": ["Animal and (eats only Plant)"],
        "Stated parents": ["Animal"],
        "Subclasses": ["Sheep *"],
        "Members": ["◆ bo *"],
        "Members of its subclasses": ["◆ dolly"],
    }
    assert f"Eats plants. {MARKUP}" in browser.each("dialog > p") and browser.each("img") == []
    assert detail(browser, "sheep") == {
        "Stated parents": ["Animal"],
        "Stated conditions": ["eats only Grass", "eats some Grass"],
        "Inferred parents": ["Herbivore"],
        "Members": ["◆ dolly"],
    }
    assert sorted(browser.each(".why > ul li")) == [
        "Grass SubClassOf Plant",
        "Herbivore EquivalentTo Animal and (eats only Plant)",
        "Sheep SubClassOf Animal",
        "Sheep SubClassOf eats only Grass",
    ]
    assert detail(browser, "bo")["Inferred types"] == ["Herbivore"]
    assert "bo Type eats only Grass" in browser.each(".why > ul li")


def test_a_full_page_drops_reasons_and_gives_commands_that_work(browser, visit, tmp_path, monkeypatch, capsys):
    visit(document(FARM))
    whole = browser.value("Object.keys(reasons.links).length")
    monkeypatch.setattr(page, "_MOST_BYTES", limit := (tmp_path / "a.html").stat().st_size - 1)
    visit(document(FARM))
    assert (tmp_path / "a.html").stat().st_size < limit
    assert 0 < browser.value("Object.keys(reasons.links).length") < whole == 4
    monkeypatch.setattr(page, "_MOST_BYTES", 0)
    visit(document(FARM))
    detail(browser, "herbivore")
    commands = [shlex.split(each) for each in browser.each(".why code")]
    assert [run(capsys, *each[1:])[1].splitlines()[0] for each in commands] == [
        "Explanation 1: Sheep SubClassOf Herbivore",
        "Explanation 1: bo Type Herbivore",
    ]


@pytest.mark.parametrize("name", OBSOLETE)
def test_obsolete_classes_are_folded_away(browser, visit, name):
    visit(OBSOLETE[name], name=name)
    assert browser.each("#tree .name") == ["Thing", "a cell", "1 obsolete term"]
    browser.each("#tree .obsolete", "each.click()")
    assert "old cell" in browser.each("#tree .name")
    detail(browser, "a cell")
    assert "A unit." in browser.each("dialog > p")


def test_the_obsolete_holder_is_folded_but_no_class_in_use(browser, visit):
    holder = "<http://www.geneontology.org/formats/oboInOwl#ObsoleteClass>"
    visit(document(f'Sub(:Gone {holder}) Sub(:Used :Old) AnnotationAssertion(owl:deprecated :Old "true"^^xsd:boolean)'))
    assert browser.each("#tree .name") == ["Thing", "Old", "Used", "1 obsolete term"]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_faults_are_red_and_only_is_dashed(browser, visit, scheme):
    visit(document(FARM), scheme=scheme)
    colours = dict(
        browser.each("#tree .name", r"[each.textContent, getComputedStyle(each).color.match(/\d+/g).map(Number)]")
    )
    red = [name for name, (r, g, b) in colours.items() if r > 1.5 * max(g, b)]
    assert red == ["⊥ Nothing", "⊥ MadSheep *", "⊥ Zombie *"]
    dashes = browser.each("figure path", "getComputedStyle(each).strokeDasharray != 'none'")
    drawn = set(zip(browser.each(".label title"), dashes, strict=True))
    assert {("eats only", True), ("eats some", False), ("is a", False)} <= drawn


def test_the_page_leads_with_shared_axioms_and_has_the_repairs(browser, visit):
    visit(document(FARM))
    assert browser.each("#findings > :first-child h2") == ["This axiom is in the explanations of both root causes:"]
    assert browser.each(".shared li")[0].startswith("DisjointClasses:")
    assert browser.each(".repair li")[0].startswith("Weaken: DisjointClasses:")
    visit(document("Type(:A :a) Type(ObjectComplementOf(:A) :a)"))
    assert sorted(browser.each(".repair li:first-child")) == ["Remove: a Type A", "Remove: a Type not A"]
    assert browser.each("#status") == ["An inconsistent ontology has none."]


@pytest.mark.parametrize("options", [[], ["--timeout", "3"]])
def test_slow_extras_do_not_hold_up_the_page(browser, visit, monkeypatch, options):
    def stall(budget):
        while True:
            budget.poll()
            time.sleep(0.01)

    monkeypatch.setattr(extras, "repairs", lambda task, *_: stall(task.budget))
    monkeypatch.setattr(extras, "arranged", lambda task, *_: stall(task.budget))
    monkeypatch.setattr(extras.FileSource, "stated", lambda *arguments: stall(arguments[-1]))
    if not options:
        monkeypatch.setattr(extras, "_LEAST_SECONDS", 0.1)
    assert visit(document(FARM), *options) == 1
    assert "in the time" in browser.each("#repairs p")[0] and "could not be read" in browser.each("#status")[0]
    assert detail(browser, "sheep")["Inferred parents"] == ["Herbivore"] and browser.each(".why code")


def test_a_check_that_runs_out_of_time_gives_a_page(browser, visit, monkeypatch):
    def expire(task):
        task.budget.renew(Budget(0))
        task.budget.poll()

    monkeypatch.setattr("owl_lite_reasoner.knowledge.inference.classified", expire)
    assert visit(document(FARM)) == 3
    assert browser.each("header strong")[0].startswith("Incomplete") and "incomplete" in browser.each("#status")[0]


@pytest.mark.parametrize("width", [1200, 360])
def test_the_page_works_by_keyboard_at_any_width(browser, visit, width):
    def after(*keys):
        browser.press(*keys)
        return browser.value("new Promise(requestAnimationFrame).then(() => document.activeElement.textContent)")

    visit(document([FARM, f"Sub(:Z{'z' * 200} :Zombie)"]), width=width)
    assert after("Tab", "Tab", "Enter", *["ArrowDown"] * 5) == "Thing"
    assert after("ArrowDown", "ArrowLeft", "ArrowRight", "ArrowRight") == "Herbivore"
    assert after("Enter") == "Herbivore" and after("Tab", "Tab", "Tab") == "Why?"
    assert after("Enter") and browser.each(".why", "each.open") == [True, False]
    assert browser.each("html, dialog", "each.scrollWidth <= each.clientWidth") == [True, True]
    assert after("Escape") == "Herbivore" and browser.each("dialog", "each.open") == [False]
    assert after("ArrowLeft", "ArrowLeft") == "Animal" and "Herbivore" not in browser.each("#tree .name")
    assert browser.each("html", "each.scrollWidth <= each.clientWidth") == [True]


def test_no_two_texts_of_a_diagram_overlap(browser, visit, tmp_path):
    generator = random.Random(1)
    words = [
        "is a",
        "disjoint",
        "r some",
        "'has part' only not",
        "W" * 90,
        "部分を持つ" * 3,
        "a label of many short words",
    ]
    figures = []
    for _ in range(60):
        names = [f"{generator.choice(words)}{at}" for at in range(generator.randint(2, 14))]
        pairs = (generator.sample(names, 2) for _ in range(generator.randint(1, 30)))
        figures.append(diagram([(a, generator.choice(words), b) for a, b in pairs]))
    visit(document(FARM))
    (path := tmp_path / "b.html").write_bytes((tmp_path / "a.html").read_bytes() + "".join(figures).encode())
    browser.open(path)
    edges = "(r => [r.left, r.top, r.right, r.bottom])"
    texts = f"[...each.querySelectorAll('g')].map(g => {edges}(g.getBoundingClientRect()))"
    drawn = browser.each("figure svg", f"[{edges}(each.getBoundingClientRect()), {texts}]")
    assert len(drawn) == 62
    for whole, boxes in drawn:
        assert boxes and all(whole[0] <= a[0] < a[2] <= whole[2] and whole[1] <= a[1] < a[3] <= whole[3] for a in boxes)
        assert all(a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1] for a, b in combinations(boxes, 2))


@pytest.mark.parametrize(
    ("axiom", "links"),
    [
        ("Eq(:A And(:B Some(:r :C) ObjectAllValuesFrom(:r :C)))", ["A is a B", "A r only C", "A r some C"]),
        ("Sub(:A ObjectComplementOf(Some(:r :B)))", ["A not r some B"]),
        ("Sub(:A ObjectComplementOf(And(:B :C)))", ["A is not both B", "A is not both C"]),
        ("Sub(:A ObjectAllValuesFrom(:r ObjectUnionOf(:B :C)))", ["A r only either B", "A r only either C"]),
        ("Type(Max(1 :r :B) :a)", ["a r max 1 B"]),
        ("Sub(Some(:r :A) :B)", ["r some A is a B", "r some A r some A"]),
        ("DisjointClasses(:A :B :C)", ["A disjoint B", "A disjoint C", "B disjoint C"]),
        ("NegativeObjectPropertyAssertion(:r :a :b)", ["a not r b"]),
        ("ObjectPropertyRange(:r :A)", ["r range A"]),
    ],
)
def test_a_link_says_what_its_axiom_does(axiom, links):
    source = ontology(axiom)
    found = arranged(Task.on(source, Budget()), source.axioms, []).links
    assert sorted(map(" ".join, found)) == links


@given(ontologies(EL))
def test_a_proved_justification_entails_its_conclusion_and_needs_every_axiom(axioms):
    task = Task.on(ontology(axioms), Budget(60))
    justifier, terms = Justifier(task), task.ontology.terms
    for link in permutations(task.ontology.signature["Class"][:2], 2):
        conclusion = [terms.add("SubClassOf", *link)]
        if (found := justifier.proved(conclusion)) is not None:
            assert set(found) <= set(task.ontology.axioms) and justifier.entails(found, conclusion)
            assert not any(justifier.entails(sorted(set(found) - {each}), conclusion) for each in found)


def test_subsumptions_and_types_in_el_are_proved():
    source = ontology("Eq(:A Some(:r :B)) Sub(:C Some(:r :D)) Sub(:D :B) Type(:C :c) Sub(:C :E)")
    a, c, individual = (source.entity(*each) for each in [("Class", "A"), ("Class", "C"), ("NamedIndividual", "c")])
    proved, add = Justifier(Task.on(source, Budget())).proved, source.terms.add
    assert set(proved([add("SubClassOf", c, a)])) == set(source.axioms[:3])
    assert set(proved([add("ClassAssertion", a, individual)])) == set(source.axioms[:4])
    assert proved([add("SubClassOf", a, c)]) is None
