"""The parts of a SELECT, and what the generator needs to know of how a database holds RDF terms."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

from owl_lite_reasoner.model.queries import Aggregate, Basic, Expression
from owl_lite_reasoner.model.terms import Term

Binding = TypeVar("Binding")  # the SQL expressions that hold a variable's value
Row = tuple[Term | None, ...]

_MAX_COMPOUND = 400  # SQLite takes at most 500 SELECTs in one UNION
_MAX_CHAIN = 50  # and expressions 1,000 deep, where each AND or OR is a level
MOST_TABLES = 30  # and 64 tables in a join, which may be of two such parts


@dataclass
class Block(Generic[Binding]):
    """FROM, WHERE and GROUP BY, and the columns of the variables."""

    scope: dict[Term, Binding] = field(default_factory=dict)
    tables: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    depth: int = 0  # of the SELECTs that the algebra has nested in it
    width: int = 1  # at most so many tables are joined, once a planner has merged those SELECTs

    def select(self, columns: Sequence[str], distinct: bool = False) -> str:
        text = f"SELECT {'DISTINCT ' * distinct}{', '.join(columns) or '1 AS one'}"
        text += "\nFROM " * bool(self.tables) + "\nCROSS JOIN ".join(self.tables)
        text += "\nWHERE " + connected("AND", self.conditions, "\n  ") if self.conditions else ""
        return text + "\nGROUP BY " * bool(self.groups) + ", ".join(self.groups)


def connected(operator: str, tests: Sequence[str], space: str = " ") -> str:
    """By AND or OR."""
    if len(tests) > _MAX_CHAIN:
        parts = (tests[at : at + _MAX_CHAIN] for at in range(0, len(tests), _MAX_CHAIN))
        return connected(operator, [f"({connected(operator, part)})" for part in parts], space)
    return f"{space}{operator} ".join(tests) or ("TRUE" if operator == "AND" else "FALSE")


def compound(selects: Sequence[str], distinct: bool) -> str:
    if len(selects) > _MAX_COMPOUND:
        parts = (selects[at : at + _MAX_COMPOUND] for at in range(0, len(selects), _MAX_COMPOUND))
        return compound([f"SELECT * FROM ({compound(part, distinct)}) AS part" for part in parts], distinct)
    return ("\nUNION\n" if distinct else "\nUNION ALL\n").join(selects)


class Encoding(Protocol[Binding]):
    unbound: Binding
    no_limit: str  # what has to stand before an OFFSET

    def answers(self, pattern: Basic) -> Block[Binding]:
        """One table with the rewriting's answers, each once."""

    def union(self, blocks: Sequence[Block[Binding]], terms: Sequence[Term], distinct: bool) -> Block[Binding]:
        """One table with the rows of all the blocks."""

    def constant(self, term: Term) -> Binding: ...

    def integer(self, expression: str) -> Binding: ...

    def boolean(self, test: str) -> Binding: ...

    def value(self, expression: Expression, scope: Mapping[Term, Binding]) -> Binding:
        """Unbound where the expression is an error."""

    def aggregate(self, of: Aggregate, argument: Binding, may_be_empty: bool) -> Binding:
        """Any but COUNT."""

    def optional(self, binding: Binding) -> Binding: ...

    def merge(self, left: Binding, right: Binding) -> tuple[str, Binding]:
        """The test that two bindings are compatible, and whichever of them is bound."""

    def columns(self, binding: Binding) -> Iterable[str]: ...

    def identity(self, binding: Binding) -> str:
        """A text that differs for different terms, and is never NULL."""

    def is_bound(self, binding: Binding) -> str: ...

    def condition(self, expression: Expression, scope: Mapping[Term, Binding]) -> str: ...

    def sort_keys(self, expression: Expression, scope: Mapping[Term, Binding]) -> Iterable[str]: ...

    def output(self, binding: Binding, name: str) -> Iterable[str]:
        """The columns from which the caller gets the term."""
