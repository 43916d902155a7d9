"""Ground instances of rules and keys, applied as their bodies come to hold.

rule   B1(a1), …, Bn(an) → H, each Bi(ai)               ⟹  H
       the body also needs a ≠ b, and a is not b yet    ⟹  guess ¬{b}(a)
"""

from __future__ import annotations

from typing import Any

from owl_lite_reasoner.pools import Ints, IntSets
from owl_lite_reasoner.tableau.expansion import Expansion
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.propagation import Propagation

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL
    from owl_lite_reasoner.tableau.tbox import SIGNAL, UNFIXED


class Instances:
    """The grounder hears of each fact once, whatever it rests on. Its instances stay true, so they outlive the guess."""

    def __init__(self, rules: Propagation, expansion: Expansion, grounder: Any) -> None:
        self._rules, self._graph, self._expansion, self._grounder = rules, rules.graph, expansion, grounder
        self._waiting: dict[int, list[Any]] = {}  # by each individual and atom that has a part in them
        self._seen = IntSets(rules.tbox.forms.named_end if grounder else 0)  # the atoms of each individual
        self._suspects: set[int] = set()
        self._premises = Ints()
        self._is_unfinished = False

    def start(self) -> cython.int:
        for instance in self._grounder.start():
            self._admit(instance)
        return 0

    def apply(self, fact: cython.int) -> cython.bint:
        """Apply the instances that a fact has a part in. Return whether it has to come again, after a guess."""
        graph: Graph = self._graph
        name: cython.int
        node: cython.int = graph.node.data[fact]
        atom: cython.int = graph.value.data[fact] >> 1
        if graph.gone.data[node] >= 0:
            return False
        if not graph.is_name(atom):
            for name in self._names(node):  # noqa: SIM110 (a generator would not compile to a C loop)
                if self._notice(name, atom):
                    return True
            return False
        name = atom
        for atom in graph.label(node):
            if (atom == name or self._rules.tbox.flags.data[atom] & SIGNAL) and self._notice(name, atom):
                return True
        if self._rules.tbox.flags.data[name] & SIGNAL:
            for atom in self._names(node):
                if self._notice(atom, name):
                    return True
        return False

    def inspect(self) -> cython.int:
        """Show the grounder a finished model."""
        while self._suspects:
            nominal = self._suspects.pop()
            if nominal < self._rules.tbox.forms.safe_end:
                self._grounder.inspect(self._graph.label(self._graph.representative(self._rules.home(nominal))))
        return 0

    def _names(self, node: cython.int) -> list[int]:
        atom: cython.int = self._rules.name(node)
        if self._graph.name_count.data[node] == 1 and self._graph.is_name(atom):
            return [atom]
        return [atom for atom in self._graph.label(node) if self._graph.is_name(atom)]

    def _notice(self, nominal: cython.int, atom: cython.int) -> cython.bint:
        self._is_unfinished = False
        if self._rules.tbox.flags.data[atom] & UNFIXED:
            self._suspects.add(nominal)
        elif self._rules.tbox.flags.data[atom] & SIGNAL and self._seen.add(nominal, atom):
            for instance in self._grounder.notice(nominal, atom):
                self._admit(instance)
        for instance in self._waiting.get(_key(nominal, atom), ()) if self._waiting else ():
            self._rules.tick()
            self._fire(instance)
            if self._is_unfinished:
                return True
        return False

    def _admit(self, instance: Any) -> cython.int:
        """Before the first search, nothing can be undone, so an instance that fires is not needed again."""
        if self._graph.depth == 0 and self._fire(instance):
            return 0
        for nominal, atom in instance.body:
            self._waiting.setdefault(_key(nominal, atom), []).append(instance)
        for nominal in {each for pair in instance.unless for each in pair}:
            self._waiting.setdefault(_key(nominal, nominal), []).append(instance)
        return 0

    def _fire(self, instance: Any) -> cython.bint:
        """Return whether the body holds."""
        graph: Graph = self._graph
        nominal: cython.int
        atom: cython.int
        other: cython.int
        role: cython.int
        body, unless, types, edges, _ = instance
        self._premises.clear()
        for nominal, atom in body:
            if not self._holds(nominal, 2 * atom):
                return False
        for nominal, other in unless:
            if self._node(nominal) == self._node(other):
                return False
        for nominal, other in unless:
            if not self._differ(nominal, other):
                self._is_unfinished = self._expansion.may_guess
                if self._expansion.may_guess and self._rules.is_at_rest():
                    self._rules.decide(self._node(nominal), LITERAL, 2 * other + 1, 0)
                return False
        for nominal, atom in types:
            self._give_premises()
            graph.add(self._because_home(nominal), LITERAL, 2 * atom, 0)
        for role, nominal, other in edges:
            self._give_premises()
            self._rules.connect(self._because_home(nominal), role, self._because_home(other))
        if not (types or edges):
            self._give_premises()
            graph.clash()
        return True

    def _holds(self, nominal: cython.int, literal: cython.int) -> cython.bint:
        node: cython.int = self._node(nominal)
        fact: cython.int = self._graph.literal(node, literal)
        name: cython.int = self._graph.literal(node, 2 * nominal)
        if fact < 0 or name < 0:
            return False
        self._premises.push(fact)
        self._premises.push(name)
        return True

    def _differ(self, first: cython.int, second: cython.int) -> cython.bint:
        return self._holds(first, 2 * second + 1) or (
            self._expansion.distinguish(self._node(first), self._node(second), self._premises)
            and self._holds(first, 2 * first)
            and self._holds(second, 2 * second)
        )

    def _node(self, nominal: cython.int) -> cython.int:
        return self._graph.representative(self._rules.homes.get(nominal))

    def _because_home(self, nominal: cython.int) -> cython.int:
        """A head is put where it stays if a merge is retracted. The name keeps a lemma from holding of all nodes."""
        home: cython.int = self._rules.homes.get(nominal)
        self._graph.because(self._graph.literal(home, 2 * nominal))
        return home

    def _give_premises(self) -> cython.int:
        at: cython.int
        for at in range(self._premises.size):
            self._graph.because(self._premises.data[at])
        return 0


@cython.cfunc
@cython.inline
def _key(nominal: cython.longlong, atom: cython.int) -> cython.longlong:
    return nominal << 32 | atom
