"""The header and the stanzas. What their clauses cannot say goes into owl-axioms, in functional syntax."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from owl_lite_reasoner.adapters.files.builder import Builder
from owl_lite_reasoner.adapters.files.document import Document, Labels
from owl_lite_reasoner.adapters.files.obo import tags
from owl_lite_reasoner.adapters.files.obo.identifiers import version_iri
from owl_lite_reasoner.adapters.files.obo.implied import Implied
from owl_lite_reasoner.adapters.files.obo.lines import escaped, quoted
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.functional import functional_lines
from owl_lite_reasoner.adapters.files.writers.obo.clauses import Clauses, Entry
from owl_lite_reasoner.adapters.files.writers.obo.spelling import NotHeld, Spelling
from owl_lite_reasoner.adapters.rdf.encoder import declarations
from owl_lite_reasoner.model.terms import Terms

_RANKS = {stanza: {tag: at for at, tag in enumerate(order)} for stanza, order in tags.ORDER.items()}
# The tags that a stanza or the header may have only once.
_SINGLE = {
    "format-version", "date", "saved-by", "auto-generated-by", "default-namespace", "name", "namespace", "def", "comment",
    "created_by", "creation_date", "is_obsolete", "domain", "range", "inverse_of", *tags.CONNECTIVES,
}  # fmt: skip
_DEFINITIONS = {tags.property_of(tag): tag for tag in tags.DEFINITIONS}
_SCOPES = {("IRI", tags.property_of(scope)): scope for scope in tags.SCOPES}
_NO_STATEMENT = -1


def write_obo(document: WholeDocument) -> Iterator[str]:
    return _Writer(document.terms, document.structure()).lines()


class _Writer:
    def __init__(self, terms: Terms, document: Document) -> None:
        self._terms, self._document, self._axioms = terms, document, set(document.axioms)
        self._ids = Spelling(terms, document)
        self._clauses, self._implied = Clauses(terms, self._ids), Implied(Builder(terms, Labels(), whole=True))
        self._said: set[object] = set()  # the statements that need no place in owl-axioms
        self._stanzas = defaultdict[str, list[Entry]](list)
        self._header: list[Entry] = []

    def lines(self) -> Iterator[str]:
        self._fill_header()
        self._fill_stanzas()
        self._leave_out_implied()
        self._add_directives()
        yield from self._text("", self._header)
        ids = self._ids
        for stanza, id_, iri in sorted((tags.STANZAS[ids.kinds[iri]], ids[iri], iri) for iri in self._stanzas):
            entries = self._stanzas[iri]
            if xref := ids.identifiers.shorthands.get(id_):  # a reader takes the first
                entries.sort(key=lambda entry: entry.values != [xref])
            is_named = any(entry.tag == "name" for entry in entries)
            yield f"\n[{stanza}]\nid: {id_}{'' if is_named else self._clauses.comment([iri])}\n"
            yield from self._text(stanza, entries)

    def _text(self, stanza: str, entries: list[Entry]) -> Iterator[str]:
        for entry in sorted(entries, key=lambda entry: _RANKS[stanza][entry.tag]):
            yield from (f"{entry.tag}: {value}\n" for value in entry.values)

    def _fill_header(self) -> None:
        for annotation in self._document.annotations:
            with suppress(NotHeld):
                self._header.append(self._clauses.of_annotation(annotation))
        terms, parents = self._terms, {}
        for axiom in self._axioms:
            if terms[axiom][0] == "SubAnnotationPropertyOf" and (tag := _DEFINITIONS.get(terms.iri(terms[axiom][2]))):
                parents[terms.iri(terms[axiom][1]), tag] = axiom
        subjects, values = {iri for iri, _ in parents}, defaultdict[tuple[str, str], dict[int, int]](dict)
        for axiom in self._axioms if parents else ():
            if (term := terms[axiom])[0] == "AnnotationAssertion" and terms[term[2]][1] in subjects:
                values[terms.iri(term[2]), terms.iri(term[1])][term[3]] = axiom
        for (iri, tag), axiom in parents.items():
            texts = values[iri, tags.property_of(tags.DEFINITIONS[tag])]
            scopes = values[iri, tags.property_of("scope")] if tag == "synonymtypedef" else {}
            with suppress(NotHeld):
                self._define(tag, self._ids[iri], axiom, texts, scopes)
        self._header = self._arranged(self._header)

    def _define(self, tag: str, id_: str, axiom: int, texts: dict[int, int], scopes: dict[int, int]) -> None:
        """A subset or a type of synonym. `texts` and `scopes` hold its annotations by their value."""
        plain = [(text, each) for value, each in texts.items() if (text := self._clauses.text(value)) is not None]
        known = [(scope, each) for value, each in scopes.items() if (scope := _SCOPES.get(self._terms[value]))]
        if plain:
            text, statement = min(plain)
            value, uses = f"{id_} {quoted(text)}", [tag]
            self._said.add(statement)
            if known:
                scope, statement = min(known)
                value, uses = f"{value} {scope}", [tag, "scope", scope]
                self._said.add(statement)
            self._header.append(Entry(tag, [value], axiom, uses))

    def _fill_stanzas(self) -> None:
        for axiom in self._axioms - self._said - {entry.statement for entry in self._header}:
            try:
                subject, entry = self._clauses.of_axiom(axiom)
            except NotHeld:
                continue
            self._stanzas[subject].append(entry)
        if not self._ids.with_id:  # or else those without an id are only referred to
            for iri in self._ids.kinds:
                with suppress(NotHeld):
                    self._ids[iri]
                    self._stanzas.setdefault(iri, [])

    def _leave_out_implied(self) -> None:
        ids, implied, stanzas = self._ids, self._implied, self._stanzas
        for iri, entries in stanzas.items():
            for alt_id in (entry.values[0].split()[0] for entry in entries if entry.tag == "alt_id"):
                implied.merger(alt_id, ids.kinds[iri], ids.identifiers.iri(alt_id), iri)
        merged = set(implied.without(implied.lacking(self._axioms)))
        namespace = next((entry.values[0] for entry in self._header if entry.tag == "default-namespace"), None)
        used = set[str]()
        for iri, entries in list(stanzas.items()):
            declaration = self._terms.add("Declaration", self._terms.add(ids.kinds[iri], iri))
            entries[:] = self._arranged(entry for entry in entries if entry.statement not in merged)
            if declaration in merged and not entries:
                del stanzas[iri]
                continue
            self._said.add(declaration)
            implied.text("id", ids[iri], iri, ids[iri])
            if namespace and all(entry.values == [namespace] for entry in entries if entry.tag == "namespace"):
                implied.text("namespace", ids[iri], iri, namespace)
                used.add("namespace")
            if ids[iri] in ids.identifiers.shorthands:
                self._said.add(implied.assertion("shorthand", iri, ids[iri]))
                used.add("shorthand")
        self._said.update(implied.without(implied.lacking(self._axioms)))
        for entries in (self._header, *stanzas.values()):
            entries[:] = [entry for entry in entries if entry.statement not in self._said]
            used.update(tag for entry in entries for tag in entry.uses)
        self._said.update(entry.statement for entries in (self._header, *stanzas.values()) for entry in entries)
        implied.labels(used)

    def _add_directives(self) -> None:
        document, name, omitted = self._document, self._ids.ontology, self._implied.lacking(self._axioms)
        self._said.update(self._implied.without(omitted))
        values = {
            "ontology": [name] if name else [],
            "import": document.imports,
            "idspace": [f"{prefix} {iri}" for prefix, iri in self._ids.spaces.items()],
        }
        if not any(entry.tag == "format-version" for entry in self._header):
            values["format-version"], omitted["format-version"] = ["1.4"], set()
        values["owl-omits"] = [" ".join([kind, *sorted(words)]) for kind, words in sorted(omitted.items())]
        version = document.version if name else None
        if name and version and ":" not in name:
            start, _, end = version_iri(name, "\n").partition("\n")
            if version_iri(name, short := version[len(start) : -len(end)].strip()) == version and short:
                values["data-version"], version = [short], None
        annotations = [each for each in document.annotations if each not in self._said]
        if (axioms := self._unsaid()) or annotations or version:
            iri = document.iri if version else None
            rest = replace(document, iri=iri, version=version, imports=[], annotations=annotations, axioms=axioms)
            values["owl-axioms"] = ["".join(functional_lines(self._terms, rest)).rstrip()]
        self._header += (Entry(tag, [*map(escaped, texts)], _NO_STATEMENT) for tag, texts in values.items())

    def _unsaid(self) -> list[int]:
        """Without the declarations of entities that are in use, which a reader adds."""
        terms, statements = self._terms, self._document.annotations + self._document.axioms
        entities = terms.subterms(each for each in statements if terms[each][0] != "Declaration")
        annotated = {terms[each][1] for each in statements if terms[each][0] == "Annotated"}
        return list(self._axioms - self._said - (set(declarations(terms, entities)) - annotated))

    def _arranged(self, entries: Iterable[Entry]) -> list[Entry]:
        """Sorted. The repeat of a single tag becomes a property_value, or else is left for owl-axioms."""
        kept: list[Entry] = []
        seen = set()
        for entry in sorted(entries):
            if entry.tag not in seen or entry.tag not in _SINGLE:
                seen.add(entry.tag)
                kept.append(entry)
            elif self._terms[entry.statement][0] == "Annotation":
                kept.append(self._clauses.of_annotation(entry.statement, may_tag=False))
            elif entry.tag not in (*tags.AXIOMS["ObjectProperty"], *tags.CONNECTIVES):
                with suppress(NotHeld):
                    kept.append(self._clauses.of_axiom(entry.statement, may_tag=False)[1])
        return sorted(kept)
