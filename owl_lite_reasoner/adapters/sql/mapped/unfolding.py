"""A rewriting, unfolded through a mapping into joins of the user's tables."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from owl_lite_reasoner.adapters.sql.blocks import MOST_TABLES, Block, compound, connected
from owl_lite_reasoner.adapters.sql.mapped.dialects import Column
from owl_lite_reasoner.adapters.sql.mapped.forms import Equalities, Form, Forms, Value
from owl_lite_reasoner.adapters.sql.mapped.r2rml import PARENT, Assertion
from owl_lite_reasoner.adapters.sql.mapped.tables import ROW
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.formulas import Formula, Junction, Link, Member, Restricted, is_variable, variables
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import OWL, RDF


@dataclass
class Branch(Block[Value]):
    """A block in which each variable has one form."""

    keys: dict[str, list[frozenset[str]]] = field(default_factory=dict)  # by alias
    equalities: Equalities = field(default_factory=list)

    def has_no_duplicates(self, terms: Iterable[Term]) -> bool:
        """Whether the variables determine a key of every table."""
        known = {column.sql for term in terms for column in self.scope[term].forms[0].columns}
        rows: set[str] = set()

        def is_known(sql: str) -> bool:
            alias = sql.partition(".")[0]
            return sql in known or alias in rows or sql[0] == "'" or sql.strip("(-)").isdigit()

        for _ in range(len(self.keys) + len(self.equalities)):
            known.update(b for pair in self.equalities for a, b in (pair, pair[::-1]) if is_known(a))
            rows.update(alias for alias, keys in self.keys.items() if any(key <= known for key in keys))
        return len(rows) == len(self.keys)


class Unfolder:
    def __init__(
        self,
        stated: Callable[[str | None], Iterable[Assertion]],
        forms: Forms,
        in_range: Callable[[Restricted, Form], str | None],
        budget: Budget,
    ) -> None:
        self._stated, self._forms, self._in_range, self._budget = stated, forms, in_range, budget
        self._aliases = (f"t{number}" for number in count())

    def branches(self, formula: Formula, needed: set[Term], alias: str | None = None) -> list[Branch]:
        """Between them they give all the formula's answers. An atom's branches call their table `alias`."""
        if not isinstance(formula, Junction):
            return _merged(self._atom(formula, alias or next(self._aliases)), needed)
        if formula.is_conjunction:
            return self._conjunction(list(formula.parts), needed)
        return [branch for part in formula.parts for branch in self.branches(part, needed, alias)]

    def union(self, blocks: Sequence[Block[Value]], terms: Sequence[Term], distinct: bool) -> Branch:
        alias, blocks = next(self._aliases), blocks or [Block(conditions=["FALSE"])]
        rows: list[list[str]] = [[] for _ in blocks]
        scope = {}
        for term in terms:
            values = [block.scope.get(term, Value((), True)) for block in blocks]
            unified, forms = self._forms.unified(values), []
            for shape, example in {shape: columns for each in unified for shape, columns in each.items()}.items():
                start = len(rows[0])
                for row, each in zip(rows, unified, strict=True):
                    columns = each.get(shape) or [Column(self._forms.dialect.null(column.type)) for column in example]
                    row += [f"{column.sql} AS v{at}" for at, column in enumerate(columns, start)]
                forms.append(
                    Form(shape, tuple(Column(f"{alias}.v{at}", c.type) for at, c in enumerate(example, start)))
                )
            scope[term] = Value(tuple(forms), any(value.is_optional for value in values))
        selects = [block.select(row, distinct and len(blocks) == 1) for block, row in zip(blocks, rows, strict=True)]
        key = frozenset(f"{alias}.v{at}" for at in range(len(rows[0])))
        return Branch(scope, [f"({compound(selects, distinct)}) AS {alias}"], keys={alias: [key] * distinct})

    def _conjunction(self, parts: list[Formula], needed: set[Term]) -> list[Branch]:
        """Classes come last, as the tables of the properties often imply them."""
        branches = [Branch()]
        parts = sorted(parts, key=lambda each: (isinstance(each, Member), isinstance(each, Junction)))
        for at, part in enumerate(parts):
            later = needed | variables(parts[at:])
            branches = [self._narrowed(branch, later) for branch in branches]
            shared = variables([part]) & (needed | variables(other for other in parts if other is not part))
            options = self.branches(part, shared)
            branches = [each for branch in branches for each in self._extended(branch, part, shared, options)]
        return branches

    def _narrowed(self, branch: Branch, needed: set[Term]) -> Branch:
        """As one table, if it could not take another atom's. No planner undoes that, as it has a DISTINCT."""
        is_full = len(branch.tables) > MOST_TABLES - 2
        return self.union([branch], sorted(needed & branch.scope.keys()), True) if is_full else branch

    def _extended(self, branch: Branch, part: Formula, shared: set[Term], options: list[Branch]) -> Iterator[Branch]:
        self._budget.poll()
        same_row: dict[int, Branch] = {}
        for alias in branch.keys if not isinstance(part, Junction) else ():
            for at, option in enumerate(self.branches(part, shared, alias)):
                if (joined := self._joined(branch, option)) and _is_same_row(branch, option, joined, alias):
                    same_row[at] = replace(joined, tables=branch.tables, keys=branch.keys)
        if shared <= branch.scope.keys() and any(each.conditions == branch.conditions for each in same_row.values()):
            yield branch
            return
        yield from same_row.values()
        # Options of the same shapes go into one table, so that the branches do not multiply.
        groups: dict[object, list[Branch]] = {}
        for at, option in enumerate(options):
            if at not in same_row and self._joined(branch, option):
                shapes = (option.scope[term].forms[0].shape for term in sorted(shared))
                groups.setdefault(tuple(bool(each.constants) or each for each in shapes), []).append(option)
        for group in groups.values():
            table = group[0] if len(group) == 1 else self.union(group, sorted(shared), True)
            yield from filter(None, [self._joined(branch, table)])

    def _joined(self, left: Branch, right: Branch) -> Branch | None:
        both = Branch(dict(left.scope), left.tables + right.tables, list(dict.fromkeys(left.conditions + right.conditions)),
                      keys=left.keys | right.keys, equalities=left.equalities + right.equalities)  # fmt: skip
        return both if all(self._bind(both, term, value.forms[0]) for term, value in right.scope.items()) else None

    def _bind(self, branch: Branch, term: Term, form: Form) -> bool:
        """False if the shapes rule it out."""
        if is_variable(term) and term not in branch.scope:
            branch.scope[term] = Value((form,))
            return True
        known = branch.scope[term].forms[0] if is_variable(term) else self._forms.constant(term)
        equalities = self._forms.equalities(form, known)
        branch.equalities += equalities or ()
        branch.conditions += [f"{a} = {b}" for a, b in equalities or () if a != b]
        return equalities is not None

    def _atom(self, atom: Member | Link, alias: str) -> Iterator[Branch]:
        terms = atom.arguments
        if isinstance(atom, Link):
            for iris, (subject, object_) in [(atom.properties, terms), (atom.inverses, terms[::-1])]:
                for iri in iris:
                    yield from (each for each, _ in self._triples(iri, [subject], [object_], atom.is_data, alias))
            return
        patterns: list[tuple[str | None, Sequence[Term], Sequence[Term], bool | None]] = []
        if OWL + "Thing" in atom.classes:
            patterns += [(None, terms, (), None), (None, (), terms, False)]
        patterns += [(RDF + "type", terms, [("IRI", iri)], False) for iri in atom.classes]
        patterns += [(iri, terms, (), False) for iri in atom.subject_of]
        patterns += [(iri, (), terms, False) for iri in atom.object_of]
        patterns += [(iri, terms, (), True) for iri in atom.value_of]
        yield from (each for pattern in patterns for each, _ in self._triples(*pattern, alias))
        for restricted in atom.restricted:
            for branch, object_ in self._triples(restricted.property, terms, (), True, alias):
                if test := self._in_range(restricted, object_):
                    yield replace(branch, conditions=[*branch.conditions, test])

    def _triples(
        self, predicate: str | None, subjects: Sequence[Term], objects: Sequence[Term], is_data: bool | None, alias: str
    ) -> Iterator[tuple[Branch, Form]]:
        """With no predicate, those of any but, where the object is asked for, rdf:type."""
        named = {term[1] for term in objects if term[0] == "IRI"}
        for assertion in self._stated(predicate):
            if named and (constants := assertion.object.shape.constants) and not named <= constants:
                continue
            subject, verb, object_ = (form.at(alias) for form in assertion[:3])
            if is_data not in (None, object_.shape.kind == "Literal"):
                continue
            branch = Branch(conditions=[each.replace(ROW, alias) for each in assertion.conditions])
            if predicate is None and objects and verb.shape.values(RDF + "type"):
                if verb.shape.constants:
                    continue
                branch.conditions.append(f"{self._forms.text(verb)} <> '{RDF}type'")
            for table, name in zip(assertion.tables, (alias, PARENT.replace(ROW, alias)), strict=False):
                branch.tables.append(f"{table.relation} AS {name}")
                branch.keys[name] = [frozenset(sql.replace(ROW, name) for sql in key) for key in table.keys]
            pairs = [(("IRI", predicate), verb)] * bool(predicate) + [(term, subject) for term in subjects]
            if all(self._bind(branch, *pair) for pair in [*pairs, *((term, object_) for term in objects)]):
                yield branch, object_


def _is_same_row(branch: Branch, option: Branch, joined: Branch, alias: str) -> bool:
    """The option was built with the branch's alias, so a self-join on a column shows as `column = column`."""
    equated = {a for a, b in joined.equalities[len(branch.equalities) + len(option.equalities) :] if a == b}
    is_same_table = len(option.tables) == 1 and option.tables[0] in branch.tables
    return is_same_table and any(key <= equated for key in branch.keys[alias])


def _merged(branches: Iterable[Branch], needed: Collection[Term]) -> list[Branch]:
    """Branches that read the same columns of one table become one scan."""
    groups: dict[object, list[Branch]] = {}
    for branch in branches:
        branch.scope = {term: value for term, value in sorted(branch.scope.items()) if term in needed}
        own = branch.conditions if len(branch.tables) > 1 else ()  # a join must not go under an OR
        groups.setdefault((*branch.tables, *branch.scope.items(), *own), []).append(branch)
    return [group[0] if len(group) == 1 else _either(group) for group in groups.values()]


def _either(branches: list[Branch]) -> Branch:
    common = [each for each in branches[0].conditions if all(each in other.conditions for other in branches)]
    rests = dict.fromkeys(" AND ".join(each for each in branch.conditions if each not in common) for branch in branches)
    return replace(branches[0], conditions=common + [f"({connected('OR', list(rests))})"] * all(rests), equalities=[])
