"""Results in the caller's own terms, each saying whether it is complete."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any

from owl_lite_reasoner.errors import IncompleteError, IncompleteWarning, InconsistentOntologyError, summarise
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.results import Inferences


def tell(omissions: Sequence[Omission], notes: Sequence[str], strict: bool, stacklevel: int) -> None:
    """Let the caller know what was not fully used."""
    if omissions and strict:
        raise IncompleteError(omissions)
    if omissions:
        warnings.warn(str(IncompleteError(omissions)), IncompleteWarning, stacklevel)
    if notes:
        warnings.warn("\n".join(summarise(notes)), UserWarning, stacklevel)


class Answer(frozenset[Any]):
    """A set of entities or values. All are entailed; if it is not `complete`, there may be more."""

    omissions: Sequence[Omission] = ()

    @classmethod
    def of(cls, members: Iterable[Any], omissions: Sequence[Omission]) -> "Answer":
        answer = cls(members)
        answer.omissions = omissions
        return answer

    @property
    def complete(self) -> bool:
        return not self.omissions


class Row(tuple[Any, ...]):
    """A tuple whose values are also attributes, named after the variables. pandas takes `_fields` for its columns."""

    __slots__ = ()
    _fields: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True))


@lru_cache(maxsize=256)
def _row_type(names: tuple[str, ...]) -> type[Row]:
    """Unlike a named tuple, it takes any name. One that a tuple has already, such as `count`, keeps its meaning."""
    values = {name: property(itemgetter(at)) for at, name in enumerate(names) if not hasattr(Row, name)}
    return type("Row", (Row,), {**values, "__slots__": (), "_fields": names})


class Rows(Iterator[tuple[Any, ...]]):
    """The answers to a query, read once. A row has a value, or None, for each of the `variables`."""

    def __init__(
        self,
        variables: list[str],
        rows: Iterator[tuple[Any, ...]],
        omissions: Sequence[Omission],
        engines: tuple[str, ...],
    ) -> None:
        self.variables, self.omissions, self.engines = variables, omissions, engines
        self._rows = map(_row_type(tuple(variables)), rows)
        self.complete = not omissions

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return self._rows  # a loop then makes no call in Python for each row

    def __next__(self) -> tuple[Any, ...]:
        return next(self._rows)


class Classification:
    """The class hierarchy and the types of the individuals. Links to owl:Thing are left out."""

    def __init__(self, inferences: Inferences, export: Callable[[int], Any], conflict: str = "") -> None:
        self._inferences, self._export, self._conflict = inferences, export, conflict
        self.consistent = inferences.consistent
        self.complete = inferences.complete
        self.omissions = inferences.omissions
        self.engines = inferences.engines

    @cached_property
    def parents(self) -> dict[Any, set[Any]]:
        """The direct superclasses of each satisfiable class."""
        classes = self._checked().classes
        nodes = ((member, nodes) for node, nodes in classes.parents.items() for member in classes.members(node))
        return {self._export(member): self._classes(parents) for member, parents in nodes if member != classes.top}

    @cached_property
    def types(self) -> dict[Any, set[Any]]:
        """The most specific classes of each named individual."""
        return {self._export(each): self._classes(nodes) for each, nodes in self._checked().types.items()}

    @cached_property
    def equivalents(self) -> list[set[Any]]:
        """The groups of equivalent, satisfiable classes."""
        classes = self._checked().classes
        return [set(map(self._export, group)) for node, group in classes.groups.items() if node != classes.bottom]

    @cached_property
    def unsatisfiable(self) -> set[Any]:
        classes = self._checked().classes
        return set(map(self._export, classes.unsatisfiable()))

    def facts(self) -> list[tuple[str, ...]]:
        """The lines of `owl-lite classify --format facts`, each as its fields."""
        return sorted(self._inferences.facts())

    def __repr__(self) -> str:
        state = "inconsistent" if not self.consistent else "complete" if self.complete else "incomplete"
        return f"<Classification of {len(self._inferences.ontology.signature['Class'])} classes, {state}>"

    def _classes(self, nodes: Iterable[int]) -> set[Any]:
        return set(map(self._export, self._inferences.classes.below_top(nodes)))

    def _checked(self) -> Inferences:
        if not self.consistent:
            raise InconsistentOntologyError(self._conflict)
        return self._inferences
