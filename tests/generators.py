"""Random ontologies, as lists of axioms in the short functional syntax of `support`."""

import random

from hypothesis import strategies

EL = frozenset({"chains", "nominals", "self"})
HORN = EL | {"inverses", "universals"}
ALC = frozenset({"boolean", "universals"})
SROIQ = HORN | ALC | {"counting", "characteristics"}
SROIQD = SROIQ | {"data", "facets", "keys", "top"}


def ontologies(features, size=12):
    return strategies.integers(0, 2**32).map(lambda seed: Generator(seed, features).ontology(size))


class Generator:
    """Keeps to OWL 2 DL: chains imply only t and u, in that order, and only the other roles are counted."""

    def __init__(self, seed, features):
        self.random = random.Random(seed)
        # Leaving features out at random makes the rest interact more.
        self.features = {each for each in sorted(features) if self.random.random() < 0.75}
        self.classes = [":" + name for name in "ABCDEF"[: self.random.randint(3, 6)]]
        self.individuals = [":a", ":b", ":c", ":d"][: self.random.randint(2, 4)]
        self.simple = [":r", ":s", ":q"][: self.random.randint(1, 3)]
        self.roles = self.simple + [":t", ":u"][: self.random.randint(1, 2) * ("chains" in self.features)]

    def ontology(self, size):
        declared = {"Class": self.classes, "NamedIndividual": self.individuals, "ObjectProperty": self.roles}
        declared["DataProperty"] = [":p", ":o"] * ("data" in self.features)
        declarations = [f"Declaration({kind}({name}))" for kind, names in declared.items() for name in names]
        return declarations + [self.axiom() for _ in range(self.random.randint(size // 3, size))]

    def pick(self, *options):
        """Each option is a weight, the features it needs, and a template."""
        allowed = [(weight, form) for weight, needs, form in options if set(needs.split()) <= self.features]
        return self.random.choices([form for _, form in allowed], [weight for weight, _ in allowed])[0]

    def fill(self, form, depth):
        choice = self.random.choice
        makers = {
            "C": lambda: self.concept(depth),
            "A": lambda: choice(self.classes),
            "R": lambda: self.role(self.roles),
            "S": lambda: self.role(self.simple),
            "I": lambda: choice(self.individuals),
            "II": lambda: " ".join(self.random.sample(self.individuals, 2)),
            "AA": lambda: " ".join(self.random.sample(self.classes, self.random.randint(2, 3))),
            "N": lambda: str(choice([1, 1, 2, 2, 3])),
            "P": lambda: choice([":p", ":o"]),
            "L": lambda: choice(['"1"^^xsd:integer', '"2"^^xsd:int', '"3"^^xsd:integer', '"1.0"^^xsd:decimal', '"x"']),
            "D": self.data_range,
            "X": self.role_inclusion,
        }
        return "".join(makers[part]() if at % 2 else part for at, part in enumerate(form.split("%")))

    def role(self, names):
        name = self.random.choice(names)
        return f"Inv({name})" if "inverses" in self.features and self.random.random() < 0.3 else name

    def concept(self, depth):
        if depth <= 0 or self.random.random() < 0.3:
            return self.fill(self.pick((30, "", "%A%"), (3, "", "owl:Thing"), (3, "nominals", "One(%I%)")), 0)
        form = self.pick(
            (6, "", "And(%C% %C%)"),
            (10, "", "Some(%R% %C%)"),
            (2, "nominals", "Value(%R% %I%)"),
            (1, "self", "Self(%S%)"),
            (0.7, "top", "Some(owl:topObjectProperty %C%)"),
            (4, "boolean", "Or(%C% %C%)"),
            (3, "boolean", "Not(%C%)"),
            (1, "boolean nominals", "One(%II%)"),
            (5, "boolean universals", "All(%R% %C%)"),
            (3, "counting", "Min(%N% %S% %C%)"),
            (4, "counting", "Max(%N% %S% %C%)"),
            (1, "counting", "ObjectExactCardinality(%N% %S% %C%)"),
            (3, "data", "DataSomeValuesFrom(%P% %D%)"),
            (2, "data", "DataHasValue(%P% %L%)"),
            (2, "data boolean", "DataAllValuesFrom(%P% %D%)"),
            (1, "data counting", "DataMinCardinality(%N% %P% %D%)"),
            (1, "data counting", "DataMaxCardinality(%N% %P% %D%)"),
        )
        return self.fill(form, depth - 1)

    def data_range(self):
        form = self.pick(
            (3, "", "xsd:integer"),
            (1, "", "xsd:string"),
            (1, "", "xsd:decimal"),
            (1, "", "xsd:nonNegativeInteger"),
            (1, "", "rdfs:Literal"),
            (2, "", "DataOneOf(%L%)"),
            (1, "", "DataIntersectionOf(%D% %D%)"),
            (1, "facets", "xsd:boolean"),
            (1, "facets", "DataOneOf(%L% %L%)"),
            (1, "facets", "DataComplementOf(%D%)"),
            (1, "facets", "DataUnionOf(%D% %D%)"),
            (1, "facets", 'DatatypeRestriction(xsd:integer xsd:minExclusive "%N%"^^xsd:integer)'),
            (2, "facets", 'DatatypeRestriction(xsd:positiveInteger xsd:maxInclusive "%N%"^^xsd:integer)'),
        )
        return self.fill(form, 0)

    def role_inclusion(self):
        at = self.random.randrange(len(self.roles))
        sup, lower = self.roles[at], self.roles[: max(at, len(self.simple))]
        a, b = self.role(lower), self.role(lower)
        if sup in self.simple:
            return f"SubRole({a} {sup})"
        chain = self.random.choice([[a], [a, b], [sup, sup], [sup, a], [a, sup], [a, b, a]])
        return f"SubRole({chain[0] if len(chain) == 1 else 'Chain(' + ' '.join(chain) + ')'} {sup})"

    def axiom(self):
        form = self.pick(
            (12, "", "Sub(%A% %C%)"),
            (8, "", "Sub(%C% %A%)"),
            (4, "", "Sub(%C% %C%)"),
            (7, "", "Eq(%A% %C%)"),
            (1, "", "DisjointClasses(%AA%)"),
            (7, "", "%X%"),
            (2, "", "ObjectPropertyDomain(%R% %C%)"),
            (2, "", "ObjectPropertyRange(%R% %C%)"),
            (5, "", "Type(%C% %I%)"),
            (6, "", "Edge(%R% %I% %I%)"),
            (0.7, "nominals", "SameIndividual(%II%)"),
            (1.5, "nominals", "DifferentIndividuals(%II%)"),
            (0.7, "nominals", "NegativeObjectPropertyAssertion(%S% %I% %I%)"),
            (0.7, "self", "ReflexiveObjectProperty(%R%)"),
            (4, "universals", "Sub(%A% All(%R% %C%))"),
            (1, "inverses", "InverseObjectProperties(%S% %S%)"),
            (2, "counting", "FunctionalObjectProperty(%S%)"),
            (0.7, "characteristics", "IrreflexiveObjectProperty(%S%)"),
            (0.7, "characteristics", "AsymmetricObjectProperty(%S%)"),
            (0.7, "characteristics", "SymmetricObjectProperty(%R%)"),
            (0.7, "characteristics", "DisjointObjectProperties(:r :s)"),
            (4, "data", "DataPropertyAssertion(%P% %I% %L%)"),
            (0.5, "data", "NegativeDataPropertyAssertion(%P% %I% %L%)"),
            (1, "data", "DataPropertyRange(%P% %D%)"),
            (1, "data", "DataPropertyDomain(%P% %C%)"),
            (1, "data", "FunctionalDataProperty(%P%)"),
            (1, "data", "SubDataPropertyOf(:p :o)"),
            (0.5, "data characteristics", "DisjointDataProperties(:p :o)"),
            (1, "keys", "HasKey(%C% (%S%) ())"),
            (1, "keys data", "HasKey(%C% () (%P%))"),
        )
        return self.fill(form, 2)
