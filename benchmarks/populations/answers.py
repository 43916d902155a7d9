"""The members that each judged class must have, and the judge that holds a reasoner's result against them."""

from collections import defaultdict
from pathlib import Path

Members = dict[str, set[str]]


def write_members(members: Members, path: Path) -> None:
    with path.open("w") as file:
        for class_, individuals in members.items():
            print(class_, *sorted(individuals), sep="\t", file=file)


def read_members(path: Path) -> Members:
    return {class_: set(individuals) for class_, *individuals in map(str.split, path.read_text().splitlines())}


def members_in(facts: str) -> Members:
    """All members of each class, direct or not, from the output of `owl-lite classify --format facts`."""
    parents: dict[str, set[str]] = defaultdict(set)
    pending = []
    for line in facts.splitlines():
        match [field.rpartition("#")[2] for field in line.split("\t")]:
            case ["type", individual, class_]:
                pending.append((individual, class_))
            case ["subclass", child, parent]:
                parents[child].add(parent)
            case ["equivalent", one, other]:
                parents[one].add(other)
                parents[other].add(one)
    members: Members = defaultdict(set)
    while pending:
        individual, class_ = pending.pop()
        if individual not in members[class_]:
            members[class_].add(individual)
            pending += [(individual, parent) for parent in parents[class_]]
    return members


def mistakes(expected: Members, found: Members) -> list[str]:
    """A line for each class that lacks members, and for each that has false ones."""
    lines = []
    for class_, right in expected.items():
        given = found.get(class_, set())
        for fault, individuals in ("missing", right - given), ("false", given - right):
            if individuals:
                lines.append(f"{class_}: {len(individuals)} {fault}, such as {min(individuals)}")
    return lines
