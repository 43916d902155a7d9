"""All that an ontology's own documents say, merged into one that can be edited and written.

Loading skips what reasoning does not need, so the documents are read once more.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from owl_lite_reasoner.adapters.files.builder import Builder
from owl_lite_reasoner.adapters.files.canonical import Order
from owl_lite_reasoner.adapters.files.document import Document, Labels
from owl_lite_reasoner.adapters.files.imports import bare
from owl_lite_reasoner.adapters.files.loading import stated_in, structural_reader
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.adapters.rdf.encoder import Encoder, declarations
from owl_lite_reasoner.adapters.rdf.inferred import Triple as Fact
from owl_lite_reasoner.adapters.rdf.inferred import as_axioms
from owl_lite_reasoner.adapters.rdf.statements import Statements, as_statements, numbered
from owl_lite_reasoner.adapters.rdf.tracing import Tracing
from owl_lite_reasoner.adapters.rdf.triples import Literal
from owl_lite_reasoner.adapters.source import Source
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.grammar import kinds_of
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, XSD

_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD}
_LOGICAL = kinds_of("LogicalAxiom")


class WholeDocument:
    """In the ontology's table of terms, with its anonymous individuals. The ontology's axioms are not changed.

    A writer takes either `structure` or `statements`. What was RDF stays triples until its axioms are asked for.
    """

    def __init__(self, ontology: Ontology, budget: Budget, source: Source | None = None) -> None:
        """An ontology that has no files needs its `source`."""
        self.terms, self._ontology, self._budget = ontology.terms, ontology, budget
        self._rdf_removed: set[int] = set()
        self._added: list[int] = []
        self._facts: list[Fact] = []
        self._has_only_facts = False
        self._directed: dict[int, list[tuple[int, Literal]]] = {}  # OWL 2 knows no direction of text, but RDF does
        self._names: set[str] = set()  # by which the merged documents may import each other
        self._has_header = False  # apart from those among the triples
        self._has_changed = False  # one of the files, since the ontology was read
        documents = self._read_files() if ontology.documents or not source else [self._read_source(source)]
        self._names.update(bare(name) for each in documents for name in (each.iri, each.version) if name)
        first = next((each for each in documents if each.iri), Document())
        self.iri, self.version = first.iri, first.version
        self.imports = sorted({iri for each in documents for iri in each.imports if bare(iri) not in self._names})
        self.prefixes = {name: iri for each in reversed(documents) for name, iri in each.prefixes.items()} | _PREFIXES
        self._annotations = [annotation for each in documents for annotation in each.annotations]
        self._axioms = [axiom for each in documents for axiom in each.axioms]
        if ontology.is_edited or self._has_changed or not ontology.documents:
            self._follow_edits()

    def add(self, axioms: Iterable[int], annotations: Sequence[int] = ()) -> None:
        self._added += (self.terms.add("Annotated", each, *annotations) if annotations else each for each in axioms)

    def remove(self, axioms: Iterable[int]) -> dict[int, list[tuple[int, ...]]]:
        """Take out every statement of some logical axioms. Return the annotations of each, for those that were here."""
        going, found = set(axioms), defaultdict[int, list[tuple[int, ...]]](list)
        for statement in dict.fromkeys(self._stated()):
            if (axiom := self._plain(statement)) in going:
                found[axiom].append(self.terms[statement][2:] if axiom != statement else ())
        self._axioms = [each for each in self._axioms if self._plain(each) not in going]
        self._added = [each for each in self._added if self._plain(each) not in going]
        self._rdf_removed |= going
        return dict(found)

    def logical_axioms(self) -> dict[int, bool]:
        """Whether each has annotations."""
        stated = self._stated()
        axioms = {axiom: False for axiom in map(self._plain, stated) if self.terms[axiom][0] in _LOGICAL}
        return axioms | {axiom: True for each in stated if (axiom := self._plain(each)) != each and axiom in axioms}

    def _follow_edits(self) -> None:
        """Add and remove the axioms in which the ontology and its documents have come to differ."""
        ontology = self._ontology
        own = set(self.logical_axioms())
        self.remove(own.difference(ontology.stated))
        own |= stated_in(ontology, ontology.imported, self._budget)
        self.add(axiom for axiom in ontology.axioms if axiom not in own)

    def add_facts(self, facts: Iterable[Fact], alone: bool = False) -> None:
        """Inferences, of which those that are stated are left out. If `alone`, so is all but what is added later."""
        self._facts += facts
        if alone:
            self._has_only_facts, self.iri, self.version, self.imports = True, None, None, []
            self._axioms, self._added = self._axioms + self._added, []

    def structure(self) -> Document:
        """With every entity declared. Raises InputError if there are triples that only RDF can hold."""
        terms, annotations, axioms = self.terms, [], self._added.copy()
        if not self._has_only_facts:
            if omissions := self._tracing.omissions:
                raise InputError(f"only RDF can hold {omissions[0]}")
            annotations, axioms = [*self._annotations, *self._tracing.annotations], self._stated()
        # What is stated of an anonymous individual may be in a document that is not written.
        anonymous, stated = set(terms.of_kinds(["AnonymousIndividual"])), self._ontology.stated
        own = set(map(self._plain, axioms))
        axioms += [
            axiom
            for axiom in as_axioms(self._facts, terms)
            if axiom not in own and (axiom not in stated or not anonymous.isdisjoint(terms.operands(axiom)))
        ]
        axioms += [each for each in declarations(terms, terms.subterms(axioms + annotations)) if each not in own]
        annotations, axioms = list(dict.fromkeys(annotations)), list(dict.fromkeys(axioms))
        return Document(self.iri, self.version, self.imports, self.prefixes, annotations=annotations, axioms=axioms)

    def statements(self) -> Statements:
        """The triples that were read are kept as they are, whether or not they map to an axiom."""
        literals = {**self._triples.literals, **self._directed}
        terms, statements = self.terms, as_statements(replace(self._triples, literals=literals))
        imports = OWL + "imports"
        for subject in self._triples.links.get(self._triples.node(imports) or 0, [()])[0]:
            pairs = statements[self._triples.iris[subject] if subject > 0 else subject]
            pairs -= {(p, o) for p, o in pairs if p == imports and isinstance(o, str) and bare(o) in self._names}
        gone = self._tracing.remove(statements, self._rdf_removed) if self._rdf_removed else []
        axioms = list(dict.fromkeys(self._axioms + self._added))
        encoder = Encoder(terms, statements, self._ontology.scope, Order(terms, axioms + self._annotations).term)
        if self._has_header:
            encoder.header(self.iri, self.version, self.imports, dict.fromkeys(self._annotations))
        # RDF cannot tell the sorts of entity apart without declarations, and a removed axiom may have stood for one.
        entities = terms.subterms(self._annotations + (axioms if self._has_header else []))
        entities += [e for e in terms.subterms(gone + self._added) if terms[e][0].endswith(("Property", "Datatype"))]
        for axiom in declarations(terms, entities) + axioms:
            encoder.axiom(axiom)
        if self._has_only_facts:
            return self._new_facts(encoder)
        for fact in self._facts:
            encoder.triple(*fact)
        return statements

    def _new_facts(self, stated: Encoder) -> Statements:
        """In a file of their own, blank nodes are other ones, and need all their facts."""
        terms, encoder = self.terms, Encoder(self.terms)
        mentioned = set[object]()
        for subject, predicate, object_ in self._facts:
            s, o = stated.node(subject), stated.node(object_)
            if isinstance(s, int) or isinstance(o, int) or (predicate, o) not in stated.statements.get(s, ()):
                encoder.triple(subject, predicate, object_)
                mentioned.update((s, predicate, o))
        encoder.header(None, None, [], [])
        for axiom in self._added:
            encoder.axiom(axiom)
        signature = (entity for entities in self._ontology.signature.values() for entity in entities)
        entities = [*(entity for entity in signature if terms.iri(entity) in mentioned), *terms.subterms(self._added)]
        for axiom in declarations(terms, entities):
            encoder.axiom(axiom)
        return encoder.statements

    def _read_files(self) -> list[Document]:
        """As they were read at first, so that their anonymous individuals are the ontology's."""
        ontology, budget, documents = self._ontology, self._budget, []
        triples = TripleReader(ontology.rdf_documents[1], keeps_dropped=True)
        for origin in ontology.documents:
            self._names.add((content := origin(budget)).base)
            self._has_changed |= content.stamp != ontology.stamps.get(origin)
            if reader := structural_reader(content, budget):
                builder = Builder(self.terms, Labels(), whole=True)
                builder.document.scope = ontology.scopes.get(origin, "")
                reader(content, builder, budget)
                documents.append(builder.document)
                self._has_header = True
            else:
                documents.append(triples.read(content, budget))
        self._triples, self._directed = triples.triples, triples.with_directions()
        return documents

    def _read_source(self, source: Source) -> Document:
        ontology = self._ontology
        self._triples = triples = numbered(source.stated(ontology, lambda _: True, self._budget), ontology.scope)

        def links(iri: str) -> list[tuple[str, str]]:
            pairs = zip(*triples.links.get(triples.node(iri) or 0, ((), ())), strict=True)
            return sorted((triples.iris.get(s, ""), triples.iris[o]) for s, o in pairs if o > 0)

        imports = [imported for _, imported in links(OWL + "imports")]
        names = [name for name, type_ in links(RDF + "type") if name and type_ == OWL + "Ontology"]
        versions = dict(links(OWL + "versionIRI"))
        missing = triples.missing_imports()
        self._names.update(bare(each) for each in imports if each not in missing)
        iri = min(names, key=imports.__contains__, default=None)
        prefixes = {name: min(iris) for name, iris in ontology.abbreviations.prefixes.items()}
        return Document(iri, versions.get(iri) if iri else None, imports, prefixes)

    @cached_property
    def _tracing(self) -> Tracing:
        return Tracing(self._triples, self.terms, self._budget, self._ontology.scope)

    def _stated(self) -> list[int]:
        from_rdf = (each for each in self._tracing.axioms if self._plain(each) not in self._rdf_removed)
        return [*self._axioms, *from_rdf, *self._added]

    def _plain(self, statement: int) -> int:
        term = self.terms[statement]
        return int(term[1]) if term[0] == "Annotated" else statement
