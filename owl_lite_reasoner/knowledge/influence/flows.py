"""Which atoms of an individual depend on which others, at itself and at its neighbours.

A Horn rule makes its conclusion depend on its premises. An atom that follows from a guess, and can lead to a clash or
to another guess, also bears on that guess. All such atoms count as one, which passes both ways along an edge.
The unnamed elements below an individual count as the individual itself.

An edge is known by its label: twice its property, plus 1 if it is read backwards. A set of atoms is an integer of bits.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property
from itertools import count
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import Assertions
from owl_lite_reasoner.knowledge.influence.nominals import Exposure, Nominals
from owl_lite_reasoner.knowledge.influence.outline import CLOSED, Outline, Unbounded
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.forms import BOTTOM, TOP, rows
from owl_lite_reasoner.normal.pipeline import normalise


class Limit(NamedTuple):
    role: int
    room: int  # for how many named neighbours, before two may have to be equal
    successors: frozenset[int]  # the roles of the existentials whose successors it can merge into them


class Flows:
    def __init__(
        self, outline: Outline, with_values: bool, guesses_all: bool, budget: Budget, beside: "Flows | None" = None
    ) -> None:
        """`guesses_all` is for when individuals may be guessed to be equal, which can give them any atom.

        `beside` those of the individuals, these are the flows from an instance of any class.
        """
        terms, self._outline, self._is_of_classes = outline.terms, outline, beside is not None
        self._core = core = Core(terms, outline.axioms, budget)
        core.define_built_in_properties()
        classes = [each for each in terms.subterms([*outline.axioms, outline.named]) if terms[each][0] == "Class"]
        forms = normalise(core, Assertions(terms, []), classes, [], None, budget)
        if forms.has_nominals or forms.chains:
            raise Unbounded
        atoms = dict(zip(classes, forms.implying, strict=True))
        self._forms, self._roles, self._named = forms, forms.roles, atoms[outline.named]
        self._asserted = {class_: atoms[name] for class_, name in outline.asserted.items()}
        self._binding = self._letters([*map(core.role, outline.binding), *(self._roles.complex if with_values else ())])
        self._fresh = count(forms.atom_count)
        self._rules: list[tuple[tuple[int, ...], int]] = []  # premises and a conclusion, at one individual
        self._subsumptions = [row for row in rows(forms.subsumptions, 2) if row[1] != TOP]
        self._restrictions = list(rows(forms.restrictions, 3))  # role, atom at the neighbour, conclusion
        self._skip_steps()
        lists = {atoms[class_]: members for class_, members in outline.lists.items()}
        self.nominals = Nominals(forms, lists, self._subsumptions, self._named, set(self._asserted.values()))
        self._idle = {TOP}  # the atoms that tell nothing
        self._choices: set[int] = set()
        self._limits: list[Limit] = []
        self._add_rules(set(forms.implying) - {self._named} if beside else {self._named, *lists})
        self._add_counting()
        self._add_unnamed()
        self._add_nominals(with_values)
        self._untied = self._restrictions
        is_roomy = any(each.number > 1 for atom, each in forms.at_most.items() if atom in self._live)
        self.has_guesses = bool(self._choices) or is_roomy or outline.guesses_equalities
        self._tie_guesses(guesses_all)
        self._tied |= beside._guessed if beside else set()
        self.everything = (1 << next(self._fresh)) - 1

        self._consequences, self._causes = self._graphs(self._rules)
        self.sent, self.asked, self.gained = cache(self._sent), cache(self._asked), cache(self._gained)
        self.limits, self.entangles = cache(self._limits_on), cache(self._entangles)
        self.certain, self.is_inert = cache(self._certain), cache(self._is_inert)
        self.exposures, self._role = cache(self._exposures), cache(self._role_of)

    def is_named(self, label: int) -> bool:
        """Whether the edge gives its source a value of some property."""
        return any(not role & 1 for role in self._supers(label))

    def includes(self, sup: int, label: int) -> bool:
        return self._role(2 * sup) in self._supers(label)

    def ties(self, labels: Iterable[int]) -> object:
        """All that decides which individuals are entangled, or may equal a nominal. It compares across outlines."""
        lists = self.nominals.lists
        return len(self._limits), [
            (
                self.entangles(label),
                sorted(limit.room for limit in self.limits(label)),
                {(frozenset(lists[atom]), *flags) for atom, *flags in self.exposures(label)},
            )
            for label in labels
        ]

    def check_types(self, types: frozenset[int], individual: int) -> None:
        """An individual that is stated to be in an enumeration has to be listed there."""
        if any(self.nominals.lacking(self._asserted.get(each, TOP), individual) for each in types):
            raise Unbounded

    def check_nominal(self, types: frozenset[int], nominal: int) -> list[Exposure]:
        """Nothing new may reach it from an element that is made equal to it, or along an edge that is not asserted."""
        certain = self.certain(types, nominal)
        roles, atoms, exposures = self.nominals.demands(nominal, self._guessed, self._is_of_classes)
        if not (atoms <= certain and all(self._lets_nothing_in(certain, role) for role in roles)):
            raise Unbounded
        return exposures

    def _certain(self, types: frozenset[int], nominal: int | None) -> frozenset[int]:
        """Atoms that an individual has by its asserted classes alone, and by the enumerations that it is in."""
        found = {*self._idle, *self.nominals.listing(nominal), *(self._asserted.get(each, TOP) for each in types)}
        supers, _ = self._told
        return frozenset(reachable(found, supers.__getitem__))

    def _is_inert(self, certain: frozenset[int], label: int) -> bool:
        """Whether such edges can change nothing at an individual that has these atoms."""
        return self._lets_nothing_in(certain, self._role(label))

    def _lets_nothing_in(self, certain: frozenset[int], role: int) -> bool:
        """A guess that the neighbour reads may be refuted by it."""
        inward, outward = self._roles.supers(role), self._roles.supers(role ^ 1)
        guesses = self._tied - certain - self.nominals.lists.keys() - {self._named}
        return not any(
            (each in inward and conclusion not in certain) or (each in outward and filler in guesses)
            for each, filler, conclusion in self._untied
        )

    def _exposures(self, label: int) -> list[Exposure]:
        """How the neighbours along such edges can put an individual into an enumeration."""
        return self.nominals.pushed(self._supers(label), self._guessed)

    @cached_property
    def _told(self) -> tuple[defaultdict[int, list[int]], defaultdict[int, list[int]]]:
        return self._graphs([((sub,), sup) for sub, sup in self._subsumptions])

    def _sent(self, atoms: int, label: int) -> int:
        """What can change at the far end of an edge, when these change at the near end."""
        reached = (conclusion for filler, conclusion in self._along(label ^ 1) if filler != TOP and atoms >> filler & 1)
        return _bits(reachable(reached, self._consequences.__getitem__))

    def _asked(self, atoms: int, label: int) -> int:
        """What has to be known at the far end of an edge, in order to know these at the near end."""
        reached = (filler for filler, conclusion in self._along(label) if filler != TOP and atoms >> conclusion & 1)
        return _bits(reachable(reached, self._causes.__getitem__))

    def _gained(self, label: int, is_only: bool) -> int:
        """What can change at the source of an edge that comes or goes. A domain needs only one edge."""
        reached = (conclusion for filler, conclusion in self._along(label) if is_only or filler != TOP)
        return _bits(reachable(reached, self._consequences.__getitem__))

    def _limits_on(self, label: int) -> list[Limit]:
        return [limit for limit in self._limits if limit.role in self._supers(label)]

    def _entangles(self, label: int) -> bool:
        """Whether the edge can gain roles, or lead to other edges or to equalities."""
        if not self._binding.isdisjoint(self._supers(label)):
            return True
        return any(
            not limit.successors <= self._supers(each) for each in (label, label ^ 1) for limit in self.limits(each)
        )

    def _supers(self, label: int) -> frozenset[int]:
        return self._roles.supers(self._role(label))

    def _role_of(self, label: int) -> int:
        return self._core.role(self._outline.inward(label >> 1)) ^ label & 1

    def _along(self, label: int) -> list[tuple[int, int]]:
        supers = self._supers(label)
        return [(filler, conclusion) for role, filler, conclusion in self._restrictions if role in supers]

    def _letters(self, roles: Iterable[int]) -> set[int]:
        """The roles, in both directions, with all that the chains below them are made of."""
        chains = [(chain, sup) for chain, sup, _ in self._core.role_inclusions]

        def parts(role: int) -> list[int]:
            return [role ^ 1, *(letter for chain, sup in chains if sup == role for letter in chain)]

        return reachable(roles, parts)

    # Building the rules

    def _skip_steps(self) -> None:
        """Let a restriction, such as a range, conclude the classes that its own atom only leads on to."""
        forms, supers = self._forms, defaultdict(list)
        for sub, sup in self._subsumptions:
            supers[sub].append(sup)
        steps = set(forms.restrictions[2::3]).intersection(supers).difference(
            forms.implying, forms.implied, forms.subsumptions[1::2], forms.conjunctions, forms.restrictions[1::3],
            forms.existentials[::3], forms.existentials[2::3], forms.disjunctions, *forms.disjunctions.values(),
            *forms.disjoint, forms.at_most, (each.filler for each in forms.at_most.values()), forms.selves,
            forms.data.minimums, forms.data.maximums, forms.data.tests, (TOP, BOTTOM),
        )  # fmt: skip
        self._subsumptions = [row for row in self._subsumptions if row[0] not in steps]
        self._restrictions = [
            (role, filler, end)
            for role, filler, conclusion in self._restrictions
            for end in (supers[conclusion] if conclusion in steps else [conclusion])
        ]

    def _add_rules(self, starts: set[int]) -> None:
        """Those of the normal forms, as far as some atoms can set them off."""
        forms, values = self._forms, next(self._fresh)
        rules = [(row[:-1], row[-1]) for row in (*self._subsumptions, *rows(forms.conjunctions, 3))]
        rules += [((atom,), filler) for atom, _, filler in rows(forms.existentials, 3) if filler != TOP]
        rules += [((atom,), head) for atom, heads in forms.disjunctions.items() for head in heads]
        rules += [((atom,), values) for atom in (*forms.data.minimums, *forms.data.maximums, self._named)]
        rules += [((values,), atom) for atom in (*forms.data.tests, BOTTOM)]
        rules += [((atom,), BOTTOM) for atom in forms.selves if forms.disjoint_roles]
        consequences, _ = self._graphs(rules, self._restrictions)
        self._live = live = reachable([TOP, *starts, *forms.selves], consequences.__getitem__)
        self._rules = [rule for rule in rules if live.issuperset(rule[0])]
        self._rules += [(tuple(live.intersection(members)), BOTTOM) for members in forms.disjoint]
        self._restrictions = [each for each in self._restrictions if each[1] in live]
        self._choices = {head for atom, heads in forms.disjunctions.items() if atom in live for head in heads}
        if any(atom in live and not each.values.single for atom, each in forms.data.minimums.items()):
            self._choices.add(values)
        self._existentials = [row for row in rows(forms.existentials, 3) if row[0] in live]
        concluded = {conclusion for _, conclusion in self._rules} | {each[2] for each in self._restrictions}
        self._loops = [(atom, role) for atom, role in forms.selves.items() if atom in concluded]

    def _add_counting(self) -> None:
        supers = self._roles.supers
        for atom, (number, role, qualifier) in self._forms.at_most.items():
            if atom not in self._live:
                continue
            if any(role in supers(looped) | supers(looped ^ 1) for _, looped in self._loops):
                raise Unbounded
            counted, merged, successor = next(self._fresh), next(self._fresh), next(self._fresh)
            if number == 1:
                self._idle.add(successor)
            under = [each for each in self._existentials if role in supers(each[1])]
            room = 1 if under and number < CLOSED else number
            self._limits.append(Limit(role, room, frozenset(each[1] for each in under)))
            self._restrictions += [(role, each, counted) for each in {qualifier, self._named} - {TOP}]
            self._rules += [((atom, counted), merged), ((merged,), BOTTOM)]
            for existential, _, filler in under:
                self._rules += [((existential,), merged), ((merged,), existential)]
                self._restrictions.append((role ^ 1, merged, filler if filler != TOP else successor))
            if number > 1 and under:
                self._choices.add(merged)

    def _add_unnamed(self) -> None:
        linked: defaultdict[int, int] = defaultdict(lambda: next(self._fresh))  # by role: it has an unnamed neighbour
        for atom, role in [*(each[:2] for each in self._existentials), *self._loops]:
            self._rules += [((atom,), linked[sup]) for sup in self._roles.supers(role) | self._roles.supers(role ^ 1)]
        self._rules += [((linked[role], filler), end) for role, filler, end in self._restrictions if role in linked]

    def _add_nominals(self, with_values: bool) -> None:
        """Being in an enumeration is settled for the named, so to push it onto one can only clash at the sender."""
        lists, supers = self.nominals.lists, self._roles.supers
        pushes = self.nominals.pushes = [each for each in self._restrictions if each[2] in lists]
        unasserted = {*(each[1] for each in self._existentials), *self._binding}
        unasserted.update(role ^ way for _, role in self._loops for way in (0, 1))
        if not self._roles.all_supers(unasserted).isdisjoint(role for role, _, _ in pushes):
            raise Unbounded
        self._rules = [
            (body, BOTTOM if head in lists and not all(each in lists or each == self._named for each in body) else head)
            for body, head in self._rules
        ]
        for atom, role, filler in self._existentials if lists else ():
            if not (link := self.nominals.link(atom, role, filler)):
                continue
            self._require_plain(role, with_values)
            read = [each[1:] for each in self._restrictions if each[0] in supers(role)]
            self._rules += [((cause,), conclusion) for cause, _ in link.arrivals for _, conclusion in read]
            if link.is_choice:
                common = {TOP, self._named, filler, *(each for cause, each in link.arrivals if cause == TOP)}
                self._choices.update(conclusion for each, conclusion in read if each not in common)
        self._restrictions = [each for each in self._restrictions if each[2] not in lists or each[1] == TOP]
        for role, filler, _ in pushes:
            if filler != TOP:
                self._restrictions.append((role ^ 1, self._named, met := next(self._fresh)))
                self._rules.append(((filler, met), BOTTOM))

    def _require_plain(self, role: int, with_values: bool) -> None:
        """Of an edge to a nominal that no assertion shows: it gains and gives no role, and is no value of the nominal."""
        supers = self._roles.supers
        both = supers(role) | supers(role ^ 1)
        limits = [each for each in self._limits if each.role in supers(role)]
        if (
            not self._binding.isdisjoint(both)
            or self._forms.disjoint_roles.concerns(both)
            or any(not each.successors <= supers(each.role) for each in limits)
            or (with_values and any(not each & 1 for each in supers(role ^ 1)))
        ):
            raise Unbounded

    def _tie_guesses(self, guesses_all: bool) -> None:
        consequences, causes = self._graphs(self._rules, self._restrictions)
        guessed = set(consequences) if guesses_all else reachable(self._choices, consequences.__getitem__)
        tied = guessed & reachable([BOTTOM, *self._choices], causes.__getitem__) - {TOP, BOTTOM}
        tied |= self._choices - {TOP, BOTTOM}
        self._guessed, self._tied, guess = guessed, tied, next(self._fresh)

        def renamed(conclusion: int, premises: Iterable[int]) -> int:
            is_clash = conclusion == BOTTOM and not tied.isdisjoint(premises)
            return guess if is_clash or conclusion in tied else conclusion

        self._rules = [(tuple(renamed(each, ()) for each in body), renamed(head, body)) for body, head in self._rules]
        self._restrictions = [(role, renamed(a, ()), renamed(b, [a])) for role, a, b in self._restrictions]
        self._restrictions += [(role ^ 1, a, b) for role, a, b in self._restrictions if a == b == guess]

    @staticmethod
    def _graphs(
        rules: list[tuple[tuple[int, ...], int]], restrictions: Iterable[tuple[int, ...]] = ()
    ) -> tuple[defaultdict[int, list[int]], defaultdict[int, list[int]]]:
        """The conclusions of each atom, and its premises."""
        consequences, causes = defaultdict(list), defaultdict(list)
        pairs = [(premise, conclusion) for premises, conclusion in rules for premise in premises]
        for premise, conclusion in [*pairs, *(each[1:] for each in restrictions)]:
            consequences[premise].append(conclusion)
            causes[conclusion].append(premise)
        return consequences, causes


def _bits(atoms: Iterable[int]) -> int:
    return sum(1 << atom for atom in atoms)
