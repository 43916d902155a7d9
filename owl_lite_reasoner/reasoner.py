"""The Python interface: `load` and `Reasoner`."""

import os
from functools import partial
from pathlib import Path
from typing import Any

from owl_lite_reasoner.adapters.source import open_source
from owl_lite_reasoner.answers import Classification, tell
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InconsistentOntologyError
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.results import Inferences
from owl_lite_reasoner.services.inference import Wanted, infer
from owl_lite_reasoner.services.run import Task


def load(*paths: str | os.PathLike[str], ignore_imports: bool = False) -> Ontology:
    """Read files, in any supported syntax, and what they import into one ontology for `Reasoner`.

    Raises InputError if a file cannot be read or, unless `ignore_imports`, if an import cannot be found.
    """
    from owl_lite_reasoner.adapters.files.loading import load_files

    if not paths:
        raise TypeError("load() needs at least one path")
    return load_files([Path(path) for path in paths], Budget(), ignore_imports=ignore_imports)


class Reasoner:
    """Answers questions about a loaded ontology, paths, an rdflib Graph, or an owlready2 World, Ontology or list.

    A World is read again when it has changed; any other source is read once, at the first question. Each call may
    take `timeout` seconds before it raises TimeoutError. An incomplete result gives an IncompleteWarning, or an
    IncompleteError if `strict`.
    """

    def __init__(self, source: Any, *, timeout: float | None = None, strict: bool = False) -> None:
        self._source = open_source(source)
        self._timeout, self._strict = timeout, strict
        self._read: tuple[object, Ontology] | None = None
        self._inferences: dict[Wanted, Inferences] = {}

    def classify(self) -> Classification:
        """The class hierarchy and the types of the individuals."""
        inferences = self._infer(Wanted(), Budget(self._timeout))
        return Classification(inferences, partial(self._source.export, inferences.ontology.terms))

    def materialize(self, into: Any = None, *, property_values: bool = False, data_values: bool = False) -> int:
        """Add the inferred triples to an rdflib Graph, by default the source, and return how many were new."""
        from owl_lite_reasoner.adapters.graph import add_inferences

        graph: Any = getattr(self._source, "graph", None)
        if into is None and graph is None:
            raise TypeError(
                "the source is not an rdflib Graph, so `into` must be one; for owlready2, use sync_reasoner"
            )
        inferences = self._infer(Wanted(True, property_values, data_values), Budget(self._timeout))
        if not inferences.consistent:
            raise InconsistentOntologyError(inferences.conflict)
        return add_inferences(inferences, graph if into is None else into, graph)

    def _ontology(self, budget: Budget) -> Ontology:
        version = self._source.version()
        if self._read is None or self._read[0] != version:
            self._read, self._inferences = (version, self._source.read(budget)), {}
        return self._read[1]

    def _infer(self, wanted: Wanted, budget: Budget) -> Inferences:
        ontology = self._ontology(budget)
        inferences = self._inferences.get(wanted) or infer(Task(ontology, budget), wanted)
        if inferences.timed_out:
            budget.poll()
        self._inferences[wanted] = inferences
        tell(inferences.omissions, inferences.warnings, self._strict, stacklevel=4)
        return inferences
