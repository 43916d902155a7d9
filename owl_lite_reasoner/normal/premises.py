"""Which class expressions can be recognised without a case split."""

from owl_lite_reasoner.model.terms import Terms

_NEVER = frozenset(
    ["ObjectComplementOf"]
    + [sort + kind for sort in ("Object", "Data") for kind in ("AllValuesFrom", "MaxCardinality", "ExactCardinality")]
)
_IF_OPERANDS = frozenset(["ObjectIntersectionOf", "ObjectUnionOf", "ObjectSomeValuesFrom"])
_MINIMUMS = frozenset(["ObjectMinCardinality", "DataMinCardinality"])


class Premises:
    """The expressions that stay true when facts are added, so that a rule can wait for them: ⊓, ⊔, ∃ and names."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._others: set[int] = set()
        self.first_doubt = min(terms.of_kinds(_NEVER | _MINIMUMS), default=len(terms))  # all before it are premises
        self._seen = self.first_doubt

    def __contains__(self, class_: int) -> bool:
        if class_ >= self._seen:
            self._catch_up()
        return class_ not in self._others

    def _catch_up(self) -> None:
        others = self._others
        for id_, term in enumerate(self._terms[self._seen :], self._seen):
            kind = term[0]
            if (
                kind in _NEVER
                or (others and kind in _IF_OPERANDS and not others.isdisjoint(term))
                or (kind in _MINIMUMS and (term[1] > 1 or term[3] in others))
            ):
                others.add(id_)
        self._seen = len(self._terms)
