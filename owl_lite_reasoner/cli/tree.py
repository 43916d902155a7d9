"""The class hierarchy as an indented tree with labels."""

import sys
from collections import defaultdict
from collections.abc import Iterator

from owl_lite_reasoner.cli.terminal import printable
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.results import Inferences

_MAX_INDENT = 400  # characters; past it a chain would take quadratic space
_MOST_REPEATED = 10  # names of equivalent classes that are listed under each of their parents

Line = tuple[str, str, str]  # branches, text and style


class Tree:
    """A class with several parents appears under each, with its descendants only the first time."""

    def __init__(self, inferences: Inferences) -> None:
        self._ontology, self._classes = inferences.ontology, inferences.classes
        self.stated, self._stated_between_nodes = _stated_links(inferences)
        same = inferences.same if inferences.object_values is not None else []
        assertions = [*(inferences.object_values or ()), *(inferences.data_values or ())]
        self._values = sorted(["◆ " + " = ".join(map(self.name, group)) for group in same])
        self._values += sorted("◆ " + " ".join(map(self.name, assertion)) for assertion in assertions)
        self._instances: defaultdict[int, list[int]] = defaultdict(list)
        for individual, nodes in inferences.types.items():
            for node in nodes:
                self._instances[node].append(individual)

    def show(self) -> None:
        if sys.stdout.isatty():
            from rich.console import Console
            from rich.segment import Segment, Segments
            from rich.style import Style

            lines = ((Segment(a, Style(dim=True)), Segment(b + "\n", Style.parse(c))) for a, b, c in self._lines())
            Console().print(Segments(segment for line in lines for segment in line), crop=False)
        else:
            sys.stdout.writelines(f"{branches}{text}\n" for branches, text, _ in self._lines())

    def inferred_count(self) -> int:
        return sum(self.is_inferred(child, node) for node in self._classes.parents for child in self.below(node))

    def _lines(self) -> Iterator[Line]:
        classes, shown = self._classes, set()
        stack = [(classes.top, False, "", "")]
        while stack:
            node, inferred, branch, indent = stack.pop()
            is_long = node in shown and len(classes.members(node)) > _MOST_REPEATED
            is_cut = is_long or (node in shown and (classes.children.get(node) or node in self._instances))
            title = self.name(classes.members(node)[0]) if is_long else self.title(node)
            yield branch, title + " *" * inferred + " (see above)" * bool(is_cut), "green" if inferred else "none"
            if node not in shown:
                shown.add(node)
                for at, child in enumerate(reversed(self.sorted_below(node))):
                    branch, deeper = ("├── ", "│   ") if at else ("└── ", "    ")
                    stack.append(
                        (child, self.is_inferred(child, node), indent + branch, (indent + deeper)[:_MAX_INDENT])
                    )
        yield from (("", line, "none") for line in self._values)
        if empty := sorted(map(self.name, classes.unsatisfiable())):
            yield "", "Nothing (unsatisfiable)", "red"
            yield from (("└── " if at == len(empty) else "├── ", name, "red") for at, name in enumerate(empty, 1))

    def below(self, node: int) -> list[int]:
        return [*self._classes.children.get(node, ()), *self._instances.get(node, ())]

    def sorted_below(self, node: int) -> list[int]:
        return sorted(self.below(node), key=lambda each: (each not in self._classes.node, self.name(each).casefold()))

    def is_inferred(self, child: int, parent: int) -> bool:
        return (child, parent) not in self._stated_between_nodes and parent != self._classes.top

    def title(self, node: int) -> str:
        if node not in self._classes.node:
            return "◆ " + self.name(node)
        first, *others = self._classes.members(node)
        signs = (" ≡ " if {(first, other), (other, first)} <= self.stated else " ≡* " for other in others)
        return self.name(first) + "".join(sign + self.name(other) for sign, other in zip(signs, others, strict=True))

    def name(self, entity: int) -> str:
        terms = self._ontology.terms
        if terms[entity][0] == "Literal":
            return printable(render(terms, entity))
        return printable(self._ontology.display_name(terms.iri(entity)))


def _stated_links(inferences: Inferences) -> tuple[set[tuple[int, int]], set[tuple[int, int]]]:
    """Each class or individual with each class that an axiom names as its parent, alone or in an intersection.

    The second set has the same links between nodes. Of a node's members in one equivalence, the first stands for all.
    """
    terms, classes = inferences.ontology.terms, inferences.classes
    links: set[tuple[int, int]] = set()
    for axiom in inferences.ontology.axioms:
        match terms[axiom]:
            case ("SubClassOf", child, parent) | ("ClassAssertion", parent, child):
                pairs = [(child, parent)]
            case ("EquivalentClasses", *operands):
                named = [each for each in operands if each in classes.node]
                firsts = [each for each in named if each == classes.members(classes.node[each])[0]]
                heads = {classes.node[each]: each for each in (*named, *firsts)}.values()
                pairs = [(head, each) for head in heads for each in operands]
                links.update((each, head) for head in heads for each in named)
            case _:
                continue
        for child, parent in pairs:
            term = terms[parent]
            links.update((child, each) for each in (term[1:] if term[0] == "ObjectIntersectionOf" else [parent]))
    node = classes.node.get
    return links, {(node(child, child), node(parent, parent)) for child, parent in links}
