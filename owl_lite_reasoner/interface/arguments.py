"""The terms that a caller means by IRIs, names, labels, Manchester syntax or the source's own objects."""

import os
import re
from typing import TYPE_CHECKING, Any

from owl_lite_reasoner.adapters.source import Source, open_source
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Terms

if TYPE_CHECKING:
    from owl_lite_reasoner.adapters.files.manchester.questions import Question


class Arguments:
    """Those of one call. They are read into a table of their own, `terms`."""

    def __init__(self, task: Task, source: Source) -> None:
        self.task, self.terms, self._source = task, Terms(), source

    def term(self, value: Any, kind: str) -> int:
        ontology, terms = self.task.ontology, self.terms
        if not isinstance(value, str):
            term = self._source.term(terms, value, kind)
            if terms[term][0] not in ENTITIES:
                return term
            kind, value = terms[term]
        elif not (
            re.fullmatch(r"(?!owl:)[A-Za-z][\w+.-]*:[^\s<>]+", value) or (kind, str(value)) in ontology.terms.ids
        ):
            return self._question(value, terms).term(kind)
        return terms.intern(ontology.terms[ontology.entity(kind, str(value))])

    def axioms(self, sentence: str) -> list[int]:
        return self._question(sentence, self.terms).axioms()

    # In the ontology's table

    def entity(self, value: Any, kind: str) -> int:
        term = self.terms[self.term(value, kind)]
        if term[0] not in ENTITIES:
            raise TypeError(f"only named properties are in the hierarchy, not {value!r}")
        return self.task.ontology.terms.ids[term]

    def property(self, value: Any) -> tuple[int, bool]:
        """The named property, and whether its inverse is meant."""
        term = self.terms[self.term(value, "Property")]
        is_inverse = term[0] == "ObjectInverseOf"
        return self.task.ontology.entity(*(self.terms[term[1]] if is_inverse else term)), is_inverse

    def conclusion(self, value: Any) -> Ontology:
        ontology = self.task.ontology
        if is_sentence(value):
            return ontology.with_axioms(self._question(value, ontology.terms).axioms())
        return open_source(value).read(self.task.budget, ontology.terms)

    def _question(self, text: str, terms: Terms) -> "Question":
        from owl_lite_reasoner.adapters.files.manchester.questions import Question

        return Question(self.task.ontology, text, terms=terms)


def is_sentence(conclusion: Any) -> bool:
    return isinstance(conclusion, str) and " " in conclusion and not os.path.exists(conclusion)
