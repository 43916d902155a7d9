"""Writes ontologies with their inferences."""

from collections.abc import Iterable
from pathlib import Path

from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers import write
from owl_lite_reasoner.adapters.rdf.inferred import Triple, inferred_triples
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.results import Inferences

_MOST_PAIRED = 50  # equivalent entities


@paused_collector()
def write_inferences(
    inferences: Inferences, path: Path, inferred_only: bool, closure: Iterable[Triple] | None = None
) -> None:
    """Write the ontology's documents, unless `inferred_only`, and the inferences that they lack.

    Those are the direct ones, unless the `closure` is given.
    """
    document = WholeDocument(inferences.ontology, Budget())
    document.add_facts(inferred_triples(inferences, most=_MOST_PAIRED) if closure is None else closure, inferred_only)
    write(document, path)
