"""Loading, with the options that all commands share."""

import os
import re
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from owl_lite_reasoner.adapters.files.content import read_text
from owl_lite_reasoner.adapters.files.imports import ImportOptions
from owl_lite_reasoner.adapters.files.loading import load_files
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Terms

if TYPE_CHECKING:
    from owl_lite_reasoner.query.databases import MappedAnswerer
    from owl_lite_reasoner.query.querying import Answerer


def read(arguments: Namespace, paths: Sequence[Path], budget: Budget, terms: Terms | None = None) -> Ontology:
    options = ImportOptions(arguments.catalog, arguments.import_path, arguments.fetch_imports, arguments.ignore_imports)
    return load_files(paths, budget, options, terms)


def read_task(arguments: Namespace, paths: Sequence[Path], budget: Budget) -> Task:
    return Task.on(read(arguments, paths, budget), budget, arguments.engine)


def read_query(arguments: Namespace, budget: Budget) -> tuple["Answerer", str]:
    """The query is in a file, or else it is the option's own text."""
    from owl_lite_reasoner.adapters.source import FileSource
    from owl_lite_reasoner.query.querying import Answerer

    is_text = not os.path.exists(arguments.query) and re.search(r":-|<-|\{|(?i:\bDESCRIBE\s)", arguments.query)
    text = arguments.query if is_text else read_text(Path(arguments.query), budget)
    ontology = read(arguments, arguments.files, budget)
    mapped = read_database(arguments, ontology, budget)
    base = KnowledgeBase(ontology, arguments.engine)
    return mapped or Answerer(FileSource(ontology), lambda _: base, budget, arguments.engine), text


def read_database(arguments: Namespace, ontology: Ontology, budget: Budget) -> "MappedAnswerer | None":
    if not (arguments.mapping or arguments.database):
        return None
    if not (arguments.mapping and arguments.database):
        raise InputError("--mapping and --database go together, as the SQL depends on the columns' types and keys")
    from owl_lite_reasoner.query.databases import MappedAnswerer

    return MappedAnswerer(ontology, arguments.mapping, arguments.database, budget)
