"""Plants one wrong axiom in an ontology. Is it among the first three repairs, and what does `repair` cost beside `check`?"""

import argparse
import json
import random
import sys
import tempfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from statistics import median

from measure import SHARED, run, table

from owl_lite_reasoner import load
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import NOTHING, THING

ONTOLOGIES = [
    "real/dolce-lite.owl", "real/wine-food.owl", "real/sio.owl", "real/pato.obo", "real/cco.ttl", "large/cl.owl.xz",
    "large/go.owl.xz", "wild/obi-edit.owx.xz", "wild/fibo-fnd-be.owx.xz", "wild/stato.owx.xz",
]  # fmt: skip


class Mistakes:
    """Each method draws an axiom that breaks a coherent ontology, or None if the ontology gives no chance of one."""

    def __init__(self, path: Path) -> None:
        self.ontology = load(path, ignore_imports=True)
        self._terms, self._found = self.ontology.terms, classified(Task.on(self.ontology, Budget()))
        self._classes, self._chance = self._found.classes, random.Random()
        if not self._found.consistent or len(self._classes.members(NOTHING)) > 1:
            raise SystemExit(f"{path} is broken already")

    def draw(self, seed: int) -> int:
        kinds: list[Callable[[], int | None]] = [
            self.parent,
            self.disjointness,
            self.restriction,
            self.domain,
            self.type,
        ]
        self._chance.seed(seed)
        turn = seed % len(kinds)
        return next(axiom for kind in kinds[turn:] + kinds[:turn] if (axiom := kind()))

    def parent(self) -> int | None:
        pair = self._one(self._disjoint)
        return pair and self._terms.add("SubClassOf", *map(self._below, pair))

    def disjointness(self) -> int | None:
        """Of two classes that have a common subclass."""
        parents = self._one([each for each in self._classes.parents.values() if len(each) > 1])
        return parents and self._terms.add_set("DisjointClasses", self._chance.sample(parents, 2))

    def restriction(self) -> int | None:
        """Its filler is outside the property's range."""
        ranges = self._stated("ObjectPropertyRange")
        choice = self._one([(r, b) for r, range_ in ranges for a, b in self._disjoint if a in self._above(range_)])
        restriction = choice and self._terms.add("ObjectSomeValuesFrom", choice[0], self._below(choice[1]))
        return restriction and self._terms.add("SubClassOf", self._below(THING), restriction)

    def domain(self) -> int | None:
        """A class that uses the property is outside it."""
        uses = [
            (sub, self._terms[sup][1])
            for sub, sup in self._stated("SubClassOf")
            if self._terms[sup][0] == "ObjectSomeValuesFrom" and self._terms[self._terms[sup][1]][0] == "ObjectProperty"
        ]
        uses = self._chance.sample(uses, min(len(uses), 100))
        choice = self._one([(r, b) for sub, r in uses for a, b in self._disjoint if a in self._above(sub)])
        return choice and self._terms.add("ObjectPropertyDomain", *choice)

    def type(self) -> int | None:
        members = self._chance.sample(sorted(self._found.types.items()), min(len(self._found.types), 100))
        choice = self._one(
            [(b, each) for each, types in members for a, b in self._disjoint if a in self._above(*types)]
        )
        return choice and self._terms.add("ClassAssertion", self._below(choice[0]), choice[1])

    @cached_property
    def _disjoint(self) -> list[tuple[int, int]]:
        groups = [
            [each for each in members if each in self._classes.node] for members in self._stated("DisjointClasses")
        ]
        pairs = [(a, b) for group in groups for a in group for b in group if a != b]
        return random.Random(0).sample(pairs, min(len(pairs), 200))

    def _stated(self, kind: str) -> list[tuple[int, ...]]:
        return [self._terms[each][1:] for each in self.ontology.axioms if self._terms[each][0] == kind]

    def _above(self, *classes: int) -> set[int]:
        return self._classes.ancestors(self._classes.node[each] for each in classes if each in self._classes.node)

    def _below(self, class_: int) -> int:
        nodes = reachable([self._classes.node[class_]], self._classes.children.__getitem__)
        return self._chance.choice(sorted(nodes - {THING}))

    def _one(self, choices: list[tuple[int, ...]]) -> tuple[int, ...] | None:
        return self._chance.choice(choices) if choices else None

    def functional(self, term: int) -> str:
        kind, *operands = self._terms[term]
        return (
            f"<{operands[0]}>"
            if isinstance(operands[0], str)
            else f"{kind}({' '.join(map(self.functional, operands))})"
        )


def trial(path: Path, mistakes: Mistakes, seed: int) -> tuple[int, float]:
    """The mistake's place among the repairs, or 0; and the time of `repair` over that of `check`."""
    axiom = mistakes.draw(seed)
    with tempfile.TemporaryDirectory() as folder:
        (planted := Path(folder, "planted.ofn")).write_text(f"Ontology({mistakes.functional(axiom)})")
        common = [path, planted, "--ignore-imports", "--format", "json"]
        _, check = run([sys.executable, "-m", "owl_lite_reasoner", "check", *common], 900, (1,))
        text, repair = run([sys.executable, "-m", "owl_lite_reasoner", "repair", *common], 900, (0, 3))
    found = json.JSONDecoder().raw_decode(text[text.index("{\n") :])[0]["repairs"]
    wanted = [describe(mistakes.ontology, axiom)]
    place = next((at for at, each in enumerate(found, 1) if each["axioms"] == wanted), 0)
    return place, repair["process"] / check["process"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, default=[SHARED / "suites" / each for each in ONTOLOGIES])
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    trials = {}
    for path in arguments.files:
        mistakes = Mistakes(path)
        trials[path.name.partition(".")[0]] = [trial(path, mistakes, seed) for seed in range(arguments.seeds)]
    trials["all"] = [each for own in trials.values() for each in own]
    rows: list[list[float | str]] = []
    for name, own in trials.items():
        places, ratios = zip(*own, strict=True)
        counts = len(own), places.count(1), sum(map(bool, places))
        rows.append([name, *counts, median(ratios), max(ratios), sum(each > 5 for each in ratios)])
    heads = ["ontology", "mistakes", "first", "in the first three", "median time to check", "at worst", "over 5"]
    table("Planted mistakes among the repairs", heads, rows)


if __name__ == "__main__":
    main()
