# cython: boundscheck=True, wraparound=True
"""The structural transformation: each subexpression gets a name, in time linear in the ontology.

An expression E has up to two atoms: `positive(E)` ⊑ E, for where it is concluded, and E ⊑ `negative(E)`, for where it
is a premise. Keeping them apart means that what was just put together is never taken apart again.
"""

from __future__ import annotations

from typing import Any

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.terms import NOTHING, THING, Terms
from owl_lite_reasoner.normal.core import BASIC, BUILT_IN, Core
from owl_lite_reasoner.normal.forms import BOTTOM, TOP, AtMost, NormalForms, rows
from owl_lite_reasoner.normal.premises import Premises
from owl_lite_reasoner.normal.witnesses import Restriction
from owl_lite_reasoner.pools import IntMap, Ints

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]


_THING = cython.declare(cython.int, THING)


@cython.final
@cython.cclass
class Normaliser:
    _core: Core
    _terms: Terms
    _table: list[Any]  # the same, as a plain list is quicker to index
    _budget: Budget
    _forms: NormalForms
    _premises: Premises
    _premises_end: cython.int  # all terms before it are premises
    _complex: set[int]
    _walks: dict[Any, Any]
    _atom_count: cython.int
    _positive: IntMap
    _negative: IntMap
    _roles: IntMap
    _subsumptions: Ints
    _conjunctions: Ints
    _existentials: Ints
    _restrictions: Ints
    _pairs: dict[Any, int]
    _states: dict[Any, list[int]]
    _selves: dict[int, int]
    _disjuncts: set[int]
    _representatives: dict[int, int]
    _concluded: set[int]
    _links: dict[Any, int]
    # Atoms with the subexpressions still to be taken apart or put together, so that nesting needs no recursion.
    _to_decompose: Ints
    _to_compose: Ints
    _source: int

    def __init__(self, core: Core, forms: NormalForms, representatives: dict[int, int], budget: Budget) -> None:
        self._core, self._terms, self._forms, self._budget = core, core.terms, forms, budget
        self._representatives, self._concluded, self._links = representatives, set(), {}
        self._table, self._premises = cython.cast(list, core.terms), Premises(core.terms)
        self._premises_end, self._complex, self._walks = self._premises.first_doubt, set(forms.roles.complex), {}
        self._atom_count = 2
        self._positive, self._negative, self._roles = IntMap(), IntMap(), IntMap()
        self._subsumptions, self._conjunctions, self._existentials, self._restrictions = Ints(), Ints(), Ints(), Ints()
        for class_, atom in [(THING, TOP), (NOTHING, BOTTOM)]:
            self._negative.put(class_, self._positive.put(class_, atom))
        self._pairs, self._states, self._selves, self._disjuncts = {}, {}, {}, set()
        self._to_decompose, self._to_compose = Ints(), Ints()
        self._source = BUILT_IN

    def add_names(self, individuals: list[int]) -> None:
        """Before all else, so that the nominals of the named individuals are the first atoms."""
        forms = self._forms
        for individual in individuals:
            if self._core.terms[individual][0] != "AnonymousIndividual":
                self.nominal(individual)
        forms.safe_end = self._atom_count
        forms.individuals, forms.named = individuals, [self.nominal(individual) for individual in individuals]
        forms.named_end = self._atom_count

    def add_schema(self, classes: list[int]) -> None:
        at: cython.int
        core, forms = self._core, self._forms
        definitions = [self._claim(a, b) for a, b, _ in core.equivalences]
        for (left, right, axiom), name in zip(core.equivalences, definitions, strict=True):
            self._source = axiom
            if name:
                definition = self._basic(right if name == left else left)
                self._decompose(self.positive(name), definition)
                self._compose(definition, self.negative(name))
            else:
                self._include(left, right)
                self._include(right, left)
            self._finish()
        flat: list[int] = core.flat_inclusions
        for at in range(0, len(flat), 3):
            self._source = flat[at + 2]
            self._include(flat[at], flat[at + 1])
            self._finish()
        for members, axiom in core.disjoint_classes:
            self._source = axiom
            self._separate(members)
            self._finish()
        forms.classes = classes
        forms.implying = [self.positive(class_) for class_ in classes]
        forms.implied = [self.negative(class_) for class_ in classes]

    def asserting(self, class_: int, axiom: int) -> int:
        """An atom that implies the class, by Horn clauses if that can be."""
        self._source = axiom
        class_ = self._basic(class_)
        if self._is_clause(class_):
            atom = self._atom()
            self._refute(atom, [self._terms.complement(class_)], absorb=True)
        else:
            atom = self.positive(class_)
        self._finish()
        return atom

    def upper_bound(self, class_: int, axiom: int) -> int:
        """An atom that the class implies."""
        self._source = axiom
        atom = self._upper_bound(class_)
        self._finish()
        return atom

    def link(self, role: int, nominal: int) -> int:
        """An atom that ∃role.{a} implies."""
        atom = self._links.get((role, nominal))
        if atom is None:
            atom = self._links[role, nominal] = self.personal_atom()
            self.restrict(role, nominal, atom)
        return atom

    @cython.ccall
    def personal_atom(self) -> cython.int:
        atom: cython.int = self._atom()
        self._forms.personal.append(atom)
        return atom

    def concluded_nominals(self) -> list[int]:
        return sorted(self._concluded)

    @cython.cfunc
    def positive(self, class_: cython.int) -> cython.int:
        atom: cython.int = self._positive.get(class_)
        if atom < 0:
            term: tuple[Any, ...] = self._table[class_]
            if (basic := self._basic(class_)) != class_:
                atom = self.positive(basic)
            elif term[0] in ("Class", "ObjectOneOf", "ObjectHasSelf"):
                atom = self.negative(class_)
                if term[0] == "ObjectOneOf":
                    self._concluded.add(atom)
            else:
                atom = self._atom()
                self._to_decompose.push(atom)
                self._to_decompose.push(class_)
            self._positive.put(class_, atom)
        return atom

    @cython.cfunc
    def negative(self, class_: cython.int) -> cython.int:
        atom: cython.int = self._negative.get(class_)
        if atom < 0:
            term: tuple[Any, ...] = self._table[class_]
            if (basic := self._basic(class_)) != class_:
                atom = self.negative(basic)
            elif term[0] == "ObjectOneOf":
                atom = self.nominal(term[1])
            elif term[0] == "ObjectHasSelf":
                atom = self._self(self._core.role(term[1]))
            else:
                atom = self._atom()
                if term[0] != "Class":
                    self._to_compose.push(atom)
                    self._to_compose.push(class_)
            self._negative.put(class_, atom)
        return atom

    @cython.cfunc
    def _claim(self, a: cython.int, b: cython.int) -> int | None:
        """If a ≡ b defines a class as a plain premise, let the two share their atoms, and return the class."""
        name: cython.int = a if self._kind(a) == "Class" else b
        definition: cython.int = self._basic(b if name == a else a)
        if (
            self._kind(name) != "Class"
            or self._kind(definition) not in ("ObjectIntersectionOf", "ObjectSomeValuesFrom")
            or self._negative.get(name) >= 0
            or self._negative.get(definition) >= 0
            or not self._is_premise(definition)
        ):
            return None
        self._negative.put(name, self._negative.put(definition, self._atom()))
        self._positive.put(name, self._positive.put(definition, self._atom()))
        self._subsume(self.positive(name), self.negative(name))
        return name

    @cython.cfunc
    def _include(self, sub: cython.int, sup: cython.int) -> None:
        terms, sup = self._terms, self._basic(sup)
        if sub == _THING and self._is_data_maximum(sup):
            self._forms.data.global_maximums.append(self._data_maximum(self._basic(terms[sup][1])))
        elif self._is_premise(sub) and not self._is_clause(sup):
            self._imply(self.negative(sub), sup)
        else:
            sub = self._basic(sub)
            for case in terms[sub][1:] if terms[sub][0] == "ObjectUnionOf" else [sub]:
                self._refute(TOP, [case, terms.complement(sup)], absorb=True)

    @cython.cfunc
    def _is_clause(self, class_: cython.int) -> cython.bint:
        """Whether parts of a conclusion can become premises. A data maximum, as one, could not narrow the values."""
        kind = self._kind(class_)
        return kind in ("ObjectUnionOf", "ObjectComplementOf") and not self._is_data_maximum(class_)

    @cython.cfunc
    def _is_data_maximum(self, class_: int) -> cython.bint:
        term = self._terms[class_]
        return bool(term[0] == "ObjectComplementOf" and self._terms[self._basic(term[1])][0] == "DataMinCardinality")

    @cython.cfunc
    def _imply(self, atom: cython.int, class_: cython.int) -> None:
        at: cython.int
        term: tuple[Any, ...] = self._table[class_]
        if term[0] != "ObjectIntersectionOf":
            self._subsume(atom, self.positive(class_))
            return
        for at in range(1, len(term)):
            self._subsume(atom, self.positive(term[at]))

    @cython.cfunc
    def _decompose(self, atom: cython.int, class_: cython.int) -> None:
        """atom ⊑ class"""
        forms, terms = self._forms, self._terms
        term: tuple[Any, ...] = self._table[class_]
        kind = term[0]
        if kind == "ObjectSomeValuesFrom":
            _add(self._existentials, atom, self._role(term[1]), self.positive(term[2]))
        elif kind == "ObjectIntersectionOf":
            self._imply(atom, class_)
        elif kind == "ObjectUnionOf":
            self._refute(atom, [terms.complement(class_)], absorb=False)
        elif kind == "ObjectComplementOf":
            self._exclude(atom, self._basic(term[1]))
        elif kind == "ObjectMinCardinality":
            _add(self._existentials, atom, self._role(term[2]), self.positive(term[3]))
            forms.at_least[atom], forms.sources[atom] = term[1], self._source
        else:
            values = self._core.ranges[term[3]]
            forms.data.minimums[atom], forms.sources[atom] = Restriction(term[1], term[2], values), self._source
            if terms[term[3]][0] == "Literal":
                forms.literals[atom] = term[3]
            elif values.single:
                forms.literals[atom] = self._core.ranges.literal(values.single)

    def _exclude(self, atom: int, class_: int) -> None:
        """atom ⊑ ¬class"""
        forms, terms, role = self._forms, self._terms, self._core.role
        match terms[class_]:
            case ("ObjectUnionOf", *operands):
                for operand in operands:
                    self._imply(atom, terms.complement(operand))
            case ("ObjectSomeValuesFrom", property_, filler):
                self.restrict(role(property_) ^ 1, atom, self.positive(terms.complement(filler)))
            case ("ObjectMinCardinality", number, property_, filler):
                if filler in self._premises:
                    counted = self.negative(filler)
                else:  # each neighbour has to choose whether it counts
                    counted, chooser = self._atom(), self._atom()
                    self.restrict(role(property_) ^ 1, atom, chooser)
                    self._refute(chooser, [filler], absorb=True, otherwise=counted)
                forms.at_most[atom], forms.sources[atom] = AtMost(number - 1, role(property_), counted), self._source
            case ("DataMinCardinality", *_):
                forms.data.maximums[atom], forms.sources[atom] = self._data_maximum(class_), self._source
            case _:
                self._refute(atom, [class_], absorb=False)

    @cython.cfunc
    def _compose(self, class_: cython.int, atom: cython.int) -> None:
        """class ⊑ atom, for one of the Premises"""
        term: tuple[Any, ...] = self._table[class_]
        kind = term[0]
        if kind == "ObjectSomeValuesFrom":
            self.restrict(self._role(term[1]), self.negative(term[2]), atom)
        elif kind == "ObjectIntersectionOf":
            self._conjoin([self.negative(operand) for operand in term[1:]], atom)
        elif kind == "ObjectUnionOf":
            for operand in term[1:]:
                self._subsume(self.negative(operand), atom)
        else:
            self._forms.data.tests[atom] = Restriction(0, term[2], self._core.ranges[term[3]])

    def _refute(self, atom: int, conjuncts: list[int], absorb: bool, otherwise: int | None = None) -> None:
        """atom ⊓ conjuncts ⊑ otherwise (or ⊥), as a clause with as many premises and as few conclusions as can be had.

        Unless asked to `absorb`, only names become premises: a restriction there would send atoms up the tree.
        """
        terms = self._terms
        premises, rest = [atom] * (atom != TOP), []
        for conjunct in self._flattened(conjuncts):
            if conjunct == NOTHING:
                return
            if conjunct in self._premises and (
                absorb or terms[conjunct][0] in ("Class", "ObjectOneOf", "ObjectHasSelf")
            ):
                premises.append(self.negative(conjunct))
            else:
                rest.append(conjunct)
        is_universal = len(rest) == 1 and otherwise is None and terms[rest[0]][0] == "ObjectSomeValuesFrom"
        if not premises and not is_universal:
            # Role absorption: what has no neighbour at all need not choose.
            premises = [self.negative(guard) for guard in map(self._guard, rest) if guard != THING][:1]
        disjuncts = [terms.complement(conjunct) for conjunct in rest]
        conclusions = [self.positive(each) for each in disjuncts] + list(filter(None, [otherwise]))
        if len(conclusions) > 1:
            choice = self._atom()
            self._forms.disjunctions[choice], self._forms.sources[choice] = conclusions, self._source
            self._disjuncts.update(disjuncts)
            conclusions = [choice]
        self._conjoin(premises, conclusions[0] if conclusions else BOTTOM)

    def _flattened(self, conjuncts: list[int]) -> list[int]:
        terms, flat, seen = self._terms, [], {THING}
        while conjuncts:
            if (conjunct := self._basic(conjuncts.pop())) in seen:
                continue
            seen.add(conjunct)
            kind, *operands = terms[conjunct]
            inner = self._basic(operands[0]) if kind == "ObjectComplementOf" else None
            if kind == "ObjectIntersectionOf":
                conjuncts += operands
            elif inner is not None and terms[inner][0] == "ObjectUnionOf":
                conjuncts += map(terms.complement, terms[inner][1:])
            elif inner is not None and (terms[inner][0] == "ObjectComplementOf" or inner in (THING, NOTHING)):
                conjuncts.append(terms.complement(inner))
            else:
                flat.append(conjunct)
        return flat

    def _guard(self, class_: int) -> int:
        """A premise that the class implies."""
        match self._terms[class_]:
            case ("ObjectSomeValuesFrom", property_, _) | ("ObjectMinCardinality", _, property_, _):
                return self._terms.add("ObjectSomeValuesFrom", property_, THING)
            case ("DataMinCardinality", _, property_, range_):
                return self._terms.add("DataMinCardinality", 1, property_, range_)
        return THING

    @cython.cfunc
    def _conjoin(self, atoms: list[int], conclusion: cython.int) -> None:
        if len(atoms) != 2 or atoms[0] >= atoms[1]:
            atoms = sorted(set(atoms)) or [TOP]
        first = atoms[0]
        if len(atoms) == 1:
            self._subsume(first, conclusion)
            return
        for second in atoms[1:-1]:
            if (both := self._pairs.get((first, second))) is None:
                both = self._pairs[first, second] = self._atom()
                _add(self._conjunctions, first, second, both)
            first = both
        _add(self._conjunctions, first, atoms[-1], conclusion)

    @cython.ccall
    def restrict(self, role: cython.int, filler: cython.int, conclusion: cython.int) -> None:
        """∃role.filler ⊑ conclusion. An atom for a state of the role's automaton says: from here, a path gets there."""
        atoms: list[int] | None
        if role not in self._complex:
            _add(self._restrictions, role, filler, conclusion)
            return
        if (walk := self._walks.get(key := (role, filler == TOP))) is None:
            walk = self._walks[key] = self._forms.roles.automaton(role).walk(ends_early=filler == TOP)
        if (atoms := self._states.get((role, filler))) is None:
            atoms = self._states[role, filler] = [filler] * walk.size
            for state in walk.inner:
                atoms[state] = self._atom()
            for state in walk.finals:
                self._subsume(filler, atoms[state])
            for source, letter, target in walk.steps:
                _add(self._restrictions, letter, atoms[target], atoms[source])
        for letter, target in walk.first_steps:
            _add(self._restrictions, letter, atoms[target], conclusion)

    def _separate(self, classes: list[int]) -> None:
        if len(classes) == 2 and not all(each in self._premises for each in classes):
            self._refute(TOP, list(classes), absorb=True)
        elif len(classes) > 1:
            self._forms.disjoint.append(list(map(self._upper_bound, classes)))

    def _upper_bound(self, class_: int) -> int:
        if class_ in self._premises:
            return self.negative(class_)
        self._refute(TOP, [class_], absorb=True, otherwise=(atom := self._atom()))
        return atom

    def close(self) -> None:
        """Add what depends on all the atoms being known."""
        core, forms, terms = self._core, self._forms, self._terms
        roles, self._source = forms.roles, BUILT_IN
        for class_ in self._disjuncts:
            # Seeing early that a disjunct holds already, or cannot hold, saves a choice.
            atom = self.positive(class_)
            if self._negative.get(class_) not in (atom, -1):
                self._subsume(self.negative(class_), atom)
            opposite = self._positive.get(terms.complement(class_))
            if opposite >= 0 and terms[class_][0] != "Class":
                self._conjoin([atom, opposite], BOTTOM)
        for role, atom in self._selves.items():
            for sup in (roles.supers(role) | roles.supers(role ^ 1)) & self._selves.keys() - {role}:
                self._subsume(atom, self._selves[sup])
        forms.disjoint_roles = core.disjoint_roles
        forms.existentials += self._existentials.to_array()
        for atom, role, _ in rows(forms.existentials, 3) if core.disjoint_roles else ():
            if not core.disjoint_roles.allows(roles.supers(role)):
                self._subsume(atom, BOTTOM)
        forms.has_nominals |= bool(self._concluded)
        forms.personal.extend(set(forms.nominals.values()).difference(forms.class_nominals))
        implied, forms.data_atoms = forms.data.close(self._atom)
        for premise, conclusion in implied:
            self._subsume(premise, conclusion)
        forms.subsumptions = self._subsumptions.to_array()
        forms.conjunctions += self._conjunctions.to_array()
        forms.restrictions += self._restrictions.to_array()
        roles.build_automata()
        forms.chains = roles.chains_below(roles.approximated)
        forms.atom_count, forms.role_count = self._atom_count, 2 * len(core.roles)

    def _data_maximum(self, minimum: int) -> Restriction:
        _, number, property_, range_ = self._terms[minimum]
        return Restriction(number - 1, property_, self._core.ranges[range_])

    @cython.cfunc
    def _subsume(self, sub: cython.int, sup: cython.int) -> cython.int:
        self._subsumptions.push(sub)
        return self._subsumptions.push(sup)

    @cython.cfunc
    def _is_premise(self, class_: cython.int) -> cython.bint:
        return class_ < self._premises_end or self._kind(class_) == "Class" or class_ in self._premises

    @cython.cfunc
    @cython.inline
    def _kind(self, id_: cython.int) -> str:
        term: tuple[Any, ...] = self._table[id_]
        kind: str = term[0]
        return kind

    @cython.cfunc
    def _role(self, property_: cython.int) -> cython.int:
        role: cython.int = self._roles.get(property_)
        return role if role >= 0 else self._roles.put(property_, self._core.role(property_))

    @cython.ccall
    def nominal(self, individual: int) -> int:
        nominals: dict[int, int] = self._forms.nominals
        atom = nominals.get(individual)
        if atom is None:
            representative = self._representatives.get(individual, individual)
            atom = nominals.get(representative) or self._atom()
            nominals[individual] = nominals[representative] = atom
        return atom

    def _self(self, role: int) -> int:
        role &= ~1  # a loop is its own inverse
        if role not in self._selves:
            self._selves[role] = self._atom()
            self._forms.selves[self._selves[role]] = role
        return self._selves[role]

    @cython.cfunc
    def _basic(self, class_: cython.int) -> cython.int:
        return class_ if self._kind(class_) in BASIC else self._core.basic(class_)

    @cython.ccall
    def _atom(self) -> cython.int:
        self._atom_count += 1
        if not self._atom_count & 0xFFF:
            self._budget.report("normalising")
        return self._atom_count - 1

    @cython.cfunc
    def _finish(self) -> None:
        class_: cython.int
        while self._to_decompose.size or self._to_compose.size:
            if self._to_decompose.size:
                class_ = self._to_decompose.pop()
                self._decompose(self._to_decompose.pop(), class_)
            else:
                class_ = self._to_compose.pop()
                self._compose(class_, self._to_compose.pop())


@cython.cfunc
def _add(flat: Ints, first: cython.int, second: cython.int, third: cython.int) -> cython.int:
    flat.push(first)
    flat.push(second)
    return flat.push(third)
