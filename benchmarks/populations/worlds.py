"""Populations built through owlready2, as its users' programs build them. Each returns the right answers."""

import random
import types
from collections import defaultdict
from typing import Any

import owlready2 as owl

from populations.answers import Members


def _classes(names: str, parent: type = owl.Thing) -> list[Any]:
    return [types.new_class(name, (parent,)) for name in names.split()]


def _property(name: str, *kinds: type, **axioms: Any) -> Any:
    property_ = types.new_class(name, kinds or (owl.ObjectProperty,))
    for key, value in axioms.items():
        setattr(property_, key, value)
    return property_


def _define(name: str, expression: Any) -> Any:
    (class_,) = _classes(name)
    class_.equivalent_to = [expression]
    return class_


def _partition(whole: Any, names: str) -> list[Any]:
    parts = _classes(names, whole)
    whole.equivalent_to = [owl.Or(parts)]
    owl.AllDisjoint(parts)
    return parts


def _answers(**members: Any) -> Members:
    return {class_: {individual.name for individual in individuals} for class_, individuals in members.items()}


def orders(size: int, chance: random.Random) -> Members:
    """Most orders are closed with close_world, and the products are all different."""
    product, order = _classes("Product Order")
    food, tool, book = _partition(product, "Food Tool Book")
    owl.AllDisjoint([product, order])
    has_item = _property("has_item", domain=[order], range=[product])
    _define("FoodOrder", has_item.some(food) & has_item.only(food))
    _define("MixedOrder", has_item.some(food) & has_item.some(owl.Not(food)))
    _define("BigOrder", has_item.min(3))
    _define("SmallOrder", order & has_item.max(1))
    products = [chance.choice([food, food, tool, book])(f"product{n}") for n in range(size // 5 + 4)]
    owl.AllDifferent(products)
    foods = {each for each in products if food in each.is_a}
    items, closed = {}, []
    for n in range(size - len(products)):
        chosen = chance.sample(products, chance.randint(1, 4))
        placed = order(f"order{n}", has_item=chosen)
        items[placed] = set(chosen)
        if chance.random() < 0.8:
            owl.close_world(placed, Properties=[has_item], recursive=False)
            closed.append(placed)
    return _answers(
        FoodOrder=[each for each in closed if items[each] <= foods],
        MixedOrder=[each for each, its in items.items() if its & foods and its - foods],
        BigOrder=[each for each, its in items.items() if len(its) >= 3],
        SmallOrder=[each for each in closed if len(items[each]) == 1],
    )


def sensors(size: int, chance: random.Random) -> Members:
    """Bands of a number, and an enumerated status that is not always known."""
    sensor, reading, status, room = kinds = _classes("Sensor Reading Status Room")
    owl.AllDisjoint(kinds)
    on, idle, broken = statuses = [status(name) for name in ("on", "idle", "broken")]
    status.equivalent_to = [owl.OneOf(statuses)]
    owl.AllDifferent(statuses)
    reads = _property("reads")
    has_status = _property("has_status", owl.ObjectProperty, owl.FunctionalProperty)
    is_in = _property("is_in", owl.ObjectProperty, owl.FunctionalProperty, range=[room])
    level = _property("level", owl.DataProperty, owl.FunctionalProperty, range=[float])
    sensor.is_a.append(has_status.some(status))
    reading.is_a.append(level.exactly(1, float))
    low = _define("Low", level.some(owl.ConstrainedDatatype(float, max_exclusive=10.0)))
    high = _define("High", level.some(owl.ConstrainedDatatype(float, min_exclusive=90.0)))
    _define("Normal", reading & owl.Not(low) & owl.Not(high))
    working = _define("Working", sensor & owl.Not(has_status.value(broken)))
    _define("HotRoom", owl.Inverse(is_in).some(_define("Alarming", working & reads.some(high))))
    rooms = [room(f"room{n}") for n in range(size // 50 + 2)]
    levels, running, alarms = {}, [], {}
    for n in range(size // 5):
        taken = {f"reading{n}_{at}": chance.randrange(10_000) / 100 for at in range(4)}
        readings = {reading(name, level=value): value for name, value in taken.items()}
        place, state = chance.choice(rooms), chance.choice([on, on, idle, broken, None])
        device = sensor(f"sensor{n}", is_in=place, has_status=state, reads=list(readings))
        levels |= readings
        if state in (on, idle):
            running.append(device)
            if max(taken.values()) > 90:
                alarms[device] = place
    return _answers(
        Low=[each for each, value in levels.items() if value < 10],
        Normal=[each for each, value in levels.items() if 10 <= value <= 90],
        High=[each for each, value in levels.items() if value > 90],
        Working=running,
        Alarming=alarms,
        HotRoom=alarms.values(),
    )


def students(size: int, chance: random.Random) -> Members:
    """Cases and counting over one connected graph."""
    student, course, insured = _classes("Student Course Insured")
    owl.AllDisjoint([student, course])
    undergraduate, graduate = _partition(student, "Undergraduate Graduate")
    seminar, lecture = _partition(course, "Seminar Lecture")
    takes = _property("takes", domain=[student], range=[course])
    student.is_a.append(takes.max(5))
    undergraduate.is_a += [insured, takes.only(lecture)]
    graduate.is_a.append(insured)
    _define("Busy", takes.min(4))
    _define("LectureGoer", student & takes.only(lecture))
    courses = [chance.choice([lecture, lecture, seminar, course])(f"course{n}") for n in range(size // 10 + 10)]
    owl.AllDifferent(courses)
    seminars, lectures = ({each for each in courses if kind in each.is_a} for kind in (seminar, lecture))
    timetables, undergraduates = {}, set()
    for n in range(size - len(courses)):
        chosen = chance.sample(courses, chance.randint(1, 5))
        kind = undergraduate if seminars.isdisjoint(chosen) and chance.random() < 0.3 else student
        enrolled = kind(f"student{n}", takes=chosen)
        timetables[enrolled] = set(chosen)
        if kind is undergraduate:
            undergraduates.add(enrolled)
            lectures.update(chosen)
    return _answers(
        Insured=timetables,
        Graduate=[each for each, its in timetables.items() if its & seminars],
        Busy=[each for each, its in timetables.items() if len(its) >= 4],
        LectureGoer=undergraduates | {each for each, its in timetables.items() if len(its & lectures) == 5},
    )


def family(size: int, chance: random.Random) -> Members:
    """Six generations, with functional, inverse and transitive properties, a chain, and counting."""
    person, founder = _classes("Person Founder")
    man, woman = _partition(person, "Man Woman")
    has_ancestor = _property("has_ancestor", owl.ObjectProperty, owl.TransitiveProperty)
    has_parent = _property("has_parent", has_ancestor)
    has_father = _property("has_father", has_parent, owl.FunctionalProperty, range=[man])
    has_mother = _property("has_mother", has_parent, owl.FunctionalProperty, range=[woman])
    has_child = _property("has_child", inverse_property=has_parent)
    has_grandparent = _property("has_grandparent")
    has_grandparent.property_chain.append(owl.PropertyChain([has_parent, has_parent]))
    person.is_a += [has_father.some(man), has_mother.some(woman), has_parent.max(2)]
    _define("Father", man & has_child.some(person))
    _define("Grandparent", owl.Inverse(has_grandparent).some(person))
    _define("ParentOfThree", has_child.min(3, person))
    _define("Heir", has_ancestor.some(founder))
    elders = [person(f"person0_{n}") for n in range(size // 6)]
    everybody, founders = list(elders), set(elders[::10])
    for each in elders[::10]:
        each.is_a.append(founder)
    children, fathers, heirs = defaultdict(list), set(), set()
    for generation in range(1, 6):
        men, women, elders = elders[::2], elders[1::2], []
        for n in range(size // 6):
            father, mother = chance.choice(men), chance.choice(women)
            child = person(f"person{generation}_{n}", has_father=father, has_mother=mother)
            elders.append(child)
            fathers.add(father)
            for parent in father, mother:
                children[parent].append(child)
                if parent in founders or parent in heirs:
                    heirs.add(child)
        everybody += elders
    owl.AllDifferent(everybody)
    return _answers(
        Father=fathers,
        Grandparent=[each for each, its in children.items() if any(child in children for child in its)],
        ParentOfThree=[each for each, its in children.items() if len(its) >= 3],
        Heir=heirs,
    )


def rules(size: int, chance: random.Random) -> Members:
    """A recall that spreads through a recursive rule, and stops at each part that may be certified."""
    part, supplier, recalled, certified, affected = _classes("Part Supplier Recalled Certified Affected")
    owl.AllDisjoint([part, recalled])
    _property("uses")
    _define("Suspect", _property("supplied_by").some(recalled)).is_a.append(affected)
    _define("Blocked", affected & owl.Not(certified))
    owl.Imp().set_as_rule("uses(?x, ?y), Blocked(?y) -> Affected(?x)")
    suppliers = [recalled("supplier0"), *(supplier(f"supplier{n}") for n in range(1, size // 100 + 3))]
    parts, reached, blocked = [], set(), set()
    for n in range(size - len(suppliers)):
        source, used = chance.choice(suppliers), [chance.choice(parts[-20:])] if parts else []
        made, uncertified = part(f"part{n}", supplied_by=[source], uses=used), chance.random() < 0.9
        parts.append(made)
        if uncertified:
            made.is_a.append(owl.Not(certified))
        if source is suppliers[0] or blocked.intersection(used):
            reached.add(made)
            if uncertified:
                blocked.add(made)
    return _answers(Affected=reached, Blocked=blocked)


WORLDS = {build.__name__: build for build in (orders, sensors, students, family, rules)}


def build_world(kind: str, size: int, seed: int) -> tuple[owl.Ontology, Members]:
    ontology = owl.World().get_ontology("http://example.org/population#")
    with ontology:
        return ontology, WORLDS[kind](size, random.Random(seed))


def members_of(ontology: owl.Ontology, classes: Members) -> Members:
    """What a program sees after sync_reasoner."""
    return {name: {individual.name for individual in ontology[name].instances()} for name in classes}
