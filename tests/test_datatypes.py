import re

import pytest
from hypothesis import given, strategies
from support import facts, inferences, ontology

from owl_lite_reasoner.model.datatypes import regular
from owl_lite_reasoner.model.datatypes.patterns import pattern
from owl_lite_reasoner.model.datatypes.ranges import DataRanges
from owl_lite_reasoner.model.datatypes.values import read_value, write_value
from owl_lite_reasoner.model.inequalities import Bound, solve
from owl_lite_reasoner.model.vocabulary import XSD

MANY = 10**6


def values_of(data_range):
    source = ontology(f"DataPropertyRange(:p {data_range})")
    return DataRanges(source.terms, {})[source.terms[source.axioms[0]][2]]


def between(datatype, low, high, inclusive="Inclusive", of=None):
    of = of or datatype
    return f'DatatypeRestriction(xsd:{datatype} xsd:min{inclusive} "{low}"^^xsd:{of} xsd:max{inclusive} "{high}"^^xsd:{of})'


@pytest.mark.parametrize(
    ("data_range", "size"),
    [
        ("xsd:byte", 256),
        ("xsd:boolean", 2),
        ('DatatypeRestriction(xsd:string xsd:maxLength "2147483647"^^xsd:int)', MANY),
        ('DatatypeRestriction(xsd:string xsd:pattern "(ab)*" xsd:length "2000000001"^^xsd:int)', 0),
        ('DatatypeRestriction(xsd:string xsd:pattern "(ab)*" xsd:length "2000000000"^^xsd:int)', 1),
        (f'DatatypeRestriction(xsd:double xsd:minInclusive "{10**400}"^^xsd:integer)', 1),
        ("DataIntersectionOf(xsd:nonNegativeInteger xsd:nonPositiveInteger)", 1),
        ("DataIntersectionOf(xsd:float xsd:double)", 0),
        ("DataIntersectionOf(xsd:date xsd:string)", 0),
        (between("integer", 0.5, 3.5, of="decimal"), 3),
        (between("decimal", 1, 1), 1),
        (between("decimal", 1, 2, "Exclusive"), MANY),
        (between("float", "0", "1.401298464324817e-45", "Exclusive"), 0),
        (between("double", "0", "0"), 2),
        (between("dateTimeStamp", "2020-01-01T00:00:00Z", "2020-01-01T01:00:00+01:00"), 1681),
        (f'DataIntersectionOf({between("date", "2020-02-28", "2020-03-01")} DataOneOf("2020-02-29"^^xsd:date))', 1),
        (between("yearMonthDuration", "-P1M", "P1Y"), 14),
        ('DatatypeRestriction(xsd:string xsd:pattern "[a-c]{1,2}|a+b" xsd:maxLength "3"^^xsd:int)', 13),
        ('DatatypeRestriction(xsd:hexBinary xsd:length "1"^^xsd:int)', 256),
        (
            'DataIntersectionOf(DataOneOf("a"@en-GB "a"@de "a") DatatypeRestriction(rdf:PlainLiteral rdf:langRange "en"))',
            1,
        ),
        ('DataIntersectionOf(DataOneOf("a b" "a:b" "ab") xsd:NCName)', 1),
        ("DataIntersectionOf(:unknown DataComplementOf(:unknown))", 0),
        ("DataIntersectionOf(:unknown xsd:boolean)", 2),
    ],
)
def test_size(data_range, size):
    assert values_of(data_range).possible().size(MANY) == size


@pytest.mark.parametrize(
    ("datatype", "spelling", "canonical"),
    [
        ("int", " +007 ", "7"),
        ("decimal", "-.50", "-0.5"),
        ("double", "1e400", "INF"),
        ("boolean", "1", "true"),
        ("dateTime", "1999-12-31T24:00:00.0-03:30", "2000-01-01T00:00:00-03:30"),
        ("date", "-0044-03-15", "-0044-03-15"),
        ("time", "09:05:01.250Z", "09:05:01.25Z"),
        ("gYearMonth", "12020-12+14:00", "12020-12+14:00"),
        ("duration", "-P13MT3600S", "-P1Y1MT1H"),
        ("hexBinary", "0aff", "0AFF"),
    ],
)
def test_values_are_written_canonically(datatype, spelling, canonical):
    assert write_value(read_value(spelling, XSD + datatype, ""))[0] == canonical


PATTERNS = strategies.recursive(
    strategies.sampled_from(["a", "b", "[ab]", "[^a]", "c{1,2}"]),
    lambda part: strategies.builds(
        str.format, strategies.sampled_from(["({}|{})", "{}{}", "({})*{}", "({})?{}"]), part, part
    ),
    max_leaves=5,
)


@given(PATTERNS, PATTERNS)
def test_patterns_agree_with_pythons(first, second):
    short = pattern("[abc]{0,3}")
    language = regular.intersection(pattern(first), regular.complement(pattern(second)), short)
    expected = [text for text in regular.words(short) if re.fullmatch(first, text) and not re.fullmatch(second, text)]
    assert list(regular.words(language)) == expected
    assert regular.count(language, 100) == len(expected)


BOUNDS = strategies.builds(
    Bound, strategies.frozensets(strategies.integers(0, 3)), strategies.booleans(), strategies.integers(0, 3)
)


@given(strategies.lists(BOUNDS, max_size=7))
def test_inequalities_agree_with_trying_everything(bounds):
    def holds(point):
        sums = [sum(point.get(each, 0) for each in bound.variables) for bound in bounds]
        return all(s >= b.number if b.at_least else s <= b.number for s, b in zip(sums, bounds, strict=True))

    solution = solve(bounds, lambda: None)
    points = ({at: number >> 2 * at & 3 for at in range(4)} for number in range(256))
    assert holds(solution) if solution is not None else not any(map(holds, points))


def test_an_ill_typed_literal_is_reported_and_implies_nothing_false():
    result = inferences('DataPropertyAssertion(:p :a "ten"^^xsd:integer) DataPropertyRange(:p xsd:string)')
    assert result.consistent and "'ten' is not a value" in result.omissions[0].reason


def test_an_unknown_datatype_is_opaque():
    axioms = """FunctionalDataProperty(:p) DataPropertyAssertion(:p :a "1"^^:money) DataPropertyAssertion(:p :a "1.0"^^:money)
        Sub(DataSomeValuesFrom(:p :money) :Priced) Sub(DataSomeValuesFrom(:p xsd:decimal) :Numbered)"""
    assert facts(axioms) == {"type a Priced"}
    assert "money" in inferences(axioms).warnings[0]


def test_a_string_that_spells_a_part_of_a_date_is_no_contradiction():
    axioms = 'DataPropertyRange(:p xsd:gDay) Sub(:A DataHasValue(:p "---01")) Sub(:B DataHasValue(:p "first"))'
    assert facts(axioms) == {"unsatisfiable B"}
