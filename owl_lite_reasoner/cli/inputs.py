"""Loading, with the options that all commands share."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from owl_lite_reasoner.adapters.files.loading import load_files
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.services.run import Task


def read(arguments: Namespace, paths: Sequence[Path], budget: Budget, terms: Terms | None = None) -> Ontology:
    return load_files(paths, budget, ignore_imports=arguments.ignore_imports, terms=terms)


def read_task(arguments: Namespace, paths: Sequence[Path], budget: Budget) -> Task:
    return Task(read(arguments, paths, budget), budget, arguments.engine)
