"""Reads files, and what they import, into one ontology."""

from collections import deque
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path

from owl_lite_reasoner.adapters.files import owlxml, xml
from owl_lite_reasoner.adapters.files.builder import Builder
from owl_lite_reasoner.adapters.files.content import Content, Origin, origins
from owl_lite_reasoner.adapters.files.document import Document, Labels
from owl_lite_reasoner.adapters.files.functional import read_functional
from owl_lite_reasoner.adapters.files.imports import CATALOG, ImportOptions, Locator, bare
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import Terms

Reader = Callable[[Content, Builder, Budget], None]


def structural_reader(content: Content, budget: Budget) -> Reader | None:
    """The reader for a document, or None if it is RDF."""
    if content.syntax == "XML":
        root = xml.root_element(content, budget, {})
        namespace, name = xml.split(root.name)
        attributes = (" ".join(xml.split(each)) for each in root.attributes if " " in each)
        is_rdf_node = any(attribute.endswith((" about", "# ID", "# nodeID")) for attribute in attributes)
        if name == "Ontology" and namespace in (*owlxml.NAMESPACES, "") and not is_rdf_node:
            return owlxml.read_owlxml
        if name != "RDF" and not is_rdf_node:
            raise InputError(f"the root element is {name}, so this is neither RDF/XML nor OWL/XML", content.name, 1)
    if content.syntax == "Manchester":
        from owl_lite_reasoner.adapters.files.manchester.frames import read_manchester

        return read_manchester
    if content.syntax == "OBO":
        from owl_lite_reasoner.adapters.files.obo.reader import read_obo

        return read_obo
    return read_functional if content.syntax == "functional" else None


@paused_collector()
def load_files(
    paths: Sequence[Path], budget: Budget, options: ImportOptions | None = None, terms: Terms | None = None
) -> Ontology:
    """The entities in `terms`, if given, count as declared."""
    options, loader = options or ImportOptions(), _Loader(terms or Terms(), budget)
    given = [origin for path in paths for origin in origins(path, budget)]
    queue = deque(map(loader.read, given))
    locator = Locator(options, lambda content: _Loader(Terms(), budget).declared_by(content), budget)
    imported, missing = [], {}
    while queue:
        name, base, imports = queue.popleft()
        for iri in (each for each in imports if bare(each) not in loader.names):
            if (found := locator.locate(iri, base)) is None:
                missing[iri] = name
            elif found[0] not in loader.names:
                loader.names.add(found[0])
                imported.append(found[1])
                queue.append(loader.read(found[1]))
    missing = {iri: importer for iri, importer in missing.items() if bare(iri) not in loader.names}
    for iri, importer in missing.items():
        if not options.ignore:
            ways = (
                f"give its file as well, put it beside this one, list it in a {CATALOG} or use --catalog, --import-path"
            )
            raise InputError(f"the import <{iri}> was not found; {ways}, --fetch-imports or --ignore-imports", importer)
    try:
        ontology = loader.finish()
    except InputError as error:
        if error.file:
            raise
        raise InputError(error.cause, ", ".join(map(str, paths))) from None
    ontology.omissions += [Omission(f"Import: <{iri}>", Cause.IMPORT_NOT_FOUND.reason()) for iri in missing]
    ontology.documents, ontology.imported = given, imported
    budget.poll()
    return ontology


def imported_axioms(ontology: Ontology, budget: Budget) -> set[int]:
    """Those that only an imported document states."""
    imported = stated_in(ontology, ontology.imported, budget)
    return imported and imported - stated_in(ontology, ontology.documents, budget)


@paused_collector()
def imported_classes(ontology: Ontology, budget: Budget) -> set[int]:
    """Those that an imported document declares or uses."""
    loader = _Loader(terms := Terms(), budget)
    terms.copies(ontology.terms, ontology.terms.of_kinds(["ObjectProperty", "DataProperty", "Datatype"]))
    for origin in ontology.imported:
        loader.read(origin)
    return {ontology.terms.ids.get(terms[each], -1) for each in loader.finish().signature["Class"]}


def stated_in(ontology: Ontology, documents: list[Origin], budget: Budget) -> set[int]:
    """Its axioms that some of its documents state. Loading does not keep them apart, so this reads again."""
    if not documents:
        return set()
    loader = _Loader(Terms(ontology.terms), budget)
    for origin in documents:
        loader.read(origin)
    return set(loader.finish().axioms).intersection(ontology.stated)


class _Loader:
    def __init__(self, terms: Terms, budget: Budget) -> None:
        self._terms, self._budget = terms, budget
        self._rdf, self._labels = TripleReader(whole=False), Labels()
        self._rdf_documents: list[Origin] = []
        self._documents: list[tuple[Origin, Document]] = []
        self._stamps: dict[Origin, object] = {}
        self._unfinished: list[Callable[[], None]] = []
        self.names: set[str] = set()  # the URLs, ontology IRIs and version IRIs of the documents read so far

    def read(self, origin: Origin) -> tuple[str, str, list[str]]:
        """The document's name, its URL and its imports."""
        content = origin(self._budget)
        self._stamps[origin] = content.stamp
        self.names.add(content.base)
        return content.name, content.base, self._parse(content, origin).imports

    def declared_by(self, content: Content) -> set[str]:
        self._parse(content, lambda _: content)
        return self.names

    def finish(self) -> Ontology:
        """Manchester frames and triples are decoded last, since one document may declare what another uses."""
        if self._unfinished:
            self._rdf.declare(self._terms)
        for read_rest in self._unfinished:
            read_rest()
        if is_whole := self._rdf.has_dropped_data(self._terms):
            self._rdf = TripleReader(whole=True)
            for origin in self._rdf_documents:
                self._rdf.read(origin(self._budget), self._budget)
        self._rdf.collect_labels(self._labels, self._budget)
        ontology = decode(self._rdf.triples, self._terms, self._budget, self._labels.get)
        ontology.rdf_documents, ontology.stamps = (self._rdf_documents, is_whole), self._stamps
        ontology.axioms = list(dict.fromkeys(chain(*(each.axioms for _, each in self._documents), ontology.axioms)))
        for origin, document in self._documents:
            ontology.scopes[origin] = document.scope
            ontology.abbreviations.add(document.prefixes, document.aliases)
        return ontology

    def _parse(self, content: Content, origin: Origin) -> Document:
        builder = Builder(self._terms, self._labels, whole=False)
        if content.syntax == "Manchester":
            from owl_lite_reasoner.adapters.files.manchester.frames import read_outline

            self._unfinished.append(read_outline(content, builder, self._budget))
            document = builder.document
        elif reader := structural_reader(content, self._budget):
            reader(content, builder, self._budget)
            document = builder.document
        else:
            document = self._rdf.read(content, self._budget)
            self._rdf_documents.append(origin)
        self._documents.append((origin, document))
        self.names.update(bare(name) for name in (document.iri, document.version) if name)
        return document
