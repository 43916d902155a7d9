"""What the user states stays, in whichever way it is stated, even if it had been inferred first."""

import io
import subprocess
import sys

import owlready2 as owl
import pytest
from support import EX
from test_sync import INFERENCES, new_class

from owl_lite_reasoner import sync_reasoner, sync_reasoner_pellet


def sync(onto):
    sync_reasoner(onto.world, debug=0)
    sync_reasoner_pellet(onto.world, infer_property_values=True, infer_data_property_values=True, debug=0)


def office(world=None):
    """All that is inferred rests on the ontology `reasons`."""
    onto = (world or owl.World()).get_ontology(EX)
    reasons = onto.world.get_ontology("http://example.org/reasons#")
    customer = new_class(onto, "Customer", new_class(onto, "Person"))
    buyer, client = new_class(onto, "Buyer"), new_class(onto, "Client")
    knows, known_by, employs, meets, pays = (
        new_class(onto, name, owl.ObjectProperty) for name in ("knows", "known_by", "employs", "meets", "pays")
    )
    boss = new_class(onto, "boss", owl.ObjectProperty, owl.FunctionalProperty)
    known_by.inverse_property = knows
    note, remark = (new_class(onto, name, owl.DataProperty) for name in ("note", "remark"))
    ann, bob, carl, bobby = (owl.Thing(name, namespace=onto) for name in ("ann", "bob", "carl", "bobby"))
    ann.employs, ann.remark = [bob, carl], [owl.locstr("hi", "en"), 5]
    with reasons:
        employs.is_a.extend([knows, meets])
        employs.domain = [customer]
        remark.is_a.append(note)
        buyer.is_a.append(customer & pays.some(owl.Thing))
        client.equivalent_to = [customer & customer]
        carl.is_a.extend([boss.value(bob), boss.value(bobby)])
        owl.Imp().set_as_rule("employs(?x, carl) -> boss(?x, carl)", [onto])
    sync(onto)
    return onto


def lose_reasons(onto):
    context = onto.world.get_ontology("http://example.org/reasons#").graph.c
    for table in ("objs", "datas"):
        onto.world.graph.db.execute(f"DELETE FROM {table} WHERE c = ?", [context])
    sync(onto)


def holds(onto, pattern):
    query = f"PREFIX : <{EX}> SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
    return next(iter(onto.world.sparql(query)))[0] > 0


STATEMENTS = {
    ":ann a :Customer": [
        "ann.is_a.append(Customer)",
        "ann.is_a.insert(0, Customer)",
        "ann.is_a.extend(iter([Customer]))",
        "ann.is_a = [Customer]",
        "ann.is_a[0] = Customer",
        "ann.is_a[:] = iter([Customer])",
        "types = ann.is_a; types += [Customer]",
        "Customer('ann')",
        "world.sparql(f'INSERT {{ <{ann.iri}> a <{Customer.iri}> }} WHERE {{}}')",
    ],
    ":ann a :Person": ["Person('ann')", "ann.is_a.append(Person)"],
    ":Buyer rdfs:subClassOf :Customer": [
        "Buyer.is_a.append(Customer)",
        "Buyer.is_a = [Customer]",
        "class Buyer(Customer): ...",
    ],
    ":Client owl:equivalentClass :Customer": ["Client.equivalent_to.append(Customer)", "Client.equivalent_to = [Customer]"],
    ":bob owl:sameAs :bobby": ["bob.equivalent_to.append(bobby)", "bob.equivalent_to = [bobby]"],
    ":ann :meets :bob": [
        "ann.meets.append(bob)",
        "ann.meets = [bob]",
        "meets[ann].append(bob)",
        "meets[ann] = [bob]",
        "Thing('ann', meets=[bob])",
        "bob.INVERSE_meets.append(ann)",
        "bob.INVERSE_meets = [ann]",
    ],
    ":bob :known_by :ann": ["bob.known_by = [ann]", "bob.known_by.append(ann)"],
    ":ann :boss :carl": ["ann.boss = carl", "boss[ann] = [carl]"],
    ":ann :note 5": ["ann.note.append(5)", "ann.note = [5]"],
    ":ann :note 'hi'@en": ["ann.note.append(locstr('hi', 'en'))", "ann.note.en = ['hi']"],
}  # fmt: skip


@pytest.mark.parametrize(("pattern", "code"), [(key, code) for key, codes in STATEMENTS.items() for code in codes])
def test_a_statement_outlives_the_reason_for_the_same_inference(pattern, code):
    onto = office()
    names = {each.name: each for each in [*onto.classes(), *onto.properties(), *onto.individuals()]}
    with onto:
        exec(code, {"Thing": owl.Thing, "locstr": owl.locstr, "world": onto.world, **names})
    lose_reasons(onto)
    assert holds(onto, pattern)


def test_without_a_statement_all_those_go():
    onto = office()
    assert [pattern for pattern in STATEMENTS if not holds(onto, pattern)] == [":ann a :Person"]
    lose_reasons(onto)
    assert [pattern for pattern in STATEMENTS if holds(onto, pattern)] == []


def test_only_the_member_that_is_stated_becomes_a_fact():
    onto = office()
    onto.ann.meets.append(onto.bob)
    onto.ann.meets.remove(onto.bobby)
    onto.ann.note.append("hi")
    assert sorted(each.name for each in onto.ann.meets) == ["bob", "carl"]
    lose_reasons(onto)
    assert (onto.ann.meets, onto.ann.note, onto.ann.is_a) == ([onto.bob], ["hi"], [owl.Thing])


def test_a_stated_parent_of_a_property_stays():
    onto = owl.World().get_ontology(EX)
    p, q, anti_p, anti_q = (new_class(onto, name, owl.ObjectProperty) for name in ("p", "q", "anti_p", "anti_q"))
    p.inverse_property, q.inverse_property = anti_p, anti_q
    anti_p.is_a.append(anti_q)
    sync(onto)
    p.is_a = [q]
    anti_p.is_a.remove(anti_q)
    sync(onto)
    assert holds(onto, ":p rdfs:subPropertyOf :q")


def test_a_statement_goes_to_the_open_block_and_a_stated_one_is_not_repeated():
    onto = office()
    other = onto.world.get_ontology("http://example.org/other#")
    with other:
        onto.ann.employs = [onto.bob, onto.carl]
        onto.Person("dora")
        size = len(other.graph)
        onto.Person("dora")
        owl.Thing("ann", namespace=onto)
        onto.ann.meets.append(onto.bob)
    assert len(other.graph) == size + 1 == 4


def test_an_entity_never_belongs_to_the_inferences():
    """One has no stated type at all, and the other's are loaded again after the inferred one."""
    text = f"""<{EX[:-1]}> <rdf:type> <owl:Ontology> .\n<{EX}r> <rdf:type> <owl:ObjectProperty> .
<{EX}A> <rdf:type> <owl:Class> .\n<{EX}r> <rdfs:domain> <{EX}A> .\n<{EX}r> <rdfs:range> <{EX}A> .
<{EX}typed> <rdf:type> <owl:NamedIndividual> .\n<{EX}typed> <{EX}r> <{EX}untyped> .\n"""
    for prefix, namespace in [("rdf", owl.rdf), ("rdfs", owl.rdfs), ("owl", owl.owl)]:
        text = text.replace(f"<{prefix}:", f"<{namespace.base_iri}")
    onto = owl.World().get_ontology(EX).load(fileobj=io.BytesIO(text.encode()))
    sync(onto)
    onto.load(fileobj=io.BytesIO(text.encode()), reload=True)
    onto.untyped.r.append(onto.untyped)
    onto.typed.r.append(onto.typed)
    onto.A("new")
    assert onto.typed.namespace.ontology is onto and len(onto.world.get_ontology(INFERENCES).graph) == 3
    assert sync_reasoner(onto.world, debug=0).withdrawn == []


def test_a_reopened_world_takes_statements_too(tmp_path):
    office(world := owl.World(filename=str(tmp_path / "world.sqlite3")))
    world.save()
    world.close()
    onto = owl.World(filename=str(tmp_path / "world.sqlite3")).get_ontology(EX)
    onto.ann.meets = [onto.bob]
    lose_reasons(onto)
    assert onto.ann.meets == [onto.bob]


@pytest.mark.parametrize(
    "code",
    [
        "ann.meets.append(bob); ann.is_a.append(Customer)",
        "owl_lite_reasoner.install(); ann.meets = [bob]; Customer('ann')",
        "ann.meets.remove(bob); ann.is_a.remove(Customer)\nwith onto: ann.meets.append(bob); ann.is_a.append(Customer)",
    ],
)
def test_a_new_process_takes_statements_before_its_first_run(tmp_path, code):
    office(world := owl.World(filename=str(tmp_path / "world.sqlite3")))
    world.save()
    world.close()
    script = f"""
import owlready2, owl_lite_reasoner
onto = owlready2.World(filename="world.sqlite3").get_ontology({EX!r})
ann, bob, Customer = onto.ann, onto.bob, onto.Customer
assert ann.knows and bob.known_by
{code}
owl_lite_reasoner.sync_reasoner(onto.world, debug=0)
onto.world.save()
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    onto = owl.World(filename=str(tmp_path / "world.sqlite3")).get_ontology(EX)
    lose_reasons(onto)
    assert (onto.ann.meets, onto.ann.knows, onto.ann.is_a) == ([onto.bob], [], [onto.Customer])
