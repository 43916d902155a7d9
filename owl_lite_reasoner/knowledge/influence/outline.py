"""Class axioms that let at least as much pass between individuals as the rules, keys and asserted classes do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, TOP_OBJECT_PROPERTY, Term, Terms
from owl_lite_reasoner.model.vocabulary import XSD

CLOSED = 2**20  # in place of the number of a maximum: the neighbours are listed, and need never be merged

_INDIVIDUALS = ("NamedIndividual", "AnonymousIndividual")


class Unbounded(Exception):
    """Individuals can affect each other, or the classes, along no asserted edge."""


class Outline:
    """It has a table of its own. Individuals and asserted classes are known by their ids in the ontology's."""

    def __init__(self, whole: Terms, schema: list[int], classes: list[int], question: Expression | None) -> None:
        """`classes` are those that are asserted of some individual. A question is given a name above it and one below."""
        self._whole, self.terms = whole, (terms := Terms())
        terms.rounds_decimals = whole.rounds_decimals
        ids = terms.copies(whole, [*schema, *classes])
        self.named = terms.fresh("Class", "named")  # it stands for all that is asserted of an individual
        self.binding: set[int] = set()  # the properties along which rules and keys can add edges or equalities
        self.guesses_equalities = False
        self.asserted = {each: terms.fresh("Class", f"asserted {each}") for each in classes}  # a name for each
        self.lists: dict[int, frozenset[int]] = {}  # the members of each class that stands for an enumeration
        self.axioms = [terms.add("SubClassOf", name, ids[each]) for each, name in self.asserted.items()]
        self.axioms += [terms.add("SubClassOf", self.named, name) for name in self.asserted.values()]
        if question:
            root = terms.copies(question.terms, [question.root])[question.root]
            self.axioms.append(terms.add("SubClassOf", root, terms.fresh("Class", "above")))
            self.axioms.append(terms.add("SubClassOf", terms.fresh("Class", "below"), root))
        for axiom in map(ids.__getitem__, schema):
            match terms[axiom]:
                case ("DLSafeRule", body, head):
                    self.axioms += self._rule(*([terms[each] for each in terms[side][1:]] for side in (body, head)))
                case ("HasKey", class_, *properties):
                    if not properties:
                        raise Unbounded
                    if all(terms[each][0] != "DataProperty" for each in properties):  # or else see keys.py
                        self.binding.update(properties)
                    self.axioms.append(terms.add("SubClassOf", class_, terms.fresh("Class", "bound")))
                case _:
                    self.axioms.append(axiom)
        self._name_enumerations()
        require_no_individuals(terms, self.axioms)

    def inward(self, property_: int) -> int:
        return self.terms.copies(self._whole, [property_])[property_]

    def _name_enumerations(self) -> None:
        terms, renamed = self.terms, dict[int, int]()

        def name(*members: int) -> int:
            class_ = terms.fresh("Class", f"one of {sorted(set(members))}")
            self.lists[class_] = frozenset(self._whole.ids[terms[each]] for each in members)
            return class_

        for id_ in terms.subterms(self.axioms):
            term, operands = terms[id_], terms.operands(id_)
            if term[0] == "AnonymousIndividual":
                raise Unbounded
            if term[0] == "ObjectOneOf":
                renamed[id_] = name(*operands)
            elif term[0] == "ObjectHasValue":
                renamed[id_] = terms.add("ObjectSomeValuesFrom", term[1], name(term[2]))
            elif not renamed.keys().isdisjoint(operands):
                renamed[id_] = terms.add(*term[: -len(operands)], *(renamed.get(each, each) for each in operands))
        self.axioms = [renamed.get(each, each) for each in self.axioms]

    def _rule(self, body: list[Term], head: list[Term]) -> Iterator[int]:
        terms, add = self.terms, self.terms.add
        atoms = [*body, *head]
        variables = {each for atom in atoms for each in _individuals(atom) if terms[each][0] == "Variable"}
        links = [atom for atom in body if atom[0] == "ObjectPropertyAtom" and variables.intersection(atom[2:])]
        others = [atom for atom in body if atom not in links] + head
        if not variables or not all(variables.issuperset(_individuals(atom)) for atom in others):
            raise Unbounded
        compares = any(atom[0] in ("SameIndividualAtom", "DifferentIndividualsAtom") for atom in atoms)
        relations = [atom for atom in head if atom[0] == "ObjectPropertyAtom"]
        if compares or relations:
            if len(variables) == 1 or any(atom[2] == atom[3] for atom in relations):
                raise Unbounded
            self.binding.update(atom[1] for atom in links + relations)
            self.guesses_equalities |= compares
        if not head:
            yield add("SubClassOf", self._unravelled(min(variables), variables, body), NOTHING)
        for atom in head:
            if atom[0] == "ClassAtom":
                conclusion = atom[1]
            elif atom[0] == "DataPropertyAtom":
                conclusion = add("DataHasValue", atom[1], add("Literal", "", XSD + "string", ""))
            else:
                conclusion = terms.fresh("Class", "bound")
            root = min(_individuals(atom)[:1] or variables)
            yield add("SubClassOf", self._unravelled(root, variables, body), conclusion)

    def _unravelled(self, root: int, variables: set[int], body: list[Term]) -> int:
        """A class for the matches of a variable. An edge that closes a cycle, or leads to a constant, ends in a leaf."""
        terms, add = self.terms, self.terms.add
        classes = {each: [self.named] for each in variables}
        edges: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for at, atom in enumerate(body):
            if atom[0] == "ClassAtom":
                classes[atom[2]].append(atom[1])
            elif atom[0] == "DataPropertyAtom":
                classes[atom[2]].append(add("DataSomeValuesFrom", atom[1], LITERAL))
            elif atom[0] == "ObjectPropertyAtom":
                edges[atom[2]].append((at, atom[1], atom[3]))
                edges[atom[3]].append((at, terms.inverse(atom[1]), atom[2]))
        order, used = [root], set()
        branches: list[tuple[int, int, int]] = []
        for variable in order:
            for at, property_, other in edges[variable]:
                if other in variables and other not in order:
                    order.append(other)
                    branches.append((variable, property_, other))
                elif at not in used:
                    classes[variable].append(add("ObjectSomeValuesFrom", property_, self.named))
                used.add(at)
        if len(order) < len(variables):
            raise Unbounded
        for variable, property_, other in reversed(branches):
            filler = terms.add_set("ObjectIntersectionOf", classes[other])
            classes[variable].append(add("ObjectSomeValuesFrom", property_, filler))
        return terms.add_set("ObjectIntersectionOf", classes[root])


def nominals(terms: Terms, axioms: Iterable[int]) -> set[int]:
    """The individuals in their class expressions."""
    parts = (each for each in terms.subterms(axioms) if terms[each][0] in ("ObjectOneOf", "ObjectHasValue"))
    return {each for part in parts for each in terms.operands(part) if terms[each][0] in _INDIVIDUALS}


def require_no_individuals(terms: Terms, roots: Iterable[int]) -> None:
    parts = terms.subterms(roots)
    if TOP_OBJECT_PROPERTY in parts or any(terms[each][0] in _INDIVIDUALS for each in parts):
        raise Unbounded


def _individuals(atom: Term) -> tuple[int, ...]:
    """The arguments of a rule's atom that stand for individuals."""
    if atom[0] in ("SameIndividualAtom", "DifferentIndividualsAtom"):
        return atom[1:]
    if atom[0] in ("ClassAtom", "DataPropertyAtom"):
        return atom[2:3]
    return atom[2:] if atom[0] == "ObjectPropertyAtom" else ()
