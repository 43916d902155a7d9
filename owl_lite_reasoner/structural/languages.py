"""FL0 and FL⁻: a description is, for each name, the language of role words along which the name is required.

The descriptions are read as automata whose states are subexpressions, so definitions are never unfolded. Without
definitions each part of the general description is visited once, which is Brachman and Levesque's quadratic algorithm.
"""

from collections import deque
from collections.abc import Iterable, Mapping

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import THING, Terms


def missing_word(terms: Terms, general: int, specific: int, definitions: Mapping[int, int]) -> list[int] | None:
    """A shortest word of roles, and then a name or an ∃r.⊤, that the general requires and the specific does not."""

    def conjuncts(state: int) -> Iterable[int]:
        return terms[state][1:] if terms[state][0] == "ObjectIntersectionOf" else [definitions.get(state, state)]

    queue: deque[tuple[list[int], int, frozenset[int]]] = deque([([], general, frozenset([specific]))])
    seen = set()
    while queue:
        word, wanted, given = queue.popleft()
        offered = reachable(given, conjuncts)
        for state in sorted(reachable([wanted], conjuncts) - offered - definitions.keys() - {THING}):
            match terms[state]:
                case ("ObjectAllValuesFrom", role, filler):
                    fillers = frozenset(
                        terms[each][2] for each in offered if terms[each][:2] == ("ObjectAllValuesFrom", role)
                    )
                    if (filler, fillers) not in seen:
                        seen.add((filler, fillers))
                        queue.append(([*word, role], filler, fillers))
                case (kind, *_) if kind != "ObjectIntersectionOf":
                    return [*word, state]
    return None
