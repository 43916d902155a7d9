"""`load` and `subsumes`, which need no `Reasoner`."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.structural.comparison import Subsumption, compare

if TYPE_CHECKING:
    pass


def load(
    *paths: str | os.PathLike[str],
    catalogs: Sequence[str | os.PathLike[str]] = (),
    import_paths: Sequence[str | os.PathLike[str]] = (),
    fetch_imports: bool = False,
    ignore_imports: bool = False,
    timeout: float | None = None,
) -> Ontology:
    """Read files, in any supported syntax, and what they import into one ontology for `Reasoner`.

    Raises InputError if a file cannot be read or, unless `ignore_imports`, if an import cannot be found. The network is
    used only with `fetch_imports`. Raises TimeoutError after `timeout` seconds.
    """
    from owl_lite_reasoner.adapters.files.imports import ImportOptions
    from owl_lite_reasoner.adapters.files.loading import load_files

    if not paths:
        raise TypeError("load() needs at least one path")
    options = ImportOptions(catalogs, import_paths, fetch_imports, ignore_imports)
    return load_files([Path(path) for path in paths], Budget(timeout), options)


def subsumes(general: str, specific: str, definitions: Iterable[str] = ()) -> Subsumption:
    """Compare two descriptions in Manchester syntax by their shape, and give a witness with the verdict.

    They must be in EL, or else in FL0 or FL⁻, where acyclic definitions such as "A EquivalentTo r only B" are allowed.
    """
    from owl_lite_reasoner.adapters.files.manchester.questions import Question

    ontology = Ontology(Terms(), [])
    axioms = [axiom for text in definitions for axiom in Question(ontology, text, is_open=True).axioms()]
    first, second = (Question(ontology, text, is_open=True).term("Class") for text in (general, specific))
    if (verdict := compare(ontology.terms, first, second, axioms)) is None:
        raise InputError("no structural algorithm is complete for these descriptions; use Reasoner.is_subclass")
    return verdict
