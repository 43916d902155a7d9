"""The Python interface: `Reasoner`."""

import os
from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar, cast
from warnings import warn

from owl_lite_reasoner.adapters.source import open_source
from owl_lite_reasoner.answers import Answer, Classification, Rows, tell
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.diagnosis.explanations import Explanation, conflict, contradiction, explain
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.errors import IncompleteWarning, InconsistentOntologyError
from owl_lite_reasoner.interface.arguments import Arguments, is_sentence
from owl_lite_reasoner.interface.state import State
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.engines import ENGINES
from owl_lite_reasoner.knowledge.entailment import Verdict, entailment, entails, inconsistency
from owl_lite_reasoner.knowledge.inference import infer, inverted_values
from owl_lite_reasoner.knowledge.properties import inverses
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.parts import whole
from owl_lite_reasoner.knowledge.questions.places import Place
from owl_lite_reasoner.knowledge.questions.snapshot import current_place
from owl_lite_reasoner.knowledge.questions.verdicts import follow
from owl_lite_reasoner.locks import in_turns, turn
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY, Terms
from owl_lite_reasoner.model.vocabulary import OWL
from owl_lite_reasoner.results import Inferences, Taxonomy, Wanted

if TYPE_CHECKING:
    from owl_lite_reasoner.diagnosis.repair.ranking import Repair
    from owl_lite_reasoner.diagnosis.why_not.analysis import WhyNot
    from owl_lite_reasoner.query.databases import MappedAnswerer

_Result = TypeVar("_Result")
_Arguments = ParamSpec("_Arguments")


def _in_turn(
    method: Callable[Concatenate["Reasoner", _Arguments], _Result],
) -> Callable[Concatenate["Reasoner", _Arguments], _Result]:
    """Start the call's clock, and wait until no other thread is using the source."""

    @wraps(method)
    def call(self: "Reasoner", /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        budget = Budget(self._timeout, workers=self._workers)
        with turn(self._shared, budget):
            self._state.budget = budget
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
        self._state = State(self._source, engine, mapping, database)
        self._timeout, self._strict, self._workers = timeout, strict, Budget(workers=workers).workers
        # All the Reasoners on one loaded ontology add to its terms, and all those on one World use its connection.
        self._shared = source if isinstance(source, Ontology) else getattr(self._source, "world", self._source)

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
        return add_triples(triples, task.ontology.terms, target, self._source, task.budget)

    @_in_turn
    def save(
        self,
        path: str | os.PathLike[str],
        *,
        to: str | None = None,
        infer: bool = True,
        materialize: Any = (),
        relax: bool = False,
        reduce: bool = False,
        closure: bool = False,
        property_values: bool = False,
        data_values: bool = False,
        inferred_only: bool = False,
        annotate_inferred: bool = False,
        exclude_imported: bool = False,
        require_coherent: bool = False,
    ) -> None:
        """Write the source with its inferences, as `classify -o` does; or with `infer=False`, as `convert` does.

        `materialize` is an object property, a list of them, or "all".
        """
        from owl_lite_reasoner.adapters.files.writers import syntax_of, write
        from owl_lite_reasoner.release.saving import Steps, prepared

        syntax, task = syntax_of(Path(path), to), self._task()
        given = list(materialize) if isinstance(materialize, list | tuple | set) else [materialize]
        properties = [self._arguments(task).entity(each, "ObjectProperty") for each in given if each != "all"]
        properties = task.ontology.signature["ObjectProperty"] if "all" in given else properties
        flags = closure, inferred_only, annotate_inferred, exclude_imported, require_coherent
        if not infer and (given or property_values or data_values or any(flags)):
            raise TypeError("with `infer=False`, only `to`, `relax` and `reduce` apply")
        inferences = self._consistent(task, Wanted(True, property_values, data_values)) if infer else None
        document, omissions = prepared(task, inferences, Steps(properties, relax, reduce, *flags), self._source)
        omissions = list(dict.fromkeys([*(inferences.omissions if inferences else ()), *omissions]))
        tell(omissions, (inferences or task.ontology).warnings, self._strict, stacklevel=4)
        write(document, Path(path), syntax)

    # Edits, in Manchester syntax. They change neither the source nor another Reasoner.

    @_in_turn
    def add(self, *axioms: str) -> None:
        """State axioms such as "a Type C", "a r b" or "A SubClassOf B", all or none. An unknown name is a new entity."""
        self._state.edit(lambda editor: editor.adding(axioms))

    @_in_turn
    def remove(self, *axioms: str) -> None:
        """Take back axioms that are stated. If one is not, it raises InputError and nothing changes."""
        self._state.edit(lambda editor: editor.removing(axioms))

    # Yes or no. An inconsistent ontology entails everything.

    @_in_turn
    def is_consistent(self) -> bool:
        if self._state.mapping is None:
            return not self._decide(inconsistency(self._task()))
        answerer = cast("MappedAnswerer", self._state.answerer())
        return not self._decide(answerer.inconsistency(self._state.budget))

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
        if is_sentence(conclusion):
            given = self._arguments(task)
            return self._decide(follow(task, given.terms, given.axioms(conclusion)))
        task = whole(task, Terms(), []).task
        return self._decide(entails(task, self._arguments(task).conclusion(conclusion)))

    @_in_turn
    def explain(self, conclusion: Any = None, *, max: int = 1) -> list[Explanation]:
        """Up to `max` minimal reasons for what `entails` takes, or else for the inconsistency; none if it is not so."""
        task = self._task()
        axioms = (
            [contradiction(task.ontology)]
            if conclusion is None
            else self._arguments(task).conclusion(conclusion).axioms
        )
        explanations = explain(Justifier(task), axioms, max)
        if not explanations:
            self._decide(entailment(task, axioms))
        return explanations

    @_in_turn
    def why_not(self, conclusion: Any) -> "WhyNot | None":
        """A counterexample to what `entails` takes, the parts that fail, and axioms to add; None if it does follow.

        Once it is known not to follow, a time-out gives what was found by then, as an incomplete result.
        """
        from owl_lite_reasoner.diagnosis.why_not.analysis import why_not

        task = self._task()
        if is_sentence(conclusion):
            given = self._arguments(task)
            terms, axioms = given.terms, given.axioms(conclusion)
            verdict = follow(task, terms, axioms)
        else:
            scratch = whole(task, Terms(), []).task
            asked = self._arguments(scratch).conclusion(conclusion)
            terms, axioms, verdict = asked.terms, asked.axioms, entails(scratch, asked)
        if self._decide(verdict):
            return None
        found = why_not(task, terms, axioms)
        if found.timed_out and self._strict:
            raise TimeoutError("it does not follow, but there was no time to say why")
        if found.timed_out:
            warn("out of time; there may be more to say on why it does not follow", IncompleteWarning, stacklevel=3)
        return found

    @_in_turn
    def repairs(self, conclusion: Any = None, max: int = 3) -> list["Repair"]:
        """The best ways to end an entailment, or else to make every class satisfiable; none if there is no need.

        A time-out gives those that were found by then, as an incomplete result.
        """
        from owl_lite_reasoner.adapters.files.loading import imported_axioms
        from owl_lite_reasoner.diagnosis.repair.ranking import repairs

        if not (isinstance(max, int) and max > 0):
            raise ValueError(f"`max` must be a positive whole number, not {max!r}")
        task = self._task()
        axioms = None if conclusion is None else self._arguments(task).conclusion(conclusion).axioms
        found = repairs(task, axioms, max, imported_axioms(task.ontology, task.budget))
        if found.timed_out and (self._strict or not found.best):
            raise TimeoutError(task.budget.overdue())
        if found.timed_out:
            warn(f"there may be better repairs: {task.budget.overdue()}", IncompleteWarning, stacklevel=3)
        tell(found.omissions, [], self._strict, stacklevel=4)
        return found.best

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
        term, is_inverse = self._arguments(task).property(property_)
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
        term, is_inverse = self._arguments(task).property(property_)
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
        budget = self._state.budget
        solutions = self._state.answerer().answer(query, budget, exported=True, regime=regime)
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
        budget = self._state.budget
        text, omissions = self._state.answerer().rewrite(query, to, budget, dialect)
        tell(omissions, [], self._strict, stacklevel=4)
        return text

    def _task(self) -> Task:
        return self._state.task()

    def _arguments(self, task: Task) -> Arguments:
        return Arguments(task, self._source)

    def _entity(self, value: Any, kind: str) -> tuple[Task, int]:
        task = self._task()
        return task, self._arguments(task).entity(value, kind)

    def _place(
        self, value: Any, kind: str, as_class: Callable[[Expression], Expression] = lambda class_: class_
    ) -> tuple[Task, Place]:
        given = self._arguments(task := self._task())
        expression = as_class(Expression(given.terms, given.term(value, kind)))
        self._consistent(task, Wanted())
        return task, current_place(task, expression)

    def _follows(self, kind: str, *operands: tuple[Any, str]) -> Verdict:
        given = self._arguments(task := self._task())
        return follow(task, given.terms, [given.terms.add(kind, *(given.term(*each) for each in operands))])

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
        return Answer.of(self._state.exported(task, terms), origin.omissions)


def _hierarchy(inferences: Inferences, property_: int) -> Taxonomy:
    return next(
        each for each in (inferences.object_properties, inferences.data_properties) if each and property_ in each.node
    )
