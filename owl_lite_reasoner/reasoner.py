"""The Python interface: `load` and `Reasoner`."""

import os
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar, cast

from owl_lite_reasoner.adapters.source import open_source
from owl_lite_reasoner.answers import Answer, Classification, Rows, tell
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.explanations import Explanation, conflict, contradiction, explain
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.errors import InconsistentOntologyError, InputError
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.knowledge.engines import ENGINES
from owl_lite_reasoner.knowledge.entailment import Verdict, entailment, entails, inconsistency
from owl_lite_reasoner.knowledge.inference import infer, known, placing
from owl_lite_reasoner.locks import in_turns, turn
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.terms import TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY, Terms
from owl_lite_reasoner.model.vocabulary import OWL
from owl_lite_reasoner.results import Inferences, Taxonomy, Wanted
from owl_lite_reasoner.structural.comparison import Subsumption, compare

if TYPE_CHECKING:
    from owl_lite_reasoner.adapters.files.manchester.edits import Editor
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
    """Answers questions about a loaded ontology, paths, an rdflib Graph, or an owlready2 World, Ontology or list.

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
        inferences, terms, source = self._infer(task, Wanted(), 5), task.ontology.terms, self._source
        return Classification(
            inferences, lambda id_: source.export(terms[id_]), "" if inferences.consistent else conflict(task)
        )

    @_in_turn
    def materialize(self, into: Any = None, *, property_values: bool = False, data_values: bool = False) -> int:
        """Add the inferred triples to an rdflib Graph, by default the source, and return how many were new."""
        from owl_lite_reasoner.adapters.graph import add_inferences

        graph: Any = getattr(self._source, "graph", None)
        if into is None and graph is None:
            raise TypeError(
                "the source is not an rdflib Graph, so `into` must be one; for owlready2, use sync_reasoner"
            )
        inferences = self._consistent(self._task(), Wanted(True, property_values, data_values))
        return add_inferences(inferences, graph if into is None else into, graph)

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
        return not self._includes(self._task(), class_, OWL + "Nothing")

    @_in_turn
    def is_subclass(self, sub: Any, sup: Any) -> bool:
        return self._includes(self._task(), sub, sup)

    @_in_turn
    def is_equivalent(self, first: Any, second: Any) -> bool:
        task = self._task()
        return self._includes(task, first, second) and self._includes(task, second, first)

    @_in_turn
    def is_instance(self, individual: Any, class_: Any) -> bool:
        task = self._task()
        terms = self._term(task, class_, "Class"), self._term(task, individual, "NamedIndividual")
        found = known(task)
        if found and terms[0] in found.classes.node and terms[1] in found.types:
            return found.classes.node[terms[0]] in found.classes.ancestors(found.types[terms[1]])
        return self._decide(entailment(task, [task.ontology.terms.add("ClassAssertion", *terms)]))

    @_in_turn
    def entails(self, conclusion: Any) -> bool:
        """Whether an axiom such as "A SubClassOf r some B" follows, or all those of anything that `Reasoner` takes."""
        task = self._task()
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
        return self._relatives(class_, "Class", Taxonomy.above, direct)

    @_in_turn
    def subclasses(self, class_: Any, *, direct: bool = False) -> Answer:
        """Those strictly below the class. The unsatisfiable ones are below every other."""
        return self._relatives(class_, "Class", Taxonomy.below, direct)

    @_in_turn
    def equivalent_classes(self, class_: Any) -> Answer:
        return self._relatives(class_, "Class", None, True)

    @_in_turn
    def superproperties(self, property_: Any, *, direct: bool = False) -> Answer:
        return self._relatives(property_, "Property", Taxonomy.above, direct)

    @_in_turn
    def subproperties(self, property_: Any, *, direct: bool = False) -> Answer:
        return self._relatives(property_, "Property", Taxonomy.below, direct)

    @_in_turn
    def equivalent_properties(self, property_: Any) -> Answer:
        return self._relatives(property_, "Property", None, True)

    @_in_turn
    def instances(self, class_: Any, *, direct: bool = False) -> Answer:
        task = self._task()
        term = self._term(task, class_, "Class")
        inferences = self._consistent(task, placing(task, term))
        return self._answer(inferences, inferences.instances(term, direct))

    @_in_turn
    def types(self, individual: Any, *, direct: bool = False) -> Answer:
        task = self._task()
        term = self._term(task, individual, "NamedIndividual")
        inferences = self._consistent(task, Wanted())
        classes, nodes = inferences.classes, inferences.types[term]
        return self._answer(inferences, classes.named(nodes if direct else classes.ancestors(nodes)))

    @_in_turn
    def same_individuals(self, individual: Any) -> Answer:
        task = self._task()
        term = self._term(task, individual, "NamedIndividual")
        inferences = self._consistent(task, Wanted())
        return self._answer(inferences, (b for group in inferences.same if term in group for b in group if b != term))

    @_in_turn
    def values(self, individual: Any, property_: Any) -> Answer:
        """The named individuals or the literals that the property relates the individual to."""
        task = self._task()
        subject, term = self._term(task, individual, "NamedIndividual"), self._term(task, property_, "Property")
        kind, named = task.ontology.terms[term]
        if TOP_OBJECT_PROPERTY in (term, named):
            return self.instances(OWL + "Thing")
        if term == TOP_DATA_PROPERTY:
            raise ValueError("owl:topDataProperty has every literal as a value")
        inferences = self._consistent(task, Wanted(False, kind != "DataProperty", kind == "DataProperty"))
        assertions = inferences.data_values or inferences.object_values or []
        if kind == "ObjectInverseOf":
            return self._answer(inferences, (a for a, p, b in assertions if (p, b) == (named, subject)))
        start = bisect_left(assertions, (subject, term, 0))
        return self._answer(
            inferences, (b for _, _, b in assertions[start : bisect_left(assertions, (subject, term + 1, 0))])
        )

    # Queries, in SPARQL or as in `q(x) :- Faculty(x), teaches(x, y)`.

    @_in_turn
    def query(self, query: str) -> Rows | bool:
        """The certain answers, as rows that stream; or, for an ASK or an empty head, whether there are any."""
        budget = self._start()
        solutions = self._current_answerer(budget).answer(query, budget, exported=True)
        if solutions.query.is_ask:
            holds = any(True for _ in solutions.rows)
            return self._decide(Verdict(holds, [] if holds else solutions.omissions, solutions.warnings))
        tell(solutions.omissions, solutions.warnings, self._strict, stacklevel=4)
        return Rows(
            [variable[1] for variable in solutions.query.selected],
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

    def _term(self, task: Task, value: Any, kind: str) -> int:
        if isinstance(value, str):
            from owl_lite_reasoner.adapters.files.manchester.questions import Question

            is_iri = (
                re.fullmatch(r"(?!owl:)[A-Za-z][\w+.-]*:[^\s<>]+", value)
                or (kind, str(value)) in task.ontology.terms.ids
            )
            return task.ontology.entity(kind, str(value)) if is_iri else Question(task.ontology, value).term(kind)
        term = self._source.term(task.ontology.terms, value, kind)
        found, name = task.ontology.terms[term][:2]
        return task.ontology.entity(found, name) if found in ENTITIES else term

    def _conclusion(self, task: Task, conclusion: Any) -> Ontology:
        from owl_lite_reasoner.adapters.files.manchester.questions import Question

        if isinstance(conclusion, str) and " " in conclusion and not os.path.exists(conclusion):
            return task.ontology.with_axioms(Question(task.ontology, conclusion).axioms())
        return open_source(conclusion).read(task.budget, task.ontology.terms)

    def _infer(self, task: Task, wanted: Wanted, stacklevel: int) -> Inferences:
        inferences = infer(task, wanted)
        if inferences.timed_out:
            task.budget.poll()
        tell(inferences.omissions, inferences.warnings, self._strict, stacklevel)
        return inferences

    def _consistent(self, task: Task, wanted: Wanted, stacklevel: int = 6) -> Inferences:
        inferences = self._infer(task, wanted, stacklevel)
        if not inferences.consistent:
            raise InconsistentOntologyError(conflict(task))
        return inferences

    def _decide(self, verdict: Verdict) -> bool:
        tell(verdict.omissions, verdict.warnings, strict=True, stacklevel=5)
        return verdict.holds

    def _includes(self, task: Task, sub: Any, sup: Any) -> bool:
        terms = [self._term(task, each, "Class") for each in (sub, sup)]
        found = known(task)
        if found and all(term in found.classes.node for term in terms):
            below, above = (found.classes.node[term] for term in terms)
            return above in found.classes.ancestors([below])
        by_shape = (
            None
            if self._engine or task.ontology.omissions
            else compare(task.ontology.terms, terms[1], terms[0], task.ontology.axioms)
        )
        if by_shape is not None:
            return by_shape.holds
        return self._decide(entailment(task, [task.ontology.terms.add("SubClassOf", *terms)]))

    def _relatives(
        self, value: Any, kind: str, step: Callable[[Taxonomy, int], Iterable[int]] | None, direct: bool
    ) -> Answer:
        task = self._task()
        term = self._term(task, value, kind)
        inferences = self._consistent(task, placing(task, term) if kind == "Class" else Wanted(properties=True), 7)
        taxonomies = inferences.classes, inferences.object_properties, inferences.data_properties
        taxonomy = next((each for each in taxonomies if each and term in each.node), None)
        if taxonomy is None:
            raise TypeError(f"only named properties are in the hierarchy, not {value!r}")
        return self._answer(inferences, taxonomy.relatives(term, step, direct))

    def _answer(self, inferences: Inferences, terms: Iterable[int]) -> Answer:
        return Answer.of((self._source.export(inferences.ontology.terms[term]) for term in terms), inferences.omissions)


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
