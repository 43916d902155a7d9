"""A later sync_reasoner, or Reasoner call, after one edit to the individuals of a world of robots, beside the first."""

import argparse
import io
import random
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

import owlready2 as owl
from measure import table

from owl_lite_reasoner import Reasoner, sync_reasoner_pellet

IRI = "http://example.org/robots#"
COLOURS, MODES = ("red", "green", "blue"), ("idle", "busy")
KEY = """<{0}> <http://www.w3.org/2002/07/owl#hasKey> _:key .
_:key <http://www.w3.org/1999/02/22-rdf-syntax-ns#first> <{1}> .
_:key <http://www.w3.org/1999/02/22-rdf-syntax-ns#rest> <http://www.w3.org/1999/02/22-rdf-syntax-ns#nil> .
"""
QUESTIONS = {
    "instances": ("instances", "RedRobot and holds some (charge some integer[< 5])"),
    "new-instances": ("instances", "RedRobot and holds some (charge some integer[< {}])"),
    "subclasses": ("subclasses", "Robot and holds some (charge some integer[< {}])"),
    "superclasses": ("superclasses", "holds some (Battery and charge some integer[< {}])"),
    "entails": ("entails", "robot{} Type located_in some (next_to some HotRoom)"),
}
Edit = tuple[str, Callable[[], object]]


def schema() -> Any:
    onto = owl.World().get_ontology(IRI)
    with onto:
        room, robot, item = (type(name, (owl.Thing,), {}) for name in ("Room", "Robot", "Item"))
        battery, tool = (type(name, (item,), {}) for name in ("Battery", "Tool"))
        owl.AllDisjoint([room, robot, item])
        located_in = type("located_in", (owl.ObjectProperty, owl.FunctionalProperty), {"range": [room]})
        contains = type("contains", (owl.ObjectProperty,), {"inverse_property": located_in})
        holds = type("holds", (owl.ObjectProperty,), {"domain": [robot], "range": [item]})
        type("next_to", (owl.ObjectProperty, owl.SymmetricProperty), {})
        charge = type("charge", (owl.DataProperty, owl.FunctionalProperty), {"range": [int]})
        type("temperature", (owl.DataProperty, owl.FunctionalProperty), {"range": [int]})
        robot.is_a.append(located_in.some(room))

        def define(name: str, definition: Any) -> Any:
            return type(name, (owl.Thing,), {"equivalent_to": [definition]})

        flat = define("FlatBattery", battery & charge.some(owl.ConstrainedDatatype(int, max_exclusive=20)))
        define("Worker", robot & holds.some(tool))
        stranded = define("Stranded", robot & holds.some(flat))
        define("Blocked", room & contains.some(stranded))
        define("HotRoom", room & onto.temperature.some(owl.ConstrainedDatatype(int, min_inclusive=35)))
        type("Hazard", (robot,), {})
        owl.Imp().set_as_rule("holds(?r, ?b), Battery(?b), located_in(?r, ?x), HotRoom(?x) -> Hazard(?r)")
    return onto


def add_constants(onto: Any) -> None:
    """A value restriction, an enumerated class, and the property of a key."""
    with onto:
        colour, mode = (type(name, (owl.Thing,), {}) for name in ("Colour", "Mode"))
        type("colour", (owl.ObjectProperty, owl.FunctionalProperty), {"range": [colour]})
        type("mode", (owl.ObjectProperty, owl.FunctionalProperty), {"range": [mode]})
        red, _, _ = map(colour, COLOURS)
        mode.equivalent_to = [owl.OneOf(list(map(mode, MODES)))]
        onto.Robot.is_a.append(onto.mode.some(mode))
        type("serial", (owl.DataProperty, owl.FunctionalProperty), {"range": [int]})
        type("RedRobot", (owl.Thing,), {"equivalent_to": [onto.Robot & onto.colour.value(red)]})
        type("IdleRobot", (owl.Thing,), {"equivalent_to": [onto.Robot & onto.mode.value(onto.idle)]})


def world(size: int, with_constants: bool = False) -> Any:
    """A tenth are rooms in a row, three tenths robots, and each of those holds two items."""
    chance, onto, rooms = random.Random(0), schema(), size // 10

    def individual(name: str, class_: str, **values: object) -> Iterator[str]:
        for type_ in (IRI + class_, "http://www.w3.org/2002/07/owl#NamedIndividual"):
            yield f"<{IRI}{name}> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{type_}> .\n"
        for property_, value in values.items():
            for each in value if isinstance(value, list) else [value]:
                text = (
                    f"<{IRI}{each}>"
                    if isinstance(each, str)
                    else f'"{each}"^^<http://www.w3.org/2001/XMLSchema#integer>'
                )
                yield f"<{IRI}{name}> <{IRI}{property_}> {text} .\n"

    lines: list[str] = []
    if with_constants:
        add_constants(onto)
        lines.append(KEY.format(onto.Robot.iri, onto.serial.iri))
    for at in range(rooms):
        lines += individual(f"room{at}", "Room", next_to=f"room{(at + 1) % rooms}", temperature=chance.randrange(40))
    for at in range(3 * rooms):
        place, items = f"room{chance.randrange(rooms)}", [f"battery{at}", f"item{at}"]
        lines += individual(f"robot{at}", "Robot", located_in=place, holds=items)
        if with_constants:
            lines += individual(
                f"robot{at}", "Robot", serial=at, colour=chance.choice(COLOURS), mode=chance.choice(MODES)
            )
        lines += individual(items[0], "Battery", charge=chance.randrange(100))
        lines += individual(items[1], chance.choice(["Tool", "Item"]))
    onto.world.get_ontology(IRI + "data").load(fileobj=io.BytesIO("".join(lines).encode()), format="ntriples")
    return onto


def world_edits(onto: Any, rooms: int, rounds: int) -> Iterator[str]:
    """Make each edit, and then give its kind."""
    chance = random.Random(1)
    for at in range(rounds):
        robot, room = onto[f"robot{chance.randrange(3 * rooms)}"], onto[f"room{chance.randrange(rooms)}"]
        robot.located_in = room
        yield "a robot moves"
        onto[f"battery{chance.randrange(3 * rooms)}"].charge = chance.randrange(100)
        yield "a value changes"
        robot.colour, robot.mode = onto[chance.choice(COLOURS)], onto[MODES[robot.mode is onto.idle]]
        yield "a colour and a mode change"
        robot.serial = -1 - at
        yield "a key changes"
        robot.holds.append(new := onto.Battery(f"spare{at}", charge=5))
        yield "an individual is made"
        owl.destroy_entity(new)
        yield "an individual is destroyed"
        yield "nothing"


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def asking(method: str, text: str, world: Any) -> Callable[[], object]:
    """Each call has another number in its question, if that takes one."""
    reasoner, numbers = Reasoner(world), count(5)
    return lambda: (reasoner.types(IRI + "robot0"), getattr(reasoner, method)(text.format(next(numbers))))


def on_a_world(
    size: int, rounds: int, call: Callable[[Any], Callable[[], object]]
) -> tuple[float, dict[str, list[float]]]:
    onto, later = world(size, with_constants=True), defaultdict(list)
    first = seconds(work := call(onto.world))
    for kind in world_edits(onto, size // 10, rounds):
        later[kind].append(seconds(work))
    return first, later


def on_a_file(size: int, rounds: int) -> tuple[float, dict[str, list[float]]]:
    """The first call includes the reading, as it does on a world."""
    chance, later = random.Random(1), defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        world(size, with_constants=True).world.save(str(path := Path(folder) / "robots.nt"), format="ntriples")
        reasoner = Reasoner(path)
        first = seconds(lambda: reasoner.types("robot0"))
    for at in range(rounds):
        robot = f"robot{chance.randrange(3 * (size // 10))}"
        axioms = [f"{robot} holds spare{at}", f"spare{at} Type Battery", f"spare{at} charge 5"]
        for kind, edit in [("add", reasoner.add), ("remove", reasoner.remove)]:
            later[kind].append(seconds(lambda: (edit(*axioms), reasoner.types(robot))))  # noqa: B023
    return first, later


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    calls: dict[str, Callable[[Any], Callable[[], object]]] = {
        "sync": lambda world: lambda: sync_reasoner_pellet(world, debug=0),
        "sync-values": lambda world: lambda: sync_reasoner_pellet(world, True, True, debug=0),
        "reasoner": lambda world: lambda reasoner=Reasoner(world): reasoner.types(IRI + "robot0"),  # noqa: B008
        **{name: partial(asking, *question) for name, question in QUESTIONS.items()},
    }
    parser.add_argument("--sizes", nargs="+", type=int, default=[20_000, 100_000], help="numbers of individuals")
    parser.add_argument("--calls", nargs="+", choices=[*calls, "file"], default=[*calls, "file"])
    parser.add_argument("--rounds", type=int, default=11, help="edits of each kind")
    arguments = parser.parse_args()

    rows = []
    for size in arguments.sizes:
        for name in arguments.calls:
            rounds = arguments.rounds
            first, later = on_a_file(size, rounds) if name == "file" else on_a_world(size, rounds, calls[name])
            for kind, times in later.items():
                rows.append([size, name, kind, first, median(times), first / median(times), first / max(times)])
    heads = ["individuals", "call", "after", "first", "median", "first to median", "first to slowest"]
    table("Seconds of CPU time", heads, rows)


if __name__ == "__main__":
    main()
