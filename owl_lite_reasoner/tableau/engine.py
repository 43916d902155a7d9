"""Classification and realisation by tableau tests.

A model shows which subsumers are possible, and those in it that depend on no guess are known. Further models are
asked to lack the possible ones, until none is left in doubt.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.findings import Findings, Graph
from owl_lite_reasoner.normal.forms import TOP, NormalForms, rows
from owl_lite_reasoner.tableau.counting import Counting
from owl_lite_reasoner.tableau.search import PROBE, Search
from owl_lite_reasoner.tableau.tbox import TBox

_ORACLE_DEPTH = 2


class TableauEngine:
    def __init__(self, forms: NormalForms, known: Callable[[int], Iterable[int]], budget: Budget) -> None:
        self._forms, self._budget = forms, budget
        self._tbox = TBox(forms, known)
        self._counting = self._new_counting(_ORACLE_DEPTH)
        self._abox = Search(self._tbox, self._counting, budget.poll)
        self._population: list[int] = []
        self._last_model: Graph | None = None
        self._named = frozenset(forms.named)
        self._edges: defaultdict[int, list[tuple[int, ...]]] = defaultdict(list)  # by subject
        self._linked: defaultdict[int, list[int]] = defaultdict(list)
        for edge in rows(forms.edges, 3):
            self._edges[edge[1]].append(edge)
        for a, b in [*zip(forms.edges[1::3], forms.edges[2::3], strict=True), *forms.equalities]:
            self._linked[a].append(b)
            self._linked[b].append(a)

    def classify(self, findings: Findings, rows: list[int]) -> None:
        """Settle the individuals and the rows, which include owl:Thing's. On a time-out, they hold what is known."""
        individuals = {findings.roots[row]: row for row in rows if row >= findings.class_count}
        search = Search(self._tbox, self._counting, self._budget.poll)
        for done, component in enumerate(self._components(findings.open_individuals)):
            self._budget.report("realising", done)
            if not self._realise(findings, component, {a: individuals[a] for a in component if a in individuals}):
                findings.consistent = False
                return
        findings.open_individuals = set()
        if self._forms.has_nominals:  # a class can reach the individuals, so they take part in its models
            search = self._abox
            self._populate(list(self._forms.nominals.values()))

        # General classes go first, so that the others inherit what was found for them.
        classes = [row for row in rows if row < findings.class_count and row in findings.unsettled]
        classes.sort(key=lambda row: row and 1 + findings.subsumers.length(row))
        for done, row in enumerate(classes):
            self._budget.report("testing classes", done, len(classes))
            if not self._settle(findings, search, [findings.roots[row]], {PROBE: row}):
                findings.subsumers.append(row, 1)
                if row == 0:
                    findings.consistent = False
                    return
            findings.unsettled.discard(row)

    def graphs(self, nominals: set[int], offset: int) -> Iterator[Graph]:
        """Models for the nominals, with their nodes numbered from the offset."""
        if self._last_model:  # another might break a rule
            yield self._last_model.shifted(offset)
            return
        for component in self._components(nominals):
            self._populate(component)
            self._abox.satisfy([TOP])
            yield (graph := self._graph().shifted(offset))
            offset = max(graph.labels) + 1

    def _graph(self) -> Graph:
        search = self._abox
        graph = Graph({root: [] for root in search.roots()})
        for nominal in self._population:
            graph.individuals[search.node(nominal)].append(nominal)
        for (source, target, stand_in), roles in search.edges().items():
            if source == target:
                graph.loops += [(source, role) for role in roles]
            else:
                graph.edges.append((source, tuple(roles), stand_in))
        graph.labels = {
            node: set(search.label(node)) for node in {*graph.individuals, *(edge[2] for edge in graph.edges)}
        }
        return graph

    def _realise(self, findings: Findings, component: list[int], rows: dict[int, int]) -> bool:
        self._populate(component)
        if not self._settle(findings, self._abox, [TOP], rows):
            return False
        findings.unsettled.difference_update(rows.values())
        return True

    def _settle(self, findings: Findings, search: Search, assumed: list[int], rows: dict[int, int]) -> bool:
        """Complete the rows of some nominals, or of the PROBE. Return whether there is any model."""
        if not search.satisfy(assumed):
            return False
        possible: dict[int, Iterable[int]] = {nominal: search.atoms(nominal) for nominal in rows}
        while True:
            if findings.on_model and search is self._abox:
                self._last_model = self._graph()
                findings.on_model(self._last_model)
            for nominal, row in rows.items():
                if possible[nominal]:
                    possible[nominal] = self._record(findings, nominal, row, search.atoms(nominal), possible[nominal])
            wishes = [(nominal, atom) for nominal, atoms in possible.items() for atom in atoms]
            if not wishes:
                return True
            search.satisfy(assumed, (), wishes)

    def _record(
        self, findings: Findings, nominal: int, row: int, atoms: dict[int, bool], possible: Iterable[int]
    ) -> list[int]:
        """Add to a row what a model proves, and return the atoms that are still in doubt."""
        numbers, subsumers = findings.rows_by_atom, findings.subsumers
        known = set(subsumers.items(row))
        proved = {numbers[atom] for atom, is_entailed in atoms.items() if is_entailed and atom in numbers}
        new = proved.union(*(subsumers.items(each) for each in proved | known if each < findings.class_count)) - known
        for subsumer in new:
            subsumers.append(row, subsumer)
        known |= new
        doubts = [atom for atom in possible if atom in atoms and atom in numbers and numbers[atom] not in known]
        if nominal != PROBE:
            findings.equal[nominal] = min(
                atom for atom in self._named.intersection(atoms) if atoms[atom] or atom == nominal
            )
            doubts += [
                atom for atom in self._named.intersection(possible) if atom != nominal and atoms.get(atom) is False
            ]
        return doubts

    def _populate(self, nominals: list[int]) -> None:
        self._population = nominals
        edges = [edge for nominal in nominals for edge in self._edges[nominal]]
        self._abox.populate(nominals, [each for each in nominals if each in self._named], edges)

    def _components(self, nominals: set[int]) -> Iterator[list[int]]:
        """Groups of individuals that cannot affect each other, and that between them cover those given."""
        forms = self._forms
        if nominals and forms.is_entangled:
            yield list(forms.nominals.values())
            return
        done: set[int] = set()
        for nominal in sorted(nominals):
            if nominal not in done:
                component = reachable([nominal], self._linked.__getitem__)
                done |= component
                yield sorted(component)

    def _new_counting(self, depth: int) -> Counting:
        """Counting asks about single successors, which may need counting in turn, down to a fixed depth."""
        searches: list[Search] = []

        def is_satisfiable(atoms: frozenset[int], avoided: frozenset[int]) -> bool:
            if depth and not searches:
                searches.append(Search(self._tbox, self._new_counting(depth - 1), self._budget.poll))
            return not depth or searches[0].satisfy(atoms, avoided)

        return Counting(self._forms, is_satisfiable, self._budget.poll)
