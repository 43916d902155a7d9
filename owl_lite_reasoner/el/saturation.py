"""The completion rules of EL, with nominals and inverse roles.

A context X stands for a typical instance of its core, and S(X) is the set of atoms derived for it. A link is an atom
∃r.Y that also names the context Y of its successor. Links keep what they imply, so contexts that share one share the
work. Contexts and links made on the way are numbered after the atoms of the normal forms.

    subsumption   A ∈ S(X), A ⊑ B                          ⟹  B ∈ S(X)
    conjunction   A1, A2 ∈ S(X), A1 ⊓ A2 ⊑ B               ⟹  B ∈ S(X)
    backward      ∃r.Y ∈ S(X), A ∈ S(Y), r ⊑ s, ∃s.A ⊑ B   ⟹  B ∈ S(X)
    bottom        ∃r.Y ∈ S(X), ⊥ ∈ S(Y)                    ⟹  ⊥ ∈ S(X)
    forward       ∃r.Y ∈ S(X), A ∈ S(X), r⁻ ⊑ s, ∃s.A ⊑ B  ⟹  ∃r.(Y ⊓ B) ∈ S(X)
    chain         ∃r.Y ∈ S(X), ∃s.Z ∈ S(Y), r ∘ s ⊑ t      ⟹  ∃t.Z ∈ S(X)
    nominal       {a} ∈ S(X)                               ⟹  S({a}) ⊆ S(X)
    merge         {a} ∈ S(X), X is known to exist          ⟹  core(X) ⊆ S({a})

Most of S(X) is inherited, so X waits until the classes stated above it are saturated, and starts as a copy of one.
"""

from __future__ import annotations

from collections.abc import Iterable, Set

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.rules import Rules
from owl_lite_reasoner.normal.findings import Findings
from owl_lite_reasoner.pools import IntLists, IntMap, Ints, IntSets

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.el.rules import (
        AWAITS,
        BACKWARD,
        BOTTOM,
        CLASS,
        CONJUNCTIONS,
        DISJOINT,
        EDGE,
        FATAL,
        FORWARD,
        GROUPS,
        HEAVY,
        LINK,
        LOCAL,
        NOMINAL,
        OWN,
        SELF,
        SIGNAL,
        TOLD,
        TOP,
        WAITING,
        WATCHED,
    )

_STEPS_BETWEEN_POLLS = cython.declare(cython.int, 1 << 17 if cython.compiled else 1 << 13)


class Saturation:
    def __init__(self, rules: Rules, budget: Budget) -> None:
        self._rules, self._budget, self._steps = rules, budget, 0
        self._static = rules.flags.size  # the number of atoms in the rules
        self.first_contradiction = 0  # the first nominal to have ⊥, before that spreads to its neighbours

        # By atom
        self._flags, self._roles, self._targets = rules.flags.copy(), rules.roles.copy(), rules.targets.copy()
        self._sources = IntLists()  # the contexts that have the link
        self._implied = IntLists()  # what the link implies for them

        # By context
        self._subsumers = IntSets()
        self._incoming = IntLists()  # the links that lead here
        self._aliases = IntLists()  # for {a}, the other contexts that have it
        self._individual = Ints()  # the least nominal in S, or 0
        self._due = Ints()  # which of HEAVY, FORWARD and WATCHED it is queued for
        self._met = Ints()  # the flags of all its atoms together, and CLASS once it has waited for its parents

        self._starting = Ints()  # the contexts that are needed, and may not have started
        self._todo = Ints()  # contexts and atoms, in pairs
        self._heavy, self._forward, self._watched = Ints(), Ints(), Ints()
        self._signals = Ints()  # nominals and the atoms of theirs that rules read, in pairs
        self._members, self._found = Ints(), Ints()

        self._cores: dict[int, tuple[int, ...]] = {}
        self._contexts: dict[tuple[int, ...], int] = {}
        self._links: dict[tuple[int, int, int], int] = {}
        self._refinements: dict[tuple[int, int], int] = {}  # the latest link of the forward rule, by context and link
        self._make_room()

    # The rules

    def _process(self, context: cython.int, atom: cython.int) -> cython.int:
        flags: cython.int = self._flags.data[atom]
        at: cython.int
        if atom < self._static:
            self._subsumption(context, atom)
            self._conjunction(context, 4 * atom + CONJUNCTIONS)
        if flags & (FATAL | LINK | BACKWARD):
            for at in range(self._incoming.length(context)):
                self._backward(self._incoming.at(context, at), atom)
        if self._flags.data[context] & NOMINAL and not flags & LOCAL:
            for at in range(self._aliases.length(context)):
                self.derive(self._aliases.at(context, at), atom)
        if not flags & ~(BACKWARD | CLASS | AWAITS):
            return 0
        self._met.data[context] |= flags
        if flags & LINK:
            self._follow(context, atom)
        if flags & DISJOINT:
            self._disjointness(context, atom)
        if flags & NOMINAL:
            self._nominal(context, atom)
        if atom == BOTTOM and self._flags.data[context] & NOMINAL and not self.first_contradiction:
            self.first_contradiction = context
        if flags & SELF:
            self.connect(context, self._roles.data[atom], context)
        if flags & SIGNAL and self._flags.data[context] & NOMINAL:
            self._signals.push(context)
            self._signals.push(atom)
        if atom == self._rules.exists:
            self._exists(context)
        return self._queue(context, flags)

    def _queue(self, context: cython.int, flags: cython.int) -> cython.int:
        flags &= (HEAVY | FORWARD | WATCHED) & ~self._due.data[context]
        self._due.data[context] |= flags
        if flags & HEAVY:
            self._heavy.push(context)
        if flags & FORWARD:
            self._forward.push(context)
        if flags & WATCHED:
            self._watched.push(context)
        return 0

    def _subsumption(self, context: cython.int, atom: cython.int) -> cython.int:
        at: cython.int
        start: cython.int = self._rules.lists.heads.data[8 * atom + 2 * TOLD]
        for at in range(start, start + self._rules.lists.heads.data[8 * atom + 2 * TOLD + 1]):
            self.derive(context, self._rules.lists.cells.data[at])
        return 0

    def _conjunction(self, context: cython.int, key: cython.int) -> cython.int:
        at: cython.int
        start: cython.int = self._rules.lists.heads.data[2 * key]
        for at in range(start, start + self._rules.lists.heads.data[2 * key + 1], 2):
            if self._subsumers.contains(context, self._rules.lists.cells.data[at]):
                self.derive(context, self._rules.lists.cells.data[at + 1])
        return 0

    def _heavy_conjunctions(self, context: cython.int) -> cython.int:
        """Tried from the side of the rarer premise, once for all the heavy atoms that have arrived."""
        at: cython.int
        self._subsumers.copy(context, self._members)
        for at in range(self._members.size):
            if self._flags.data[self._members.data[at]] & AWAITS:
                self._conjunction(context, 4 * self._members.data[at] + WAITING)
        return 0

    def _disjointness(self, context: cython.int, atom: cython.int) -> cython.int:
        """Each atom comes here once, so a group that is in S already was put there by another member."""
        at: cython.int
        for at in range(self._rules.lists.length(4 * atom + GROUPS)):
            if not self._subsumers.add(context, self._rules.lists.at(4 * atom + GROUPS, at)):
                self.derive(context, BOTTOM)
        return 0

    def _follow(self, context: cython.int, link: cython.int) -> cython.int:
        at: cython.int
        target: cython.int = self._targets.data[link]
        if not self._sources.length(link):
            self._incoming.append(target, link)
            self._subsumers.copy(target, self._members)
            for at in range(self._members.size):
                if self._flags.data[self._members.data[at]] & (FATAL | LINK | BACKWARD):
                    self._backward(link, self._members.data[at])
            self._starting.push(target)
        self._sources.append(link, context)
        for at in range(self._implied.length(link)):
            self.derive(context, self._implied.at(link, at))
        if self._met.data[context] & OWN and self._subsumers.contains(context, self._rules.exists):
            self.derive(target, self._rules.exists)
        return 0

    def _backward(self, link: cython.int, atom: cython.int) -> cython.int:
        """The backward, bottom and chain rules, for an atom of the link's target."""
        at: cython.int
        source: cython.int
        self._found.size = 0
        if self._flags.data[atom] & BACKWARD:
            self._rules.backward.collect(atom, self._roles.data[link], self._found)
        if self._flags.data[atom] & FATAL:
            self._found.push(atom)
        if self._rules.compositions is not None and self._flags.data[atom] & LINK:
            self._chain(link, atom)
        for at in range(self._found.size):
            self._implied.append(link, self._found.data[at])
            for source in range(self._sources.length(link)):
                self.derive(self._sources.at(link, source), self._found.data[at])
        return 0

    def _chain(self, first: cython.int, second: cython.int) -> cython.int:
        for role in self._rules.compositions[self._roles.data[first], self._roles.data[second]]:
            self._found.push(self._link(role, self._targets.data[second], LINK))
        return 0

    def _refine(self, context: cython.int) -> cython.int:
        """The forward rule, for all that the context sends at once, so that few contexts are made on the way."""
        at: cython.int
        atom: cython.int
        link: cython.int
        target: cython.int
        senders = [TOP] if self._rules.forward.has(TOP) else []
        links = []
        self._subsumers.copy(context, self._members)
        for at in range(self._members.size):
            atom = self._members.data[at]
            if self._flags.data[atom] & FORWARD:
                if self._flags.data[atom] & LINK:
                    links.append(atom)
                if self._rules.forward.has(atom):
                    senders.append(atom)
        for link in links:
            self._found.size, target = 0, self._targets.data[link]
            for atom in senders:
                self._rules.forward.collect(atom, self._roles.data[link] ^ 1, self._found)
            sent = set()
            for at in range(self._found.size):
                if not self._subsumers.contains(target, self._found.data[at]):
                    sent.add(self._found.data[at])
            if sent:
                refined = self._link(self._roles.data[link], self.context((target, *sorted(sent))), LINK)
                self._refinements[context, link] = refined
                self.derive(context, refined)
        return 0

    def _nominal(self, context: cython.int, nominal: cython.int) -> cython.int:
        at: cython.int
        if not 0 < self._individual.data[context] < nominal:
            self._individual.data[context] = nominal
        if context != nominal:
            self._aliases.append(nominal, context)
            self._subsumers.copy(nominal, self._members)
            for at in range(self._members.size):
                if not self._flags.data[self._members.data[at]] & LOCAL:
                    self.derive(context, self._members.data[at])
            if self._subsumers.contains(context, self._rules.exists):
                self._merge(context, nominal)
        return 0

    def _exists(self, context: cython.int) -> cython.int:
        at: cython.int
        atom: cython.int
        self._subsumers.copy(context, self._members)
        for at in range(self._members.size):
            atom = self._members.data[at]
            if self._flags.data[atom] & LINK:
                self.derive(self._targets.data[atom], self._rules.exists)
            if self._flags.data[atom] & NOMINAL:
                self._merge(context, atom)
        return 0

    def _merge(self, context: cython.int, nominal: cython.int) -> cython.int:
        for atom in self.core(context):
            self.derive(nominal, atom)
        return 0

    # Driving the rules

    def derive(self, context: cython.int, atom: cython.int) -> cython.int:
        if self._subsumers.add(context, atom):
            self._todo.push(context)
            self._todo.push(atom)
        return 0

    def start(self, context: cython.int) -> cython.int:
        self.derive(context, TOP)
        if context < self._static:
            self.derive(context, context)
        return 0

    def connect(self, source: cython.int, role: cython.int, target: cython.int) -> cython.int:
        self.derive(source, self._link(role, target, LINK | EDGE | OWN))
        return self.derive(target, self._link(role ^ 1, source, LINK | EDGE | OWN))

    def run(self, contexts: Iterable[int] = ()) -> None:
        """Start the contexts one at a time, so that the sets of each are still in the cache when its successors answer."""
        at: cython.int
        waiting: Ints = Ints(contexts)
        with cython.nogil:
            self._drain()
            for at in range(waiting.size):
                self._starting.push(waiting.data[at])
                self._drain()

    def _drain(self) -> cython.int:
        atom: cython.int
        while True:
            self._steps = self._steps + 1  # the checked build cannot compile += here without the GIL
            if self._steps > _STEPS_BETWEEN_POLLS:
                self._poll()
            if self._todo.size:
                self._todo.size = self._todo.size - 2
                atom = self._todo.data[self._todo.size + 1]
                self._process(self._todo.data[self._todo.size], atom)
            elif self._heavy.size:
                self._heavy_conjunctions(self._take(self._heavy, HEAVY))
            elif self._forward.size:
                self._refine(self._take(self._forward, FORWARD))
            elif self._starting.size:
                self._start_next()
            else:
                return 0

    def _start_next(self) -> cython.int:
        """No rule is pending, so each context that has started is closed under them."""
        at: cython.int
        parent: cython.int
        largest: cython.int = TOP
        context: cython.int = self._starting.pop()
        if context >= self._static or self._subsumers.size(context):
            return self.start(context)
        self._parents(context)
        if not self._met.data[context]:
            self._met.data[context] = CLASS
            self._starting.push(context)
            for at in range(self._found.size):
                if not self._met.data[self._found.data[at]]:
                    self._starting.push(self._found.data[at])
            return 0
        for at in range(self._found.size):
            parent = self._found.data[at]
            is_larger: cython.bint = largest == TOP or self._subsumers.size(parent) > self._subsumers.size(largest)
            if is_larger and self._subsumers.size(parent) and not self._met.data[parent] & OWN:
                largest = parent
        if largest != TOP:
            self._inherit(context, largest)
        return self.start(context)

    def _parents(self, context: cython.int) -> cython.int:
        """Put into `_found` the classes that are stated above it. A definition puts an atom in between."""
        at: cython.int
        inner: cython.int
        atom: cython.int
        self._found.size = 0
        for at in range(self._rules.lists.length(4 * context + TOLD)):
            atom = self._rules.lists.at(4 * context + TOLD, at)
            if self._flags.data[atom] & CLASS:
                self._found.push(atom)
                continue
            for inner in range(self._rules.lists.length(4 * atom + TOLD)):
                if self._flags.data[self._rules.lists.at(4 * atom + TOLD, inner)] & CLASS:
                    self._found.push(self._rules.lists.at(4 * atom + TOLD, inner))
        return 0

    def _inherit(self, context: cython.int, parent: cython.int) -> cython.int:
        """Of `_process`, only what concerns the context itself is left to do for the parent's atoms."""
        at: cython.int
        link: cython.int
        atom: cython.int
        incoming: cython.int = self._incoming.length(context)
        self._subsumers.assign(context, parent)
        self._subsumers.copy(context, self._members)
        for at in range(self._members.size):
            atom = self._members.data[at]
            if self._flags.data[atom] & LINK:
                self._sources.append(atom, context)
        for link in range(incoming):
            for at in range(self._members.size):
                if self._flags.data[self._members.data[at]] & (FATAL | LINK | BACKWARD):
                    self._backward(self._incoming.at(context, link), self._members.data[at])
        self._met.data[context] |= self._met.data[parent]
        return self._queue(context, self._met.data[parent] & (FORWARD | WATCHED))

    def context(self, core: tuple[int, ...]) -> int:
        """The context of a conjunction of atoms, started."""
        context = core[0] if len(core) == 1 else self._contexts.get(core)
        if context is None:
            context = self._contexts[core] = self._new_atom(0, 0, 0)
            self._cores[context] = core
            for atom in core:
                self.derive(context, atom)
        self.start(context)
        return context

    def take_watched(self) -> list[int]:
        """The contexts that have gained a watched atom since the last call."""
        return [self._take(self._watched, WATCHED) for _ in range(self._watched.size)]

    def take_signals(self) -> list[int]:
        """The nominals and atoms, in turn, that rules read and that are new since the last call."""
        signals = self._signals.to_array().tolist()
        self._signals.clear()
        return signals

    def _poll(self) -> cython.int:
        self._steps = 0
        self._budget.poll()
        return 0

    def _take(self, queue: Ints, reason: cython.int) -> cython.int:
        context: cython.int = queue.pop()
        self._due.data[context] &= ~reason
        return context

    def _link(self, role: cython.int, target: cython.int, flags: cython.int) -> cython.int:
        key = role, target, flags
        link = self._links.get(key)
        if link is None:
            link = self._links[key] = self._new_atom(flags, role, target)
        return link

    def _new_atom(self, flags: cython.int, role: cython.int, target: cython.int) -> cython.int:
        self._flags.push(flags)
        self._roles.push(role)
        self._targets.push(target)
        self._make_room()
        return self._flags.size - 1

    def _make_room(self) -> cython.int:
        count: cython.int = self._flags.size
        self._sources.reserve(count)
        self._implied.reserve(count)
        self._incoming.reserve(count)
        self._aliases.reserve(count)
        self._subsumers.reserve(count)
        self._individual.grow(count - self._individual.size)
        self._met.grow(count - self._met.size)
        return self._due.grow(count - self._due.size)

    # Reading the result

    def holds(self, context: cython.int, atom: cython.int) -> bool:
        return self._subsumers.contains(context, atom)

    def holds_any(self, context: cython.int, atoms: Set[int]) -> bool:
        """In time that follows the smaller of the two sets."""
        if len(atoms) > self._subsumers.size(context):
            return not atoms.isdisjoint(self.label(context))
        return any(self._subsumers.contains(context, atom) for atom in atoms)

    def label(self, context: cython.int, only_watched: cython.bint = False) -> list[int]:
        at: cython.int
        self._subsumers.copy(context, self._members)
        return [
            self._members.data[at]
            for at in range(self._members.size)
            if not only_watched or self._flags.data[self._members.data[at]] & WATCHED
        ]

    def read(self, findings: Findings, rows: list[int]) -> None:
        """Set each of the rows to the classes among the atoms of its root."""
        at: cython.int
        atom: cython.int
        row: cython.int
        count: cython.int
        numbers: Ints = findings.numbers
        subsumers: IntLists = findings.subsumers
        roots = findings.roots
        for row in rows:
            self._subsumers.copy(roots[row], self._members)
            count = 0
            for at in range(self._members.size):
                atom = self._members.data[at]
                self._members.data[count] = numbers.data[atom] if atom < numbers.size else -1
                count += self._members.data[count] >= 0
            self._members.size = count
            subsumers.assign(row, self._members)

    def holders(self, atoms: Iterable[int], only_anonymous: cython.bint = False) -> IntLists:
        """For each of the atoms, the contexts that have it."""
        context: cython.int
        at: cython.int
        sought: IntMap = IntMap()
        holders: IntLists = IntLists(self._static)
        for atom in atoms:
            sought.put(atom, 0)
        for context in range(self._flags.size):
            if only_anonymous and self._individual.data[context]:
                continue
            self._subsumers.copy(context, self._members)
            for at in range(self._members.size):
                if sought.get(self._members.data[at]) >= 0:
                    holders.append(self._members.data[at], context)
        return holders

    def sources(self, context: cython.int) -> list[int]:
        """The contexts that have a link to this one."""
        return [source for link in self._incoming.items(context) for source in self._sources.items(link)]

    def sources_by(self, roles: Set[int], targets: Iterable[int]) -> set[int]:
        """The contexts that have a link with one of the roles to one of the targets."""
        at: cython.int
        link: cython.int
        target: cython.int
        sources: set[int] = set()
        for target in targets:
            for at in range(self._incoming.length(target)):
                link = self._incoming.at(target, at)
                if self._roles.data[link] in roles:
                    sources.update(self._sources.items(link))
        return sources

    def core(self, context: cython.int) -> tuple[int, ...]:
        return self._cores.get(context, (context,))

    def individual(self, context: cython.int) -> int:
        """The nominal that names the context's one instance, or 0 if it is anonymous."""
        return self._individual.data[context]

    def aliases(self, nominal: cython.int) -> list[int]:
        return self._aliases.items(nominal)

    def successors(self, context: cython.int) -> list[tuple[int, int, int]]:
        """The edges of the canonical model, each as its existential (0 for an asserted edge), role and target."""
        atom: cython.int
        link: cython.int
        edges = []
        for atom in self.label(context):
            if self._flags.data[atom] & EDGE:
                edges.append((0, self._roles.data[atom], self._targets.data[atom]))
            elif self._flags.data[atom] & LINK and (atom < self._static or self._rules.compositions is not None):
                link = self._refinements.get((context, atom), atom)
                edges.append((atom, self._roles.data[link], self._targets.data[link]))
        return edges

    def predecessors(self, context: cython.int) -> list[tuple[int, int]]:
        """The role and the source of each link to the context, other than asserted edges and loops."""
        link: cython.int
        return [
            (self._roles.data[link], source)
            for link in self._incoming.items(context)
            if not self._flags.data[link] & EDGE
            for source in self._sources.items(link)
        ]
