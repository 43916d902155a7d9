"""All of SPARQL. The reasoner turns each basic pattern into tables and stored triples, and Oxigraph does the rest."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count, product

from owl_lite_reasoner.adapters.rdf.inferred import SUB_CLASS, SUB_PROPERTY
from owl_lite_reasoner.adapters.source import Source
from owl_lite_reasoner.adapters.sparql.evaluation import Evaluator, Row
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.model.datatypes.values import DATATYPES
from owl_lite_reasoner.model.formulas import Atom, components, is_variable, variables
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.ontology import Omission, suggestion
from owl_lite_reasoner.model.queries import (
    TYPE,
    Basic,
    Operation,
    Path,
    Pattern,
    Query,
    Triple,
    Values,
    class_nodes,
    is_blank,
    is_term,
    is_vocabulary,
)
from owl_lite_reasoner.model.terms import THING, Term
from owl_lite_reasoner.model.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, RDFS, SWRL, XSD
from owl_lite_reasoner.query.classes import Template, spelling, templates
from owl_lite_reasoner.query.closure import BUILT_IN, Closure
from owl_lite_reasoner.query.relations import DOMAIN, RANGE, SORTS, Relations
from owl_lite_reasoner.query.templates import Matcher

_THING, _ONTOLOGY = ("IRI", OWL + "Thing"), ("IRI", OWL + "Ontology")
_ANNOTATIONS: tuple[str, ...] = ("",)  # the key for all of them
_OF_ANNOTATIONS = SUB_PROPERTY, DOMAIN, RANGE  # the predicates that can have an annotation property as their subject
_TOPS = {
    ("IRI", SUB_CLASS): [_THING],
    ("IRI", SUB_PROPERTY): [("IRI", OWL + "topObjectProperty"), ("IRI", OWL + "topDataProperty")],
}
_MOST_WASTE = 200_000  # triples


class Facts:
    """The triples that queries have needed so far."""

    def __init__(self) -> None:
        self.evaluator = Evaluator()
        self.loaded: dict[tuple[str, ...], list[Omission]] = {}  # by predicate, or by rdf:type and a class

    @property
    def is_wasteful(self) -> bool:
        return self.evaluator.waste > max(_MOST_WASTE, self.evaluator.size)


class Evaluation:
    """One query. `certain` answers a conjunctive query, and is None under the W3C's regime."""

    def __init__(
        self,
        source: Source,
        task: Callable[[], Task],
        facts: Facts,
        certain: Callable[[Basic], Iterable[Row]] | None,
        budget: Budget,
    ) -> None:
        self._source, self._task, self._facts, self._certain, self._budget = source, task, facts, certain, budget
        self._known_closure: Closure | None = None
        self._omissions: list[Omission] = []
        self._numbers = count()
        self.warnings: list[str] = []

    def rows(self, query: Query) -> Iterator[Row]:
        """All reasoning is done before the first row. CONSTRUCT and DESCRIBE give triples."""
        plain = query.map(self._matched)
        if query.described is not None:
            self._load_all()
        rows = self._facts.evaluator.rows(plain, self._budget)
        if query.template is not None:
            return iter(dict.fromkeys(_constructed(query.template, query.selected, rows)))
        if query.described is None:
            return rows
        subjects = [
            *(each for each in query.described if not is_variable(each)),
            *(cell for row in rows for cell in row),
        ]
        resources = (each for each in dict.fromkeys(subjects) if each and each[0] != "Literal")
        return (triple for each in resources for triple in self._facts.evaluator.about(each))

    def omissions(self) -> list[Omission]:
        return [*self._omissions, *(self._known_closure.omissions if self._known_closure else ())]

    @property
    def _closure(self) -> Closure:
        self._known_closure = self._known_closure or Closure(self._task())
        return self._known_closure

    def _matched(self, pattern: Basic) -> Pattern:
        parts: list[Pattern] = []
        triples = list(pattern.others)
        if self._certain:
            for atoms in components(pattern.atoms, variables(pattern.atoms)):
                answer = tuple(each for each in pattern.answer if each in variables(atoms))
                parts.append(Values(answer, tuple(self._certain(Basic(tuple(atoms), answer)))))
        else:
            triples += map(_as_triple, pattern.atoms)
        nodes = class_nodes(triples)
        spelt = [each for each in triples if each[0] in nodes and _is_spelling(each)]
        used = (spelling(each, spelt) for triple in triples if triple not in spelt for each in nodes & {*triple})
        for _, path, _ in sorted(set(spelt).difference(*used), key=lambda each: each[1] == TYPE):
            raise InputError(f"the class expression with <{path[1]}> must stand where a class can in a triple")
        # The triples with expressions come last, as the others may leave few values for their variables.
        for triple in sorted(triples, key=lambda each: not nodes.isdisjoint(each)):
            if triple not in spelt:
                classes = {each: self._templates(each, spelt) for each in (triple[0], triple[2]) if each in nodes}
                parts.append(self._triple(triple, classes, parts))
        stored = tuple(each for part in parts if isinstance(part, Basic) for each in part.others)
        return Operation("Join", (*(part for part in parts if not isinstance(part, Basic)), Basic((), others=stored)))

    def _templates(self, root: Term, spelt: list[Triple]) -> list[Template]:
        ontology, triples = self._closure.task.ontology, spelling(root, spelt)
        names = (object_[1] for _, _, object_ in triples if object_[0] == "IRI")
        unknown = [iri for iri in names if not (iri.startswith((OWL, RDF, RDFS, XSD)) or ontology.has(iri, ENTITIES))]
        self.warnings += [f"there is no entity <{iri}>{suggestion(iri, ontology.iris(ENTITIES))}" for iri in unknown]
        return [] if unknown else templates(root, triples, ontology, self._budget)

    def _triple(self, triple: Triple, classes: dict[Term, list[Template]], earlier: list[Pattern]) -> Pattern:
        subject, path, object_ = triple
        if path[0] in ("+", "*") and path[1] in _TOPS and (classes or object_ in _TOPS[path[1]]):
            # The stored links leave those out, and what is entailed is reflexive and transitive already.
            return self._triple((subject, path[1], object_), classes, earlier)
        closure, predicate = self._closure, path[1] if path[0] == "IRI" else None
        if (path, object_) == (TYPE, _ONTOLOGY):
            typed = self._source.stated(closure.task.ontology, TYPE[1].__eq__, self._budget)
            return _table([subject], [(each,) for each, _, class_ in typed if class_ == _ONTOLOGY])
        if (
            path == TYPE
            and object_[0] == "IRI"
            and object_[1] not in (_THING[1], OWL + "Nothing")
            and is_vocabulary(object_[1])
        ):
            entities = Relations(closure).entities(object_[1])
            return _table([subject], [(self._term(each),) for each in entities])
        if path == TYPE and not classes and is_variable(subject) and object_ != _THING:
            return self._typed(subject, object_)
        if predicate in SORTS:
            return self._related(triple, classes, earlier)
        if classes:
            raise InputError("a class expression can stand only where a class can in a query")
        if _needs_everything(triple):
            self._load_all()
        for iri in _properties(path):
            if is_vocabulary(iri, as_predicate=True) and iri not in BUILT_IN:
                hint = "" if iri in SORTS else suggestion(iri, SORTS)
                raise InputError(f"<{iri}> is not supported {'here ' * (iri in SORTS)}in a query{hint}")
            self._load([(iri,)])
            if not is_term(path) and iri not in closure.predicates() and not self._facts.evaluator.has_predicate(iri):
                self.warnings.append(f"there is no property <{iri}>{suggestion(iri, closure.predicates())}")
        spellings = _spellings(object_) if is_term(path) else [object_]
        if len(spellings) == 1:
            return Basic((), others=(triple,))
        value = "Variable", f"_:#value{next(self._numbers)}"
        return Operation(
            "Join",
            (Values((value,), tuple((each,) for each in spellings)), Basic((), others=((subject, path, value),))),
        )

    def _typed(self, subject: Term, class_: Term) -> Pattern:
        stored = Basic((), others=((subject, TYPE, class_),))
        self._load([(TYPE[1],) if is_variable(class_) else (TYPE[1], class_[1])])
        if not is_variable(class_):
            return stored
        things = self._closure.memberships(THING)
        return Operation(
            "Union", (stored, _table([subject, class_], [(self._term(each), _THING) for each, _ in things]))
        )

    def _related(self, triple: Triple, classes: dict[Term, list[Template]], earlier: list[Pattern]) -> Values:
        subject, (_, predicate), object_ = triple
        ends, matcher = (subject, object_), Matcher(self._closure, _allowed(earlier) if classes else {})
        sides = [self._sides(each, kinds, classes) for each, kinds in zip(ends, SORTS[predicate], strict=True)]
        places = [each for each in ends if is_variable(each) and each not in classes]
        places += [each for end in ends for template in classes.get(end, [])[:1] for each in template.places]
        rows = [tuple(map(self._term, row)) for given in product(*sides) for row in matcher.rows(predicate, *given)]
        table = _table(places, rows)
        if predicate in _OF_ANNOTATIONS and not classes and (is_variable(subject) or self._is_annotation(subject)):
            stated = _table(list(ends), [(s, o) for s, _, o in self._annotation_axioms({predicate})])
            return Values(table.variables, tuple(dict.fromkeys([*table.rows, *stated.rows])))
        return table

    def _sides(self, term: Term, kinds: tuple[str, ...], classes: dict[Term, list[Template]]) -> list[Template | None]:
        """What one side of a triple can stand for: None for a variable, or else the terms with that name."""
        if term in classes:
            return [*classes[term]] if "Class" in kinds else []
        if term[0] != "IRI":
            return [None] if is_variable(term) else []
        ontology, iri = self._closure.task.ontology, term[1]
        if "Datatype" in kinds and (iri.startswith(XSD) or iri in DATATYPES):
            return [Template.of(("Datatype", iri))]
        found: list[Template | None] = [Template.of((kind, iri)) for kind in kinds if ontology.has(iri, [kind])]
        if not (found or self._is_annotation(term)):
            other = next((kind for kind in ENTITIES if ontology.has(iri, [kind])), None)
            hint = f"; that is a name of the kind {other}" if other else suggestion(iri, ontology.iris(kinds))
            self.warnings.append(f"the ontology has no {kinds[0]} <{iri}>{hint}")
        return found

    def _is_annotation(self, term: Term) -> bool:
        ontology = self._closure.task.ontology
        return term[0] == "IRI" and (term[1] in ANNOTATION_PROPERTIES or ontology.has(term[1], ["AnnotationProperty"]))

    def _annotation_axioms(self, predicates: set[str]) -> Iterable[tuple[Term, str, Term]]:
        """The stated superproperties, domains and ranges of annotation properties."""
        ontology, wanted = self._closure.task.ontology, predicates.intersection(_OF_ANNOTATIONS)
        if not (wanted and ontology.signature["AnnotationProperty"]):
            return ()
        stated = self._source.stated(ontology, wanted.__contains__, self._budget)
        return (each for each in stated if self._is_annotation(each[0]) and each[2][0] == "IRI")

    def _load_all(self) -> None:
        self._load([*((iri,) for iri in self._closure.predicates()), _ANNOTATIONS])

    def _load(self, keys: list[tuple[str, ...]]) -> None:
        facts, closure = self._facts, self._closure
        if new := [key for key in keys if key not in facts.loaded and key[:1] not in facts.loaded]:
            facts.evaluator.add(self._entailed(new), self._budget)
            facts.evaluator.add(self._annotations({key[0] for key in new}), self._budget)
            facts.evaluator.add(self._annotation_axioms({key[0] for key in new}), self._budget)
            facts.loaded |= {key: list(closure.omissions) for key in new}
        for key in keys:
            self._omissions += facts.loaded.get(key) or facts.loaded.get(key[:1], [])

    def _annotations(self, iris: set[str]) -> Iterable[tuple[Term, str, Term]]:
        """No axiom holds the triples of an annotation property, or of a predicate that nothing declares."""
        logical = set(self._closure.predicates())

        def is_wanted(iri: str) -> bool:
            is_data = iri not in logical and not is_vocabulary(iri, as_predicate=True) and not iri.startswith(SWRL)
            return is_data and (iri in iris or _ANNOTATIONS[0] in iris)

        if iris <= logical or _ANNOTATIONS in self._facts.loaded:
            return ()
        return self._source.stated(self._closure.task.ontology, is_wanted, self._budget)

    def _entailed(self, keys: list[tuple[str, ...]]) -> Iterator[tuple[Term, str, Term]]:
        closure, term = self._closure, self._term
        yield from ((term(s), p, term(o)) for s, p, o in closure.triples(key[0] for key in keys if len(key) == 1))
        for class_ in (closure.terms.ids.get(("Class", key[1])) for key in keys if len(key) == 2):
            if class_ is not None:
                yield from ((term(each), TYPE[1], term(class_)) for each, _ in closure.memberships(class_))

    def _term(self, id_: int) -> Term:
        term = self._closure.terms[id_]
        return term if term[0] in ("Literal", "AnonymousIndividual") else ("IRI", term[1])


def _as_triple(atom: Atom) -> Triple:
    predicate = "IRI", atom.predicate
    return (
        (atom.arguments[0], TYPE, predicate)
        if len(atom.arguments) == 1
        else (atom.arguments[0], predicate, atom.arguments[1])
    )


def _is_spelling(triple: Triple) -> bool:
    """For a triple whose subject is part of a class expression."""
    return triple[1] == TYPE or triple[1][0] != "IRI" or triple[1][1] not in SORTS.keys() - {OWL + "inverseOf"}


def _allowed(parts: list[Pattern]) -> dict[Term, set[str]]:
    """The IRIs that the tables among the parts of a join leave to each of their variables."""
    allowed: dict[Term, set[str]] = {}
    for table in (part for part in parts if isinstance(part, Values)):
        for at, name in enumerate(table.variables):
            iris = {cell[1] for row in table.rows if (cell := row[at])}
            allowed[name] = allowed.get(name, iris) & iris
    return allowed


def _table(places: list[Term], rows: list[tuple[Term, ...]]) -> Values:
    """The rows that agree with the constants among the places, and with any variable that stands twice."""
    names = tuple(dict.fromkeys(filter(is_variable, places)))
    bindings = ((dict(zip(places, row, strict=True)), row) for row in rows)
    fitting = (
        b
        for b, row in bindings
        if all(cell == (b[p] if is_variable(p) else p) for p, cell in zip(places, row, strict=True))
    )
    return Values(names, tuple(dict.fromkeys(tuple(binding[name] for name in names) for binding in fitting)))


def _properties(path: Path) -> list[str]:
    if is_term(path):
        return [path[1]] if path[0] == "IRI" else []
    return [] if path[0] == "!" else [iri for operand in path[1:] for iri in _properties(operand)]


def _needs_everything(triple: Triple) -> bool:
    """A path of no steps between two variables matches every term."""

    def has(path: Path, operators: tuple[str, ...]) -> bool:
        return path[0] in operators or (not is_term(path) and any(has(each, operators) for each in path[1:]))

    subject, path, object_ = triple
    return has(path, ("Variable", "!")) or (is_variable(subject) and is_variable(object_) and has(path, ("*", "?")))


def _spellings(term: Term) -> list[Term]:
    """A whole number is the same value as an integer and as a decimal, but Oxigraph holds them apart."""
    if term[0] != "Literal" or term[2] not in (XSD + "integer", XSD + "decimal"):
        return [term]
    whole, _, fraction = term[1].partition(".")
    if fraction.strip("0") or not whole.lstrip("+-").isdigit():
        return [term]
    return [("Literal", whole, XSD + name, "") for name in ("integer", "decimal")]


def _constructed(template: tuple[Triple, ...], names: tuple[Term, ...], rows: Iterable[Row]) -> Iterator[Row]:
    blanks = sorted({term for triple in template for term in triple if is_variable(term) and is_blank(term)})
    for number, row in enumerate(rows):
        binding = dict(zip(names, row, strict=True))
        binding |= {term: ("AnonymousIndividual", f"c{number}n{at}") for at, term in enumerate(blanks)}
        for triple in template:
            subject, predicate, object_ = (binding.get(term, term) for term in triple)
            if subject and predicate and object_ and subject[0] != "Literal" and predicate[0] == "IRI":
                yield subject, predicate, object_
