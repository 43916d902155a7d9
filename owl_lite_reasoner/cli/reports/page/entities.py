"""The hierarchy and each entity's detail, as the data that page.js reads."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from owl_lite_reasoner.cli.reports.page.extras import Annotations, Link
from owl_lite_reasoner.cli.terminal import printable
from owl_lite_reasoner.cli.tree import Tree
from owl_lite_reasoner.diagnosis.explanations import Explanation
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.results import Inferences

_OBSOLETE_CLASS = "Class", "http://www.geneontology.org/formats/oboInOwl#ObsoleteClass"


class Entities:
    """A row is a group of equivalent classes, an unsatisfiable class or an individual. Thing is row 0."""

    def __init__(self, inferences: Inferences) -> None:
        self._ontology, self._classes, self._tree = inferences.ontology, inferences.classes, Tree(inferences)
        self._empty = dict.fromkeys(sorted(self._classes.unsatisfiable(), key=self._tree.name))
        listed = [THING, *self._classes.parents, *inferences.types, *[NOTHING] * bool(self._empty), *self._empty]
        self._rows = {each: at for at, each in enumerate(dict.fromkeys(listed))} if inferences.consistent else {}

    def rows(self, annotations: Annotations | None) -> list[dict[str, object]]:
        definitions, deprecated = annotations or Annotations({}, set())
        iri, tree, rows = self._ontology.terms.iri, self._tree, self._rows
        said, stated = self._said(), self._stated_parents()
        holder = self._classes.node.get(self._ontology.terms.ids.get(_OBSOLETE_CLASS, -1), NOTHING)
        retired = reachable([holder], tree.below) if holder not in (THING, NOTHING) else set()

        def row(head: int) -> dict[str, object]:
            members = self._members(head)
            iris = list(map(iri, members))
            fields = {
                "title": tree.name(head) if len(members) == 1 else tree.title(head),
                "iris": iris,
                "names": len(members) > 1 and list(map(tree.name, members)),
                "individual": head not in self._classes.node,
                "unsatisfiable": head == NOTHING or head in self._empty,
                "obsolete": head in retired or deprecated.issuperset(iris),
                "definition": printable(next(filter(None, map(definitions.get, iris)), "")),
                "stated": sorted(stated.get(head, ())),
                # A child's number is negated if the link is inferred.
                "children": [
                    -rows[each] if self._is_inferred(each, head) else rows[each] for each in self._below(head)
                ],
                **said.get(head, {}),
            }
            return {key: value for key, value in fields.items() if value}

        return list(map(row, rows))

    def inferred_links(self) -> Iterator[Link]:
        """Those of the unsatisfiable classes, then from the top down, as a reader comes to them."""
        queue, seen = [NOTHING, THING] if self._rows else [], set()
        for parent in queue:
            for child in self._below(parent):
                if self._is_inferred(child, parent):
                    yield self._members(child)[0], self._members(parent)[0]
                if child not in seen:
                    seen.add(child)
                    queue.append(child)

    def reasons(self, explained: list[tuple[Link, Explanation]]) -> dict[str, object]:
        """Explanations share most of their axioms, so those are listed once."""
        axioms: dict[str, int] = {}
        links = {
            f"{self._rows[self._head(child)]} {self._rows[self._head(parent)]}": {
                "axioms": [axioms.setdefault(each, len(axioms)) for each in explanation.axioms],
                "depths": explanation.depths,
                "steps": list(map(printable, explanation.steps)),
            }
            for (child, parent), explanation in explained
        }
        return {"axioms": list(map(printable, axioms)), "links": links}

    def _head(self, entity: int) -> int:
        """What names its row."""
        return entity if entity in self._empty else self._classes.node.get(entity, entity)

    def _members(self, head: int) -> list[int]:
        return [head] if head == NOTHING else self._classes.members(head)

    def _below(self, head: int) -> list[int]:
        return list(self._empty) if head == NOTHING else self._tree.sorted_below(head)

    def _is_inferred(self, child: int, parent: int) -> bool:
        return (child, parent) not in self._tree.stated if parent == NOTHING else self._tree.is_inferred(child, parent)

    def _stated_parents(self) -> dict[int, set[int]]:
        parents = defaultdict(set)
        for link in self._tree.stated:
            child, parent = map(self._head, link)
            if parent in self._rows and parent != child:
                parents[child].add(self._rows[parent])
        return parents

    def _said(self) -> dict[int, dict[str, list[str]]]:
        """What the axioms say of each row, other than its named parents."""
        terms = self._ontology.terms
        said: defaultdict[int, dict[str, list[str]]] = defaultdict(dict)
        text = cache(lambda term: printable(describe(self._ontology, term)))
        for axiom in self._ontology.axioms:
            match terms[axiom]:
                case ("SubClassOf", subject, class_) | ("ClassAssertion", class_, subject):
                    notes = [(subject, "conditions", class_)] if terms[class_][0] != "Class" else []
                case ("EquivalentClasses", *operands):
                    named = {self._head(each) for each in operands if each in self._classes.node}
                    unnamed = [each for each in operands if each not in self._classes.node]
                    notes = [(head, "equivalents", each) for head in named for each in unnamed]
                case ("DisjointUnion", subject, *_):
                    notes = [(subject, "equivalents", axiom)]
                case _:
                    continue
            for subject, field, term in notes:
                said[self._head(subject)].setdefault(field, []).append(text(term))
        return said
