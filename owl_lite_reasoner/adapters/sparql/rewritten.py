"""A rewritten query as SPARQL for a store that does no reasoning."""

from owl_lite_reasoner.adapters.sparql.writer import Writer, group, union
from owl_lite_reasoner.model.datatypes.facets import datatypes_within
from owl_lite_reasoner.model.formulas import Formula, Link, Member, is_variable
from owl_lite_reasoner.model.ntriples import iri_node
from owl_lite_reasoner.model.queries import Basic, Query


def write_sparql(query: Query) -> str:
    return _RewritingWriter(query).text()


class _RewritingWriter(Writer):
    def basic(self, pattern: Basic) -> str:
        assert pattern.rewriting is not None
        body, answer = self._formula(pattern.rewriting), list(map(self.term, pattern.answer))
        if not answer:
            return group(f"FILTER EXISTS {group(body)}")
        named = f"FILTER ({' && '.join(f'!isBlank({variable})' for variable in answer)})"
        return group(f"SELECT DISTINCT {' '.join(answer)} WHERE {group(body, named)}")

    def _formula(self, formula: Formula) -> str:
        if isinstance(formula, Link):
            a, b = map(self.term, formula.arguments)
            triples = [f"{a} {iri_node(each)} {b}" for each in formula.properties]
            return union([f"{{ {t} }}" for t in triples + [f"{b} {iri_node(each)} {a}" for each in formula.inverses]])
        if isinstance(formula, Member):
            return self._member(formula)
        parts = list(map(self._formula, formula.parts))
        return group(*parts) if formula.is_conjunction else union(parts)

    def _member(self, member: Member) -> str:
        first, *others = map(self.term, sorted(member.arguments, key=is_variable))
        other = next(self._fresh)
        triples = [f"{first} a {iri_node(each)}" for each in member.classes]
        triples += [f"{first} {iri_node(each)} {other}" for each in (*member.subject_of, *member.value_of)]
        triples += [f"{other} {iri_node(each)} {first}" for each in member.object_of]
        for property_, _, values in member.restricted:
            datatypes = ", ".join(map(iri_node, datatypes_within(values)))
            triples.append(f"{first} {iri_node(property_)} {other} FILTER (DATATYPE({other}) IN ({datatypes}))")
        either = union([f"{{ {triple} }}" for triple in triples])
        if not others:
            return either
        # Without a subquery, rdflib passes outer values into the group, and lets BIND overwrite them.
        bound = group(either, *(f"BIND ({first} AS {each})" for each in others))
        return group(f"SELECT DISTINCT * WHERE {bound}")
