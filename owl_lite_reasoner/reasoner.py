"""The Python interface: `load` and `Reasoner`."""

import os
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar, cast

from owl_lite_reasoner.adapters.source import Source, open_source
from owl_lite_reasoner.answers import Answer, Classification, Rows, tell
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.diagnosis.explanations import Explanation, conflict, contradiction, explain
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.errors import InconsistentOntologyError, InputError
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task, stage
from owl_lite_reasoner.knowledge.engines import ENGINES
from owl_lite_reasoner.knowledge.entailment import Verdict, entailment, entails, inconsistency
from owl_lite_reasoner.knowledge.inference import infer, inverted_values
from owl_lite_reasoner.knowledge.properties import inverses
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.parts import whole
from owl_lite_reasoner.knowledge.questions.places import Place, place
from owl_lite_reasoner.knowledge.questions.verdicts import follow
from owl_lite_reasoner.locks import in_turns, turn
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.terms import TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY, Terms
from owl_lite_reasoner.model.vocabulary import OWL
from owl_lite_reasoner.results import Inferences, Taxonomy, Wanted
from owl_lite_reasoner.structural.comparison import Subsumption, compare

if TYPE_CHECKING:
    from owl_lite_reasoner.adapters.files.manchester.edits import Editor
    from owl_lite_reasoner.adapters.files.manchester.questions import Question
    from owl_lite_reasoner.adapters.owlready.world import WorldSource
    from owl_lite_reasoner.query.databases import MappedAnswerer
    from owl_lite_reasoner.query.querying import Answerer

_Result = TypeVar("_Result")
_Arguments = ParamSpec("_Arguments")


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


def _in_turn(
    method: Callable[Concatenate["Reasoner", _Arguments], _Result],
) -> Callable[Concatenate["Reasoner", _Arguments], _Result]:
    """Start the call's clock, and wait until no other thread is using the source."""

    @wraps(method)
    def call(self: "Reasoner", /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        budget = Budget(self._timeout, workers=self._workers)
        with turn(self._shared, budget):
            self._budget = budget
            return method(self, *arguments, **keywords)

    return call


class Reasoner:
    """Answers questions about a loaded ontology, paths, rdflib Graphs, a pyoxigraph Store, or owlready2's objects.

    Changes to a World are followed; any other source is read once, at the first question. Entities are
    given as IRIs, local names, labels or owlready2's objects; classes also in Manchester syntax or as its constructs.

    Each call may take `timeout` seconds before it raises TimeoutError. An incomplete set comes with an
    IncompleteWarning, or raises IncompleteError if `strict`; a yes-or-no question that cannot be settled always raises
    it. `engine` forces "saturation" or "tableau", for comparison. `workers` limits the threads.
    Calls from several threads take turns.

    With an R2RML `mapping` of a `database` (a URL or an open connection), it offers query, rewrite and is_consistent.
    """

    def __init__(
        self,
        source: Any,
        *,
        timeout: float | None = None,
        strict: bool = False,
        engine: str | None = None,
        mapping: str | os.PathLike[str] | None = None,
        database: Any = None,
        workers: int | None = None,
    ) -> None:
        if (mapping is None) != (database is None):
            raise TypeError("`mapping` and `database` go together")
        if engine not in (None, *ENGINES):
            raise ValueError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
        self._source = open_source(source)
        self._timeout, self._strict, self._engine = timeout, strict, engine
        self._mapping, self._database = mapping, database
        self._budget = Budget(workers=workers)  # of the running call
        self._workers = self._budget.workers
        # All the Reasoners on one loaded ontology add to its terms, and all those on one World use its connection.
        self._shared = source if isinstance(source, Ontology) else getattr(self._source, "world", self._source)
        self._version: object = None
        self._base: KnowledgeBase | None = None
        self._answerer: Answerer | None = None
        self._editor: Editor | None = None

    @_in_turn
    def classify(self) -> Classification:
        """The class hierarchy and the types of the individuals."""
        task = self._task()
        inferences, terms, source = self._infer(task, Wanted()), task.ontology.terms, self._source
        tell(inferences.omissions, inferences.warnings, self._strict, stacklevel=4)
        return Classification(
            inferences, lambda id_: source.export(terms[id_]), "" if inferences.consistent else conflict(task)
        )

    @_in_turn
    @paused_collector()
    def materialize(
        self, into: Any = None, *, property_values: bool = False, data_values: bool = False, closure: bool = False
    ) -> int:
        """Add inferred triples to an rdflib Graph or a pyoxigraph Store, by default the source; return how many were new.

        They are the direct ones, or with `closure` all types, values, equalities and links, of blank nodes too.
        """
        from owl_lite_reasoner.adapters.rdf.inferred import inferred_triples
        from owl_lite_reasoner.adapters.target import add_triples, open_target
        from owl_lite_reasoner.query.closure import Closure

        target, task = open_target(into, self._source), self._task()
        if closure:
            warnings = self._consistent(task, Wanted()).warnings
            triples, omissions = (entailed := Closure(task)).whole(), list(entailed.omissions)
        else:
            inferences = self._consistent(task, Wanted(True, property_values, data_values))
            triples = list(dict.fromkeys(inferred_triples(inferences)))
            omissions, warnings = inferences.omissions, inferences.warnings
        tell(omissions, warnings, self._strict, stacklevel=5)
        return add_triples(triples, task.ontology.terms, target, self._source)

    # Edits, in Manchester syntax. They change neither the source nor another Reasoner.

    @_in_turn
    def add(self, *axioms: str) -> None:
        """State axioms such as "a Type C", "a r b" or "A SubClassOf B", all or none. An unknown name is a new entity."""
        self._edit(lambda editor: editor.adding(axioms))

    @_in_turn
    def remove(self, *axioms: str) -> None:
        """Take back axioms that are stated. If one is not, it raises InputError and nothing changes."""
        self._edit(lambda editor: editor.removing(axioms))

    # Yes or no. An inconsistent ontology entails everything.

    @_in_turn
    def is_consistent(self) -> bool:
        if self._mapping is None:
            return not self._decide(inconsistency(self._task()))
        answerer = cast("MappedAnswerer", self._current_answerer(budget := self._start()))
        return not self._decide(answerer.inconsistency(budget))

    @_in_turn
    def is_satisfiable(self, class_: Any) -> bool:
        return not self._decide(self._follows("SubClassOf", (class_, "Class"), (OWL + "Nothing", "Class")))

    @_in_turn
    def is_subclass(self, sub: Any, sup: Any) -> bool:
        return self._decide(self._follows("SubClassOf", (sub, "Class"), (sup, "Class")))

    @_in_turn
    def is_equivalent(self, first: Any, second: Any) -> bool:
        verdict = self._follows("SubClassOf", (first, "Class"), (second, "Class"))
        return self._decide(verdict) and self._decide(self._follows("SubClassOf", (second, "Class"), (first, "Class")))

    @_in_turn
    def is_instance(self, individual: Any, class_: Any) -> bool:
        return self._decide(self._follows("ClassAssertion", (class_, "Class"), (individual, "NamedIndividual")))

    @_in_turn
    def entails(self, conclusion: Any) -> bool:
        """Whether an axiom such as "A SubClassOf r some B" follows, or all those of anything that `Reasoner` takes."""
        task = self._task()
        if _is_sentence(conclusion):
            terms = Terms()
            return self._decide(follow(task, terms, _question(task, conclusion, terms).axioms()))
        task = whole(task, Terms(), []).task
        return self._decide(entails(task, self._conclusion(task, conclusion)))

    @_in_turn
    def explain(self, conclusion: Any = None, *, max: int = 1) -> list[Explanation]:
        """Up to `max` minimal reasons for what `entails` takes, or else for the inconsistency; none if it is not so."""
        task = self._task()
        axioms = [contradiction(task.ontology)] if conclusion is None else self._conclusion(task, conclusion).axioms
        explanations = explain(Justifier(task), axioms, max)
        if not explanations:
            self._decide(entailment(task, axioms))
        return explanations

    # Sets of named entities, without the top and bottom ones. An inconsistent ontology raises.

    @_in_turn
    def superclasses(self, class_: Any, *, direct: bool = False) -> Answer:
        """Those strictly above the class; see also `equivalent_classes`."""
        task, found = self._place(class_, "Class")
        return self._answer(task, found.superclasses(direct), found)

    @_in_turn
    def subclasses(self, class_: Any, *, direct: bool = False) -> Answer:
        """Those strictly below the class. The unsatisfiable ones are below every other."""
        task, found = self._place(class_, "Class")
        return self._answer(task, found.subclasses(direct), found)

    @_in_turn
    def equivalent_classes(self, class_: Any) -> Answer:
        task, found = self._place(class_, "Class")
        return self._answer(task, found.equivalents(), found)

    @_in_turn
    def disjoint_classes(self, class_: Any, *, direct: bool = False) -> Answer:
        """Those that can share no instance with the class. The `direct` ones are the most general."""
        task, found = self._place(class_, "Class", Expression.complement)
        return self._answer(task, found.included(direct), found)

    @_in_turn
    def domains(self, property_: Any, *, direct: bool = False) -> Answer:
        """The classes that include all that has a value for the property. The `direct` ones are the most specific."""
        task, found = self._place(property_, "Property", Expression.subjects)
        return self._answer(task, found.including(direct), found)

    @_in_turn
    def ranges(self, property_: Any, *, direct: bool = False) -> Answer:
        """The classes that include all the values of an object property. The `direct` ones are the most specific."""
        task, found = self._place(property_, "Property", Expression.objects)
        return self._answer(task, found.including(direct), found)

    @_in_turn
    def superproperties(self, property_: Any, *, direct: bool = False) -> Answer:
        task, term = self._entity(property_, "Property")
        inferences = self._consistent(task, Wanted(properties=True))
        return self._answer(task, _hierarchy(inferences, term).relatives(term, Taxonomy.above, direct), inferences)

    @_in_turn
    def subproperties(self, property_: Any, *, direct: bool = False) -> Answer:
        task, term = self._entity(property_, "Property")
        inferences = self._consistent(task, Wanted(properties=True))
        return self._answer(task, _hierarchy(inferences, term).relatives(term, Taxonomy.below, direct), inferences)

    @_in_turn
    def equivalent_properties(self, property_: Any) -> Answer:
        task, term = self._entity(property_, "Property")
        inferences = self._consistent(task, Wanted(properties=True))
        return self._answer(task, _hierarchy(inferences, term).relatives(term, None, True), inferences)

    @_in_turn
    def inverse_properties(self, property_: Any) -> Answer:
        """The object properties that are equivalent to its inverse. A symmetric one is its own."""
        task = self._task()
        term, is_inverse = self._property(task, property_)
        if task.ontology.terms[term][0] == "DataProperty":
            raise TypeError(f"only an object property has an inverse, not {property_!r}")
        inferences = self._consistent(task, Wanted(properties=is_inverse))
        if is_inverse:
            hierarchy = _hierarchy(inferences, term)
            return self._answer(task, hierarchy.named([hierarchy.node[term]]), inferences)
        found, omissions = inverses(task, term)
        inferences.omissions = list(dict.fromkeys([*inferences.omissions, *omissions]))
        return self._answer(task, found, inferences)

    @_in_turn
    def instances(self, class_: Any, *, direct: bool = False) -> Answer:
        task, found = self._place(class_, "Class")
        return self._answer(task, found.instances(direct), found)

    @_in_turn
    def types(self, individual: Any, *, direct: bool = False) -> Answer:
        task, term = self._entity(individual, "NamedIndividual")
        inferences = self._consistent(task, Wanted())
        classes, nodes = inferences.classes, inferences.types[term]
        return self._answer(task, classes.named(nodes if direct else classes.ancestors(nodes)), inferences)

    @_in_turn
    def same_individuals(self, individual: Any) -> Answer:
        task, term = self._entity(individual, "NamedIndividual")
        inferences = self._consistent(task, Wanted())
        others = (other for group in inferences.same if term in group for other in group if other != term)
        return self._answer(task, others, inferences)

    @_in_turn
    def different_individuals(self, individual: Any) -> Answer:
        """Those that cannot be the same as it. Different names alone do not make them differ."""
        task, found = self._place(individual, "NamedIndividual", Expression.others)
        return self._answer(task, found.instances(False), found)

    @_in_turn
    def values(self, individual: Any, property_: Any) -> Answer:
        """The named individuals or the literals that the property relates the individual to."""
        task, subject = self._entity(individual, "NamedIndividual")
        term, is_inverse = self._property(task, property_)
        if term == TOP_OBJECT_PROPERTY:
            return self.instances(OWL + "Thing")
        if term == TOP_DATA_PROPERTY:
            raise ValueError("owl:topDataProperty has every literal as a value")
        is_data = task.ontology.terms[term][0] == "DataProperty"
        inferences = self._consistent(task, Wanted(False, not is_data, is_data))
        rows = inverted_values(task) if is_inverse else inferences.data_values or inferences.object_values or []
        start, end = (bisect_left(rows, (subject, each, 0)) for each in (term, term + 1))
        return self._answer(task, (value for _, _, value in rows[start:end]), inferences)

    # Queries, in SPARQL or as in `q(x) :- Faculty(x), teaches(x, y)`.

    @_in_turn
    def query(self, query: str, *, regime: str = "certain") -> Rows | bool:
        """The certain answers, as rows that stream; or, for an ASK or an empty head, whether there are any.

        CONSTRUCT and DESCRIBE give triples. With `regime="w3c"`, no variable matches an unnamed individual.
        """
        if regime not in ("certain", "w3c"):
            raise ValueError(f'`regime` must be "certain" or "w3c", not {regime!r}')
        budget = self._start()
        solutions = self._current_answerer(budget).answer(query, budget, exported=True, regime=regime)
        if solutions.query.is_ask:
            holds = any(True for _ in solutions.rows)
            return self._decide(Verdict(holds, [] if holds else solutions.omissions, solutions.warnings))
        tell(solutions.omissions, solutions.warnings, self._strict, stacklevel=4)
        return Rows(
            solutions.variables,
            in_turns(solutions.rows, self._shared, budget),
            solutions.omissions,
            solutions.engines,
        )

    @_in_turn
    def rewrite(self, query: str, to: str = "ucq", *, dialect: str | None = None) -> str:
        """The query with the ontology folded in: as "ucq" (one conjunctive query a line), "sql" or "sparql"."""
        if to not in ("ucq", "sql", "sparql"):
            raise ValueError(f'`to` must be "ucq", "sql" or "sparql", not {to!r}')
        budget = self._start()
        text, omissions = self._current_answerer(budget).rewrite(query, to, budget, dialect)
        tell(omissions, [], self._strict, stacklevel=4)
        return text

    def _start(self) -> Budget:
        if (version := self._source.version()) != self._version:
            self._version, self._base, self._answerer = version, None, None
        return self._budget

    def _whole(self, budget: Budget) -> KnowledgeBase:
        if self._base is None and hasattr(self._source, "world"):
            from owl_lite_reasoner.adapters.owlready.followed import follower

            source, make = cast("WorldSource", self._source), partial(KnowledgeBase, engine=self._engine)
            self._base = follower(source, make, budget, shares=self._engine is None)
        self._base = self._base or KnowledgeBase(self._source.read(budget), self._engine)
        return self._base

    def _edit(self, read: Callable[["Editor"], Edit]) -> None:
        from owl_lite_reasoner.adapters.files.manchester.edits import Editor

        if hasattr(self._source, "world"):
            raise TypeError("edit the World itself, and the Reasoner will follow")
        base = self._task().base
        if self._editor is None:
            base.ontology = copy(base.ontology)  # another Reasoner may have it too
            self._editor = Editor(base.ontology)
        edit, self._answerer = read(self._editor), None
        base.edit(edit)

    def _task(self) -> Task:
        if self._mapping is not None:
            raise TypeError(
                "only query, rewrite and is_consistent see a database; ask the rest of a Reasoner without one"
            )
        budget = self._start()
        return Task(self._whole(budget), budget)

    def _current_answerer(self, budget: Budget) -> "Answerer":
        from owl_lite_reasoner.query.querying import Answerer

        if self._answerer is None and self._mapping is not None:
            from owl_lite_reasoner.query.databases import MappedAnswerer

            self._answerer = MappedAnswerer(self._whole(budget).ontology, self._mapping, self._database, budget)
        self._answerer = self._answerer or Answerer(self._source, self._whole, budget, self._engine)
        return self._answerer

    def _term(self, task: Task, value: Any, kind: str, terms: Terms) -> int:
        """In a table of the question's own."""
        ontology = task.ontology
        if not isinstance(value, str):
            term = self._source.term(terms, value, kind)
            if terms[term][0] not in ENTITIES:
                return term
            kind, value = terms[term]
        elif not (
            re.fullmatch(r"(?!owl:)[A-Za-z][\w+.-]*:[^\s<>]+", value) or (kind, str(value)) in ontology.terms.ids
        ):
            return _question(task, value, terms).term(kind)
        return terms.intern(ontology.terms[ontology.entity(kind, str(value))])

    def _entity(self, value: Any, kind: str) -> tuple[Task, int]:
        task, terms = self._task(), Terms()
        term = terms[self._term(task, value, kind, terms)]
        if term[0] not in ENTITIES:
            raise TypeError(f"only named properties are in the hierarchy, not {value!r}")
        return task, task.ontology.terms.ids[term]

    def _property(self, task: Task, value: Any) -> tuple[int, bool]:
        """The named property, and whether its inverse is meant."""
        terms = Terms()
        term = terms[self._term(task, value, "Property", terms)]
        is_inverse = term[0] == "ObjectInverseOf"
        return task.ontology.entity(*(terms[term[1]] if is_inverse else term)), is_inverse

    def _place(
        self, value: Any, kind: str, as_class: Callable[[Expression], Expression] = lambda class_: class_
    ) -> tuple[Task, Place]:
        task, terms = self._task(), Terms()
        expression = as_class(Expression(terms, self._term(task, value, kind, terms)))
        self._consistent(task, Wanted())
        return task, place(task, expression)

    def _follows(self, kind: str, *operands: tuple[Any, str]) -> Verdict:
        task, terms = self._task(), Terms()
        return follow(task, terms, [terms.add(kind, *(self._term(task, *each, terms) for each in operands))])

    def _conclusion(self, task: Task, conclusion: Any) -> Ontology:
        if _is_sentence(conclusion):
            return task.ontology.with_axioms(_question(task, conclusion, task.ontology.terms).axioms())
        return open_source(conclusion).read(task.budget, task.ontology.terms)

    def _infer(self, task: Task, wanted: Wanted) -> Inferences:
        inferences = infer(task, wanted)
        if inferences.timed_out:
            task.budget.poll()
        return inferences

    def _consistent(self, task: Task, wanted: Wanted) -> Inferences:
        inferences = self._infer(task, wanted)
        if not inferences.consistent:
            raise InconsistentOntologyError(conflict(task))
        return inferences

    def _decide(self, verdict: Verdict) -> bool:
        tell(verdict.omissions, verdict.warnings, strict=True, stacklevel=5)
        return verdict.holds

    def _answer(self, task: Task, terms: Iterable[int], origin: Inferences | Place) -> Answer:
        tell(origin.omissions, origin.warnings, self._strict, stacklevel=5)
        exports = _exports(task, self._source, self._source.version())
        return Answer.of(map(exports.__getitem__, terms), origin.omissions)


class _Exports(dict[int, Any]):
    """The caller's object for each term that an answer has had."""

    def __init__(self, terms: Terms, source: Source) -> None:
        self._terms, self._source = terms, source

    def __missing__(self, term: int) -> Any:
        self[term] = self._source.export(self._terms[term])
        return self[term]


@stage
def _exports(task: Task, source: Source, version: object) -> _Exports:
    return _Exports(task.ontology.terms, source)


def _question(task: Task, text: str, terms: Terms) -> "Question":
    from owl_lite_reasoner.adapters.files.manchester.questions import Question

    return Question(task.ontology, text, terms=terms)


def _is_sentence(conclusion: Any) -> bool:
    return isinstance(conclusion, str) and " " in conclusion and not os.path.exists(conclusion)


def _hierarchy(inferences: Inferences, property_: int) -> Taxonomy:
    return next(
        each for each in (inferences.object_properties, inferences.data_properties) if each and property_ in each.node
    )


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
