"""What the writers of axioms share, as opposed to those of triples."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from owl_lite_reasoner.adapters.files.canonical import Order
from owl_lite_reasoner.model.grammar import CONSTRUCTS
from owl_lite_reasoner.model.terms import Term, Terms

Part = TypeVar("Part")

# These need two operands, and a repeat says nothing new, as it would if they were to differ.
_REPEATABLE = {kind for kind in CONSTRUCTS if kind.endswith(("IntersectionOf", "UnionOf")) or "Equivalent" in kind}
_REPEATABLE.add("SameIndividual")


def unfold(root: Part, parts: Callable[[Part], Sequence[Part | str]]) -> str:
    """The text of a tree of any depth. `parts` gives one level: text, and what is still to be written."""
    stack: list[Part | str] = [root]
    pieces = []
    while stack:
        if isinstance(item := stack.pop(), str):
            pieces.append(item)
        else:
            stack += reversed(parts(item))
    return "".join(pieces)


def as_written(terms: Terms, order: Order, id_: int) -> tuple[Term, Sequence[int]]:
    """A term with the operands that the specification asks for, and apart from it, its annotations."""
    term, annotations = order.term(id_), ()
    if term[0] == "Annotation":
        return term[:3], term[3:]
    if term[0] == "Annotated":
        term, annotations = order.term(term[1]), term[2:]
    if term[0] == "HasKey":
        term = *term[:2], *sorted(term[2:], key=lambda each: terms[each][0] == "DataProperty")
    elif len(term) == 2 and term[0] in _REPEATABLE:
        term += term[1:]
    return term, annotations
