"""Adds inferred triples to an rdflib Graph or a pyoxigraph Store."""

from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable
from uuid import uuid4
from weakref import WeakKeyDictionary

from owl_lite_reasoner.adapters.rdf.inferred import Triple
from owl_lite_reasoner.adapters.source import Source, open_source
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.terms import Term, Terms

# Goes before the labels of a source's blank nodes where they have none of the caller's, so that those of two
# sources stay apart in one target.
_PREFIXES: WeakKeyDictionary[Source, str] = WeakKeyDictionary()


@runtime_checkable
class Target(Source, Protocol):
    """A source that holds triples. The `term` of a blank node has the caller's label for it."""

    blanks: dict[str, str]  # the caller's labels, by those of the anonymous individuals

    def lacking(
        self, triples: list[Triple], term: Callable[[int], Term], as_target: bool, budget: Budget
    ) -> list[Triple]:
        """Those that it does not have. As a target, only the graph counts that `add` adds to."""

    def add(self, triples: list[Triple], term: Callable[[int], Term]) -> None:
        """All or none."""


def open_target(into: Any, source: Source) -> Target:
    try:
        target = source if into is None else open_source(into)
    except TypeError:
        target = None
    if isinstance(target, Target) and len(getattr(target, "graphs", [target])) == 1:
        return target
    if into is None:
        raise TypeError(
            "the source is not an rdflib Graph or a pyoxigraph Store, so `into` must be one; "
            "for owlready2, use sync_reasoner"
        )
    raise TypeError(f"`into` must be an rdflib Graph or a pyoxigraph Store, not {into!r}")


def add_triples(triples: list[Triple], terms: Terms, target: Target, source: Source, budget: Budget) -> int:
    """Add those that neither the target nor the source has, all or none, and return their number."""
    blanks = source.blanks if isinstance(source, Target) else {}
    prefix = _PREFIXES.setdefault(source, "N" + uuid4().hex)

    def term(id_: int) -> Term:
        found = terms[id_]
        return (
            (found[0], blanks.get(found[1]) or f"{prefix}-{found[1]}") if found[0] == "AnonymousIndividual" else found
        )

    if isinstance(source, Target) and source is not target:
        triples = source.lacking(triples, term, as_target=False, budget=budget)
    triples = target.lacking(triples, term, as_target=source is not target, budget=budget)
    target.add(triples, term)
    return len(triples)
