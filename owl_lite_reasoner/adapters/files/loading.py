"""Reads files, and what they import, into one ontology."""

from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path

from owl_lite_reasoner.adapters.files import owlxml, xml
from owl_lite_reasoner.adapters.files.content import Content, read_file
from owl_lite_reasoner.adapters.files.document import Builder, Document, Labels
from owl_lite_reasoner.adapters.files.functional import read_functional
from owl_lite_reasoner.adapters.files.imports import CATALOG, Locator
from owl_lite_reasoner.adapters.files.rdf import TripleReader
from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import Terms

Reader = Callable[[Content, Builder, Budget], None]


def structural_reader(content: Content, budget: Budget) -> Reader | None:
    """The reader for a document, or None if it is RDF."""
    if content.syntax == "XML":
        namespace, name, attributes = xml.root_element(content, budget)
        is_rdf_node = any(attribute.endswith(" about") for attribute in attributes)
        if name == "Ontology" and namespace in (*owlxml.NAMESPACES, "") and not is_rdf_node:
            return owlxml.read_owlxml
        if name != "RDF" and not is_rdf_node:
            raise InputError(f"the root element is {name}, so this is neither RDF/XML nor OWL/XML", content.name, 1)
    return read_functional if content.syntax == "functional" else None


@paused_collector()
def load_files(
    paths: Sequence[Path], budget: Budget, *, ignore_imports: bool = False, terms: Terms | None = None
) -> Ontology:
    """The entities in `terms`, if given, count as declared."""
    loader = _Loader(terms or Terms(), budget)
    queue = deque((path, loader.read(path)) for path in paths)
    locator, seen, missing = Locator(budget), {path.resolve() for path in paths}, {}
    while queue:
        importer, document = queue.popleft()
        for iri in document.imports:
            if _bare(iri) in loader.names:
                continue
            if (path := locator.locate(iri, importer)) is None:
                missing[iri] = importer
            elif path.resolve() not in seen:
                seen.add(path.resolve())
                queue.append((path, loader.read(path)))
    omissions = []
    for iri, importer in missing.items():
        if _bare(iri) in loader.names:
            continue
        if not ignore_imports:
            ways = f"give its file as well, list it in a {CATALOG} beside this one, or use --ignore-imports"
            raise InputError(f"the import <{iri}> was not found; {ways}", str(importer))
        omissions.append(Omission(f"Import: <{iri}>", "it was not found"))
    try:
        return loader.finish(omissions)
    except InputError as error:
        raise InputError(error.cause, ", ".join(map(str, paths))) from None


def _bare(iri: str) -> str:
    return iri.rstrip("#/")


class _Loader:
    def __init__(self, terms: Terms, budget: Budget) -> None:
        self._terms, self._budget = terms, budget
        self._rdf, self._labels = TripleReader(), Labels()
        self._axioms: list[int] = []
        self._files: list[Path] = []
        self.names: set[str] = set()  # the ontology and version IRIs read so far

    def read(self, path: Path) -> Document:
        content = read_file(path)
        self._files.append(path)
        if reader := structural_reader(content, self._budget):
            builder = Builder(self._terms, self._labels, whole=False)
            reader(content, builder, self._budget)
            document = builder.document
        else:
            document = self._rdf.read(content, self._budget)
        self._axioms += document.axioms
        self.names.update(_bare(name) for name in (document.iri, document.version) if name)
        return document

    def finish(self, omissions: list[Omission]) -> Ontology:
        """Triples are decoded last and together, since one document may declare what another uses."""
        self._rdf.collect_labels(self._labels)
        ontology = decode(self._rdf.triples, self._terms, self._budget, self._labels.text)
        ontology.axioms = list(dict.fromkeys(self._axioms + ontology.axioms))
        ontology.omissions += omissions
        ontology.files = self._files
        return ontology
