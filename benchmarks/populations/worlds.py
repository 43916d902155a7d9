"""Populations built through owlready2, as its users' programs build them. Each returns the right answers."""

import random
import types
from collections import defaultdict
from datetime import date, timedelta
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


def recipes(size: int, chance: random.Random) -> Members:
    """close_world on each individual, with its defaults. A cake has some sweetener beyond those that are listed."""
    recipe, ingredient, cook = kinds = _classes("Recipe Ingredient Cook")
    owl.AllDisjoint(kinds)
    plant, dairy, meat = _partition(ingredient, "Plant Dairy Meat")
    (sweetener,), (cake,) = _classes("Sweetener", ingredient), _classes("Cake", recipe)
    owl.AllDisjoint([sweetener, meat])
    needs = _property("needs", domain=[recipe], range=[ingredient])
    makes = _property("makes", domain=[cook], range=[recipe])
    cake.is_a.append(needs.some(sweetener))
    _define("Vegan", recipe & needs.only(plant))
    vegetarian = _define("Vegetarian", recipe & owl.Not(needs.some(meat)))
    _define("Simple", recipe & needs.max(2))
    _define("VegetarianCook", cook & makes.only(vegetarian))
    _define("Butcher", makes.some(owl.Not(vegetarian)))
    sorts = {sort(f"ingredient{n}"): sort for n, sort in enumerate([plant, plant, dairy, meat] * (size // 40 + 1))}
    stock, lists, cakes = list(sorts), {}, set()
    owl.AllDifferent(stock)
    for n in range(size * 7 // 10):
        chosen, kind = chance.sample(stock, chance.randint(1, 4)), chance.choice([recipe, recipe, cake])
        dish = kind(f"recipe{n}", needs=chosen)
        lists[dish] = [sorts[each] for each in chosen]
        if kind is cake:
            cakes.add(dish)
    dishes = list(lists)
    menus = [chance.sample(dishes, chance.randrange(4)) for _ in range(size // 5)]
    cooks = {cook(f"cook{n}", makes=menu): menu for n, menu in enumerate(menus)}
    for each in [*dishes, *cooks]:
        owl.close_world(each)
    meatless = {each for each, its in lists.items() if meat not in its}
    return _answers(
        Vegan=[each for each, its in lists.items() if set(its) == {plant} and each not in cakes],
        Vegetarian=meatless,
        Simple=[each for each, its in lists.items() if len(its) <= 2 and each not in cakes],
        VegetarianCook=[each for each, menu in cooks.items() if meatless.issuperset(menu)],
        Butcher=[each for each, menu in cooks.items() if not meatless.issuperset(menu)],
    )


def loans(size: int, chance: random.Random) -> Members:
    """close_world on a class, which lists all its members and all their values."""
    reader, book = kinds = _classes("Reader Book")
    owl.AllDisjoint(kinds)
    novel, manual = _partition(book, "Novel Manual")
    borrows = _property("borrows", domain=[reader], range=[book])
    _define("Idle", reader & owl.Not(borrows.some(book)))
    _define("NovelReader", borrows.some(novel) & borrows.only(novel))
    _define("Keen", borrows.min(3))
    _define("OnLoan", owl.Inverse(borrows).some(reader))
    books = [chance.choice([novel, novel, manual])(f"book{n}") for n in range(size // 2 + 4)]
    owl.AllDifferent(books)
    novels = {each for each in books if novel in each.is_a}
    piles = [chance.sample(books, chance.randrange(5)) for _ in range(size - len(books))]
    readers = {reader(f"reader{n}", borrows=pile): pile for n, pile in enumerate(piles)}
    owl.close_world(reader)
    return _answers(
        Idle=[each for each, pile in readers.items() if not pile],
        NovelReader=[each for each, pile in readers.items() if pile and novels.issuperset(pile)],
        Keen=[each for each, pile in readers.items() if len(pile) >= 3],
        OnLoan=[each for pile in piles for each in pile],
    )


def payroll(size: int, chance: random.Random) -> Members:
    """Rules that compare, compute and relate, over numbers and dates that are nearly all distinct."""
    employee, team, adult, *_ = _classes("Employee Team Adult WellPaid Outearning")
    owl.AllDisjoint([employee, team])
    for name, type_ in {"age": int, "rate": float, "hours": int, "pay": float}.items():
        _property(name, owl.DataProperty, owl.FunctionalProperty, range=[type_])
    hired = _property("hired", owl.DataProperty, owl.FunctionalProperty, range=[date])
    _property("works_in", owl.ObjectProperty, owl.FunctionalProperty, range=[team])
    _property("led_by", owl.ObjectProperty, owl.FunctionalProperty, range=[employee])
    veteran = _define("Veteran", hired.some(owl.ConstrainedDatatype(date, max_exclusive=date(2000, 1, 1))))
    _define("Mentored", _property("colleague_of").some(veteran & adult))
    for rule in (
        "Employee(?e), age(?e, ?a), greaterThanOrEqual(?a, 18) -> Adult(?e)",
        "rate(?e, ?r), hours(?e, ?h), multiply(?p, ?r, ?h) -> pay(?e, ?p)",
        "pay(?e, ?p), greaterThan(?p, 4000.0) -> WellPaid(?e)",
        "works_in(?e, ?t), led_by(?t, ?l), pay(?e, ?p), pay(?l, ?q), greaterThan(?p, ?q) -> Outearning(?e)",
        "works_in(?e, ?t), works_in(?c, ?t), DifferentFrom(?e, ?c) -> colleague_of(?e, ?c)",
    ):
        owl.Imp().set_as_rule(rule)
    pay, adults, veterans, teams = {}, set(), set(), []
    for n in range(size // 5):
        unit, members = team(f"team{n}"), []
        for at in range(chance.randint(2, 6)):
            age, cents, hours = chance.randint(16, 66), chance.randint(1200, 6000), chance.randint(20, 170)
            day = date(1985, 1, 1) + timedelta(chance.randrange(14_000))
            member = employee(f"employee{n}_{at}", age=age, rate=cents / 100, hours=hours, hired=day, works_in=unit)
            members.append(member)
            pay[member] = cents * hours
            if age >= 18:
                adults.add(member)
            if day.year < 2000:
                veterans.add(member)
        unit.led_by = members[0]
        teams.append(members)
    owl.AllDifferent(list(pay))
    mentors = adults & veterans
    return _answers(
        Adult=adults,
        Veteran=veterans,
        WellPaid=[each for each, cents in pay.items() if cents > 400_000],
        Outearning=[each for members in teams for each in members if pay[each] > pay[members[0]]],
        Mentored=[each for members in teams for each in members if mentors.intersection(members) - {each}],
    )


WORLDS = {build.__name__: build for build in (orders, sensors, students, family, rules, recipes, loans, payroll)}


def build_world(kind: str, size: int, seed: int) -> tuple[owl.Ontology, Members]:
    ontology = owl.World().get_ontology("http://example.org/population#")
    with ontology:
        return ontology, WORLDS[kind](size, random.Random(seed))


def members_of(ontology: owl.Ontology, classes: Members) -> Members:
    """What a program sees after sync_reasoner."""
    return {name: {individual.name for individual in ontology[name].instances()} for name in classes}
