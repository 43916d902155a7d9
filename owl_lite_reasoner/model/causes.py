"""Every cause for which a result can be incomplete."""

from enum import Enum


class Cause(Enum):
    # Something could not be read.
    IMPORT_NOT_FOUND = "it was not found"
    IMPORT_NOT_IN_GRAPH = "it is not in the graph"
    MALFORMED = "it is not a well-formed axiom: {}"
    ILL_TYPED_LITERAL = "{} is not a value of its datatype"
    UNUSABLE_FACET = "a facet was ignored: {}"

    # The ontology breaks a restriction of OWL 2 DL.
    NON_SIMPLE_PROPERTY = "{} is implied by a chain or is transitive, so OWL 2 DL forbids this use of it"
    IRREGULAR_CHAINS = "the property chains are not regular, which OWL 2 DL forbids"
    REDEFINED_DATATYPE = "the datatype has another definition, which OWL 2 DL forbids"
    CYCLIC_DATATYPE = "the datatype is defined in terms of itself"

    # A rule is skipped, or used in part.
    UNKNOWN_BUILT_IN = "the built-in <{}> is unknown"
    UNUSABLE_PATTERN = "a built-in failed: {}"
    TEST_IN_HEAD = "its head has a built-in or a data range"
    MIXED_VARIABLE = "a variable stands for an individual and for a data value"
    ANONYMOUS_IN_BODY = "its body is about an anonymous individual"
    UNBOUND_VARIABLE = "nothing in its body gives one of its variables a value"
    UNFIXED_VALUE = "it was not applied to a value of {} that exists, but is not fixed"

    # An engine has reached its limit.
    OVERSIZED_CHAINS = "the property chains are too entangled to unfold"
    SATURATION_ONLY = "saturation cannot split cases or count"

    # An entailment is not decided.
    ENTAILED_RULE = "whether a rule is entailed is not decided"
    ENTAILED_KEY = "whether a key follows from case splits over data values is not decided"
    MISPLACED_ANONYMOUS = "OWL 2 DL allows no anonymous individual here"
    ANONYMOUS_CYCLE = "its anonymous individuals form a cycle, which OWL 2 DL forbids"

    # A query or its rewriting may miss answers.
    CYCLIC_QUERY = "beyond OWL 2 QL, its variables were matched with named individuals only"
    BEYOND_QL = "it is beyond OWL 2 QL"
    DATATYPES_ONLY = "values are told apart by their datatypes only"
    BEYOND_DATABASE = "it is beyond OWL 2 QL, which is all that a database can run"
    UNDECIDED_COLUMN = "the datatype of a mapped column does not tell whether it is in the range"
    SCHEMA_IN_MAPPING = "a mapping yields assertions only"

    def reason(self, *details: object) -> str:
        """The words for an Omission."""
        return self.value.format(*details)
