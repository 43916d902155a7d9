"""An ontology in the making, in functional syntax, with the answers that go with it."""

import random
from collections.abc import Iterable
from pathlib import Path

from populations.answers import Members, write_members

NAMESPACE = "http://example.org/population#"


class Population:
    def __init__(self, seed: int) -> None:
        self.chance = random.Random(seed)
        self.axioms: list[str] = []
        self.members: Members = {}

    def declare(self, entity: str, names: str) -> None:
        self.axioms += [f"Declaration({entity}(:{name}))" for name in names.split()]

    def state(self, axioms: str) -> None:
        self.axioms += [line.strip() for line in axioms.strip().splitlines()]

    def add(self, individual: str, *types: str) -> str:
        self.declare("NamedIndividual", individual)
        for type_ in types:
            self.assert_type(individual, type_)
        return individual

    def assert_type(self, individual: str, expression: str) -> None:
        self.axioms.append(f"ClassAssertion({expression} :{individual})")

    def relate(self, subject: str, property_: str, target: str, holds: bool = True) -> None:
        """The target is the name of an individual, or a literal."""
        sign = "" if holds else "Negative"
        if target.startswith('"'):
            self.axioms.append(f"{sign}DataPropertyAssertion(:{property_} :{subject} {target})")
        else:
            self.axioms.append(f"{sign}ObjectPropertyAssertion(:{property_} :{subject} :{target})")

    def distinguish(self, individuals: Iterable[str]) -> None:
        self.axioms.append(f"DifferentIndividuals({spell(individuals)})")

    def sometimes(self, probability: float) -> bool:
        return self.chance.random() < probability

    def answer(self, individual: str, **entailed: bool) -> None:
        """Every class that is named here is judged: it has these members and no others."""
        for class_, is_member in entailed.items():
            members = self.members.setdefault(class_, set())
            if is_member:
                members.add(individual)

    def save(self, path: Path) -> None:
        """The answers go beside the ontology, with the suffix `.expected`."""
        with path.open("w") as file:
            print(f"Prefix(:=<{NAMESPACE}>)", "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)", sep="\n", file=file)
            print("Ontology(<http://example.org/population>", *self.axioms, ")", sep="\n", file=file)
        write_members(self.members, path.with_suffix(".expected"))


def spell(names: Iterable[str]) -> str:
    return " ".join(":" + name for name in names)


def literal(value: object, datatype: str = "integer") -> str:
    return f'"{value}"^^xsd:{datatype}'
