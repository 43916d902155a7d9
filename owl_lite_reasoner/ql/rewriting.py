"""Rewriting by tree witnesses.

Hierarchies are folded into each atom. What is left is the ways in which part of the query can match the unnamed
elements below one individual, and each of those is again a single atom.

    class     B ⊑ A                                       ⟹  A(x) may be answered by B(x)
    role      s ⊑ r                                       ⟹  r(x, y) may be answered by s(x, y)
    witness   B ⊑ ∃r.C, q(x, Y) maps Y below that r-edge  ⟹  ∃Y q(x, Y) may be answered by B(x)
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cache

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.formulas import (
    Atom,
    Formula,
    Link,
    Member,
    Restricted,
    components,
    is_variable,
    junction,
    variables,
)
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import OWL
from owl_lite_reasoner.ql.inclusions import TOP, Concept, Generator, Role, TBox

Path = tuple[Generator, ...]  # an unnamed element, by the way down to it from the individual; () is the individual
TRUE, FALSE = junction(True, ()), junction(False, ())


class Rewriter:
    """With `spell_out_top`, owl:Thing is rewritten to all that makes something an individual."""

    def __init__(self, tbox: TBox, budget: Budget, spell_out_top: bool = True) -> None:
        self._tbox, self._budget, self._spell_out_top = tbox, budget, spell_out_top
        self._children = cache(lambda path: sorted(each for each in self._label(path) if isinstance(each, Generator)))

    def rewrite(self, atoms: Collection[Atom], answer: Collection[Term]) -> Formula:
        existential = variables(atoms) - set(answer)
        return self._conjunction(list(dict.fromkeys(atoms)), existential)

    def member(self, concepts: Iterable[Concept], *arguments: Term) -> Formula:
        """The individuals that the data makes instances of one of the concepts."""
        self._budget.poll()
        distinct = tuple(dict.fromkeys(arguments))
        if sum(not is_variable(each) for each in distinct) > 1 or any(each[0] == "Literal" for each in distinct):
            return FALSE
        subs = self._tbox.subs(concepts)
        if TOP in subs:
            subs = self._everything() if self._spell_out_top else {TOP}
        roles = sorted(each for each in subs if isinstance(each, Role))
        member = Member(
            distinct,
            classes=tuple(sorted(each for each in subs if isinstance(each, str) and each[0] != "\0")),
            subject_of=tuple(each.iri for each in roles if not each.is_inverse and not each.is_data),
            object_of=tuple(each.iri for each in roles if each.is_inverse),
            value_of=tuple(each.iri for each in roles if each.is_data),
            restricted=tuple(
                sorted((each for each in subs if isinstance(each, Restricted)), key=lambda each: each[:2])
            ),
        )
        return FALSE if member == Member(distinct) else member

    def link(self, roles: Collection[Role], first: Term, second: Term) -> Formula:
        """The pairs that the data links by one of the roles, which are all of one sort."""
        self._budget.poll()
        subs = sorted(self._tbox.sub_roles(roles))
        forward, backward = (tuple(each.iri for each in subs if each.is_inverse == way) for way in (False, True))
        is_data = subs[0].is_data
        if first[0] == "Literal" or (not is_variable(second) and (second[0] == "Literal") != is_data):
            return FALSE
        stated = Link((first, second), forward, backward, is_data)
        if self._tbox.reflexive.isdisjoint(roles):
            return stated
        return junction(False, [stated, self.member([TOP], first, second)])

    def _conjunction(self, atoms: list[Atom], existential: set[Term]) -> Formula:
        parts = [self._component(group, existential & variables(group)) for group in components(atoms, existential)]
        return FALSE if FALSE in parts else junction(True, parts)

    def _component(self, atoms: list[Atom], existential: set[Term]) -> Formula:
        self._budget.poll()
        if not existential:
            return self._atom(atoms[0])
        is_detached = all(argument in existential for atom in atoms for argument in atom.arguments)
        if len(atoms) == 1 and len(existential) == 1 and len(set(atoms[0].arguments)) == 2:
            # A lone existential only says that its neighbour has such an edge.
            first, second = atoms[0].arguments
            roles = self._roles(atoms[0].predicate)
            if second in existential:
                return self.member(roles, first)
            if not any(role.is_data for role in roles):
                return self.member([role.inverse for role in roles], second)

        # The best connected variable is either an individual or inside one of the tree witnesses.
        pivot = max(sorted(existential), key=lambda variable: sum(variable in atom.arguments for atom in atoms))
        options = [self._conjunction(atoms, existential - {pivot})]
        for interior, generators in self._witnesses(atoms, existential).items():
            if pivot in interior:
                covered = [atom for atom in atoms if interior.intersection(atom.arguments)]
                roots = sorted({argument for atom in covered for argument in atom.arguments} - interior)
                rest = [atom for atom in atoms if atom not in covered]
                below = self.member(generators, *roots)
                if below != FALSE:
                    remainder = self._conjunction(rest, existential - interior - set(roots))
                    options += [junction(True, [below, remainder])] * (remainder != FALSE)
        if is_detached:
            options.append(self._anywhere(atoms, existential, pivot))
        return TRUE if TRUE in options else junction(False, [option for option in options if option != FALSE])

    def _anywhere(self, atoms: list[Atom], existential: set[Term], variable: Term) -> Formula:
        """A part that mentions no individual can also lie wholly among unnamed elements."""
        tops = {
            generator
            for generator in self._tbox.generators
            for top in existential
            if any(() not in match.values() for match in self._matches(atoms, existential, {top: (generator,)}))
        }
        below = self._tbox.ancestors(tops)
        # The domain is never empty, so what holds of everything holds of something.
        matches = (match for top in existential for match in self._matches(atoms, existential, {top: ()}, True))
        if not self._tbox.universal.isdisjoint(below) or any(True for _ in matches):
            return TRUE
        return self.member(below, variable)

    def _witnesses(self, atoms: list[Atom], existential: set[Term]) -> dict[frozenset[Term], set[Generator]]:
        """For each set of variables that can lie below one individual, with all their neighbours on it, the ways."""
        witnesses: defaultdict[frozenset[Term], set[Generator]] = defaultdict(set)
        for top in sorted(existential):
            for generator in self._tbox.generators:
                for match in self._matches(atoms, existential, {top: (generator,)}):
                    if () in match.values():
                        witnesses[frozenset(term for term, path in match.items() if path)].add(generator)
        return witnesses

    def _matches(
        self, atoms: list[Atom], existential: set[Term], start: dict[Term, Path], from_top: bool = False
    ) -> Iterator[dict[Term, Path]]:
        """Extend a match over each atom that touches an unnamed element; `from_top`, over all, for a bare owl:Thing."""
        stack = [(start, atoms)]
        while stack:
            self._budget.poll()
            match, todo = stack.pop()
            atom = next((a for a in todo if any(match.get(t) or (from_top and t in match) for t in a.arguments)), None)
            if atom is None:
                yield match
                continue
            todo = [other for other in todo if other != atom]
            first = atom.arguments[0]
            if len(atom.arguments) == 1:
                stack += [(match, todo)] * (atom.predicate in self._label(match[first]))
                continue
            is_forward = bool(match.get(first)) or (from_top and first in match)
            known, other = atom.arguments if is_forward else atom.arguments[::-1]
            for role in self._roles(atom.predicate):
                for path in self._neighbours(match[known], role if is_forward else role.inverse):
                    if match.get(other, path) == path and (other in existential or not path):
                        stack.append(({**match, other: path}, todo))

    def _neighbours(self, path: Path, role: Role) -> Iterator[Path]:
        tbox = self._tbox
        if path and role.inverse in tbox.super_roles(path[-1].role):
            yield path[:-1]
        if role in tbox.reflexive and TOP in self._label(path):
            yield path
        yield from ((*path, child) for child in self._children(path[-1:]) if role in tbox.super_roles(child.role))

    def _label(self, path: Path) -> set[Concept]:
        return self._tbox.label(path[-1]) if path else self._tbox.universal

    def _atom(self, atom: Atom) -> Formula:
        if len(atom.arguments) == 1:
            return self.member([atom.predicate], *atom.arguments)
        links = (self.link([role], *atom.arguments) for role in self._roles(atom.predicate))
        return junction(False, [link for link in links if link != FALSE])

    def _roles(self, iri: str) -> list[Role]:
        """A predicate that is neither sort of property, such as a label, may have either sort of value."""
        ids = self._tbox.ontology.terms.ids
        roles = {"ObjectProperty": Role(iri), "DataProperty": Role(iri, is_data=True)}
        return [role for kind, role in roles.items() if (kind, iri) in ids] or list(roles.values())

    def _everything(self) -> set[Concept]:
        signature, iri = self._tbox.ontology.signature, self._tbox.ontology.terms.iri
        concepts: set[Concept] = {TOP, OWL + "NamedIndividual", *map(iri, signature["Class"])}
        concepts.update(Role(iri(each), way) for each in signature["ObjectProperty"] for way in (False, True))
        return concepts.union(Role(iri(each), is_data=True) for each in signature["DataProperty"])
