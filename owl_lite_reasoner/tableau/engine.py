"""Consistency, classification and realisation by tableau tests.

A model shows which subsumers are possible, and those in it that depend on no guess are known. Further models are
asked to lack the possible ones, until none is left in doubt.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import partial

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.findings import Findings, Graph
from owl_lite_reasoner.normal.forms import NormalForms, rows
from owl_lite_reasoner.normal.grounding import Grounding
from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau import reading
from owl_lite_reasoner.tableau.counting import Counting
from owl_lite_reasoner.tableau.realisation import Realisation
from owl_lite_reasoner.tableau.search import Search
from owl_lite_reasoner.tableau.tbox import TBox

_ORACLE_DEPTH = 2
_FIRST_NODE = 1 << 32  # of the graphs that it gives, which keeps them apart from those of saturation


class TableauEngine:
    def __init__(
        self, forms: NormalForms, known: Callable[[int], Iterable[int]], grounding: Grounding | None, budget: Budget
    ) -> None:
        self._forms, self._grounding, self._budget = forms, grounding, budget
        self._tbox = TBox(forms, known)
        self._counting = self._new_counting(_ORACLE_DEPTH)
        self._model: Search | None = None
        self.population: list[int] = []  # the nominals in the kept model

    def build_model(self, nominals: Collection[int]) -> bool:
        """For these individuals and all that can affect them. Return whether there is one."""
        self._budget.report("building a model")
        population, types, edges = self._surroundings(nominals)
        grounder = self._grounding() if self._grounding else None
        search = Search(self._tbox, self._counting, self._budget.poll, grounder)
        is_consistent = search.populate(
            population, Ints(types), Ints(edges), partial(self._budget.report, "building a model")
        )
        self._model, self.population = search, population
        return is_consistent

    def classify(self, findings: Findings, classes: list[int]) -> None:
        """Settle the rows of some classes. On a time-out, they hold what is known."""
        if not self._forms.class_nominals:
            search = self._without_individuals(self._counting)
        else:  # a class can reach the individuals, so their model is part of its own
            if self._model is None:
                self.build_model(self._forms.nominal_atoms)
            assert self._model is not None
            search = self._model
        # General classes go first, so that the others inherit what was found for them.
        for done, row in enumerate(sorted(classes, key=lambda row: row and 1 + findings.subsumers.length(row))):
            self._budget.report("testing classes", done, len(classes))
            if not self._settle(findings, search, row):
                findings.subsumers.append(row, 1)
                if row == 0:
                    findings.consistent = False
                    return
            findings.unsettled.discard(row)

    def realise(self, findings: Findings, individuals: list[int]) -> None:
        """Settle the rows of some individuals in the model. On a time-out, they hold what is known."""
        assert self._model is not None
        by_nominal = {findings.roots[row]: row for row in individuals}
        try:
            Realisation(self._model, findings, by_nominal, self._budget).run()
        finally:
            for row in individuals if len(by_nominal) < len(individuals) else ():  # those stated to be the same
                findings.copy_row(by_nominal[findings.roots[row]], row)
        findings.unsettled.difference_update(individuals)

    def is_linked(self, subject: int, role: int, object_: int) -> bool:
        """For a simple role and two nominals of the kept model."""
        assert self._model is not None
        return self._model.is_linked(subject, role, object_)

    def efforts(self) -> Counter[int]:
        """How often each axiom has made the search choose or count."""
        efforts: Counter[int] = Counter()
        for atom, axiom in self._forms.sources.items():
            if effort := self._tbox.efforts.get(atom) + 1:
                efforts[axiom] += effort
        return efforts

    def suspects(self) -> list[int]:
        return reading.clashing_nominals(self._model) if self._model else []

    def entailed(self) -> Graph:
        return reading.certain_part(self._model, self.population, _FIRST_NODE) if self._model else Graph()

    def has_guessed_links(self) -> bool:
        return self._model is not None and reading.has_guessed_links(self._model)

    def modelled(self) -> Graph:
        return reading.whole_model(self._model, self.population, _FIRST_NODE) if self._model else Graph()

    def _settle(self, findings: Findings, search: Search, row: int) -> bool:
        """Complete the row of a class, and return whether it has a model."""
        assumed = [findings.roots[row]]
        if not search.satisfy(assumed):
            return False
        atoms = search.atoms()
        doubts = self._record(findings, row, atoms, atoms)
        while doubts:
            search.satisfy(assumed, (), doubts)
            doubts = self._record(findings, row, search.atoms(), doubts)
        return True

    def _record(self, findings: Findings, row: int, atoms: dict[int, bool], possible: Iterable[int]) -> list[int]:
        """Add to a row what a model proves, and return the atoms that are still in doubt."""
        numbers, subsumers = findings.rows_by_atom, findings.subsumers
        known = set(subsumers.items(row))
        proved = {numbers[atom] for atom, is_entailed in atoms.items() if is_entailed and atom in numbers}
        new = proved.union(*(subsumers.items(each) for each in proved | known)) - known
        for subsumer in new:
            subsumers.append(row, subsumer)
        known |= new
        return [atom for atom in possible if atom in atoms and atom in numbers and numbers[atom] not in known]

    def _surroundings(self, nominals: Collection[int]) -> tuple[list[int], Iterable[int], Iterable[int]]:
        """The individuals that can affect those given, with their types and edges."""
        forms = self._forms
        everyone = forms.nominal_atoms
        if forms.is_entangled or len(nominals) >= len(everyone):
            return everyone, forms.types, forms.edges
        linked: defaultdict[int, list[int]] = defaultdict(list)
        for _, a, b in rows(forms.edges, 3):
            linked[a].append(b)
            linked[b].append(a)
        near = reachable(nominals, linked.__getitem__)
        types = [each for row in rows(forms.types, 2) if row[0] in near for each in row]
        edges = [each for row in rows(forms.edges, 3) if row[1] in near for each in row]
        return sorted(near), types, edges

    def _without_individuals(self, counting: Counting) -> Search:
        search = Search(self._tbox, counting, self._budget.poll)
        search.populate([], Ints(), Ints(), lambda done, total: None)
        return search

    def _new_counting(self, depth: int) -> Counting:
        """Counting asks about single successors, which may need counting in turn, down to a fixed depth."""
        searches: list[Search] = []

        def is_satisfiable(atoms: frozenset[int], avoided: frozenset[int]) -> bool:
            if depth and not searches:
                searches.append(self._without_individuals(self._new_counting(depth - 1)))
            return not depth or searches[0].satisfy(atoms, avoided)

        return Counting(self._forms, is_satisfiable, self._budget.poll)
