"""The individuals that the schema names. An element can be made equal to one, which gives it edges that no assertion shows.

Nothing passes that way if the nominal has, by its own assertions, all that such elements and edges can bring to it, and
if no other individual is made equal to it. It then acts as a part of the schema: each part includes it, and an edit
that changes it reaches everything.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Set
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge.base import KnowledgeBase
from owl_lite_reasoner.knowledge.influence.outline import Unbounded
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import NOTHING, Terms
from owl_lite_reasoner.normal.forms import TOP, NormalForms


class Exposure(NamedTuple):
    """An individual may get an atom that puts it into an enumeration."""

    atom: int
    is_guess: bool
    is_sure: bool = False


class Link(NamedTuple):
    """An existential whose successor may be a nominal."""

    atom: int
    role: int
    filler: int
    arrivals: list[tuple[int, int]]  # an atom of the parent, and the one that it gives the successor
    targets: frozenset[int]
    is_choice: bool


class Nominals:
    def __init__(
        self,
        forms: NormalForms,
        lists: dict[int, frozenset[int]],
        subsumptions: Iterable[tuple[int, ...]],
        named: int,
        asserted: set[int],
    ) -> None:
        """`lists` has the members for the atom of each enumeration. The `asserted` atoms follow from `named` alone."""
        self._forms, self._enumerations, self._asserted = forms, lists, asserted
        self.lists: dict[int, list[frozenset[int]]] = {}  # for each atom, the enumerations that it is below
        self.pushes: list[tuple[int, ...]] = []  # the restrictions that conclude one of those atoms
        self._links: list[Link] = []
        subs = defaultdict[int, list[int]](list)
        for sub, sup in subsumptions if lists else ():
            subs[sup] += [] if sup in asserted else [sub]
        for enumeration, members in lists.items():
            for atom in reachable([enumeration], subs.__getitem__):
                self.lists.setdefault(atom, []).append(members)
        otherwise = [
            [TOP, named],
            forms.conjunctions[2::3],
            forms.selves,
            forms.data.tests,
            *forms.disjunctions.values(),
        ]
        if lists and not all(map(self.lists.keys().isdisjoint, otherwise)):
            raise Unbounded

    def listing(self, individual: int | None) -> list[int]:
        """The atoms of the enumerations that it is in."""
        return [atom for atom, members in self._enumerations.items() if individual in members]

    def lacking(self, atom: int, individual: int) -> list[frozenset[int]]:
        """The enumerations above the atom that do not list the individual."""
        return [members for members in self.lists.get(atom, ()) if individual not in members]

    def pushed(self, roles: Set[int], guessed: Set[int]) -> list[Exposure]:
        pushes = (each[1:] for each in self.pushes if each[0] in roles)
        return [Exposure(atom, cause in guessed, cause == TOP) for cause, atom in pushes]

    def link(self, atom: int, role: int, filler: int) -> Link | None:
        """Take in an existential."""
        arrivals = [
            (atom, filler),
            *(each[1:] for each in self.pushes if each[0] in self._forms.roles.supers(role ^ 1)),
        ]
        lists = [members for _, each in arrivals for members in self.lists.get(each, ())]
        if not lists:
            return None
        targets = min(self.lists[filler], key=len) if filler in self.lists else frozenset().union(*lists)
        is_choice = len(targets) > 1 and max(map(len, lists)) > 1
        self._links.append(link := Link(atom, role, filler, arrivals, targets, is_choice))  # type: ignore[arg-type]
        if atom in self._forms.at_least:  # it would tell nominals apart
            raise Unbounded
        return link

    def targets(self) -> set[int]:
        return {each for link in self._links for each in link.targets}

    def demands(self, nominal: int, guessed: Set[int], of_classes: bool) -> tuple[set[int], set[int], list[Exposure]]:
        """The roles of the unasserted edges that it may get, the atoms that it has to have, and what it is exposed to."""
        links = [link for link in self._links if nominal in link.targets]
        above = [atom for atom, lists in self.lists.items() if any(nominal in each for each in lists)]
        above = [atom for atom in above if of_classes and atom not in self._asserted]
        atoms = {atom for atom in [*above, *(link.filler for link in links)] if not self.lacking(atom, nominal)}
        exposures = [Exposure(atom, True) for atom in above]
        for link in links:
            exposures += [Exposure(atom, not guessed.isdisjoint([cause, link.atom])) for cause, atom in link.arrivals]
        return {link.role ^ 1 for link in links}, atoms, exposures


def relates_nominals(
    whole: Terms, axioms: Collection[int], question: Expression | None, nominals: set[int], budget: Budget
) -> bool:
    """Whether an instance of some class would make two of them equal. Its place then depends on all assertions."""
    terms = Terms()
    ids = terms.copies(whole, axioms)
    stated = [ids[each] for each in axioms]
    if question:
        root = terms.copies(question.terms, [question.root])[question.root]
        stated.append(terms.add("SubClassOf", terms.add("Class", "urn:owl-lite:question"), root))

    def unsatisfiable(*further: int) -> list[int] | None:
        base = KnowledgeBase(Ontology(terms, [*stated, *further]))
        if not base.classify(budget) or base.omissions():
            return None
        return [each for each in base.ontology.signature["Class"] if base.is_below(each, NOTHING)]

    apart = unsatisfiable(terms.add_set("DifferentIndividuals", map(ids.__getitem__, nominals)))
    return apart is None or (bool(apart) and apart != unsatisfiable())
