"""What a `Reasoner` keeps between calls."""

import os
from collections.abc import Callable, Iterable
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from owl_lite_reasoner.adapters.source import Source
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task, stage
from owl_lite_reasoner.model.ontology import Edit
from owl_lite_reasoner.model.terms import Terms

if TYPE_CHECKING:
    from owl_lite_reasoner.adapters.files.manchester.edits import Editor
    from owl_lite_reasoner.adapters.owlready.world import WorldSource
    from owl_lite_reasoner.query.querying import Answerer


class State:
    """The knowledge base and the answerer are made when first needed, and again if the source has changed."""

    def __init__(
        self, source: Source, engine: str | None, mapping: str | os.PathLike[str] | None, database: Any
    ) -> None:
        self.source, self.mapping = source, mapping
        self.budget = Budget()  # of the running call
        self._engine, self._database = engine, database
        self._version: object = None
        self._base: KnowledgeBase | None = None
        self._answerer: Answerer | None = None
        self._editor: Editor | None = None

    def task(self) -> Task:
        if self.mapping is not None:
            raise TypeError(
                "only query, rewrite and is_consistent see a database; ask the rest of a Reasoner without one"
            )
        self._follow_source()
        return Task(self._whole(self.budget), self.budget)

    def answerer(self) -> "Answerer":
        from owl_lite_reasoner.query.querying import Answerer

        self._follow_source()
        budget = self.budget
        if self._answerer is None and self.mapping is not None:
            from owl_lite_reasoner.query.databases import MappedAnswerer

            self._answerer = MappedAnswerer(self._whole(budget).ontology, self.mapping, self._database, budget)
        self._answerer = self._answerer or Answerer(self.source, self._whole, budget, self._engine)
        return self._answerer

    def edit(self, read: Callable[["Editor"], Edit]) -> None:
        from owl_lite_reasoner.adapters.files.manchester.edits import Editor

        if hasattr(self.source, "world"):
            raise TypeError("edit the World itself, and the Reasoner will follow")
        base = self.task().base
        if self._editor is None:
            base.ontology = copy(base.ontology)  # another Reasoner may have it too
            self._editor = Editor(base.ontology)
        edit, self._answerer = read(self._editor), None
        base.edit(edit)

    def exported(self, task: Task, terms: Iterable[int]) -> Iterable[Any]:
        return map(_exports(task, self.source, self.source.version()).__getitem__, terms)

    def _follow_source(self) -> None:
        if (version := self.source.version()) != self._version:
            self._version, self._base, self._answerer = version, None, None

    def _whole(self, budget: Budget) -> KnowledgeBase:
        if self._base is None and hasattr(self.source, "world"):
            from owl_lite_reasoner.adapters.owlready.followed import follower

            source, make = cast("WorldSource", self.source), partial(KnowledgeBase, engine=self._engine)
            self._base = follower(source, make, budget, shares=self._engine is None)
        self._base = self._base or KnowledgeBase(self.source.read(budget), self._engine)
        return self._base


class _Exports(dict[int, Any]):
    """The caller's object for each term that an answer has had."""

    def __init__(self, terms: Terms, source: Source) -> None:
        self._terms, self._source = terms, source

    def __missing__(self, term: int) -> Any:
        self[term] = self._source.export(self._terms[term])
        return self[term]


@stage
def _exports(task: Task, source: Source, version: object) -> _Exports:
    return _Exports(task.ontology.terms, source)
