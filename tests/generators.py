"""Random ontologies, as lists of axioms in the short functional syntax of `support`."""

import random

from hypothesis import strategies

EL = frozenset({"chains", "nominals", "self"})
HORN = EL | {"inverses", "universals"}
ALC = frozenset({"boolean", "universals"})
SROIQ = HORN | ALC | {"counting", "characteristics"}
SROIQD = SROIQ | {"data", "facets", "keys", "top"}
BAND = 'DatatypeRestriction(xsd:integer xsd:minInclusive "%N%0"^^xsd:integer)'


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
            "L": self.literal,
            "D": self.data_range,
            "X": self.role_inclusion,
        }
        return "".join(makers[part]() if at % 2 else part for at, part in enumerate(form.split("%")))

    def literal(self):
        return self.random.choice(['"1"^^xsd:integer', '"2"^^xsd:int', '"3"^^xsd:integer', '"1.0"^^xsd:decimal', '"x"'])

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


def rule(body, head):
    """Atoms are written as "A ?x", "r ?x :a", "p ?x 5" (p and o are data properties) or "add ?z ?x 1"."""

    def atom(text):
        name, *words = text.split()
        arguments = " ".join(
            f"Variable(:{w[1:]})" if w[0] == "?" else f'"{w}"^^xsd:integer' if w.isdigit() else w for w in words
        )
        if name in ("=", "!="):
            return f"{'SameIndividual' if name == '=' else 'DifferentIndividuals'}Atom({arguments})"
        if len(name) > 1 and name[0].islower():
            return f"BuiltInAtom(swrlb:{name} {arguments})"
        return f"{'Class' if len(words) == 1 else 'DataProperty' if name in 'po' else 'ObjectProperty'}Atom(:{name} {arguments})"

    body, head = (" ".join(map(atom, filter(None, side.split(", ")))) for side in (body, head))
    return f" DLSafeRule(Body({body}) Head({head})) "


class Population(Generator):
    """A few definitions over 10 to 50 individuals. Their facts are copies of a few shapes, some with one fact changed."""

    SCHEMA_SIZE = 1, 5

    def ontology(self, fewest=10, most=50):
        self.individuals = [f":i{n}" for n in range(self.random.randint(fewest, most))]
        everyone, self.individuals = self.individuals, self.individuals[:3]  # the schema mentions only these
        axioms = [*super().ontology(0), *(f"Declaration(NamedIndividual({each}))" for each in everyone[3:])]
        for n in range(self.random.randint(1, 4)):
            axioms += [f"Declaration(Class(:D{n}))", self.definition(f":D{n}")]
        axioms += [self.schema_axiom() for _ in range(self.random.randint(*self.SCHEMA_SIZE))]
        if "rules" in self.features:
            axioms += [self.rule() for _ in range(self.random.randint(1, 2))]
        shapes = [[self.fact() for _ in range(self.random.randint(1, 4))] for _ in range(self.random.randint(2, 4))]
        hubs = self.random.choice([3, 6, len(everyone)])
        for individual in everyone:
            shape = list(self.random.choice(shapes))
            while self.random.random() < 0.3:
                shape[self.random.randrange(len(shape))] = self.fact()
            others = self.random.sample(everyone[:hubs], 3)
            axioms += [each.format(individual, *others, n=self.number()) for each in shape]
        if self.random.random() < 0.6:
            distinct = self.random.sample(everyone, self.random.choice([2, len(everyone) // 2, len(everyone)]))
            axioms.append(f"DifferentIndividuals({' '.join(distinct)})")
        return axioms

    def number(self):
        return self.random.randint(0, 40)

    def definition(self, name):
        return f"Eq({name} {self.fill(self.pick((3, '', '%C%'), (1, '', 'And(%A% %C%)')), 2)})"

    def schema_axiom(self):
        form = self.pick(
            (5, "", "Sub(%A% %C%)"),
            (3, "", "Sub(%C% %A%)"),
            (3, "boolean", "Sub(%A% Or(%A% %A%))"),
            (2, "boolean", "Eq(%A% Or(%AA%))"),
            (1, "boolean", "Sub(owl:Thing Or(%C% %C%))"),
            (1, "boolean nominals", "Eq(%A% One(%II%))"),
            (3, "universals", "Sub(%A% All(%R% %C%))"),
            (2, "", "Sub(%A% Some(%R% %A%))"),
            (1, "", "DisjointClasses(%AA%)"),
            (3, "", "%X%"),
            (2, "", "ObjectPropertyRange(%R% %C%)"),
            (1, "counting", "FunctionalObjectProperty(%S%)"),
            (3, "counting", "Sub(%A% Max(%N% %S% %C%))"),
            (1, "characteristics", "SymmetricObjectProperty(%R%)"),
            (0.3, "characteristics", "DisjointObjectProperties(:r :s)"),
            (1, "data", "FunctionalDataProperty(%P%)"),
            (1, "data", "SubDataPropertyOf(:p :o)"),
            (2, "data facets", "Eq(%A% DataSomeValuesFrom(%P% " + BAND + "))"),
            (1, "data facets counting", "Eq(%A% DataMinCardinality(2 %P% " + BAND + "))"),
            (1, "keys", "HasKey(%A% (%S%) ())"),
            (1, "keys data", "HasKey(%A% () (%P%))"),
        )
        return self.fill(form, 1)

    def fact(self):
        """About the individual {0}, and some others."""
        form = self.pick(
            (8, "", "Type(%A% {0})"),
            (2, "", "Type(%C% {0})"),
            (6, "", "Edge(%R% {0} {1})"),
            (4, "", "Edge(%R% {0} {2})"),
            (2, "", "Edge(:r {0} {1}) Edge(:r {0} {2}) Edge(:r {0} {3})"),
            (2, "boolean", "Type(Or(%A% %A%) {0})"),
            (2, "boolean nominals", "Edge(:r {0} {1}) Edge(:r {0} {2}) Type(All(:r One({1} {2})) {0})"),
            (0.5, "nominals", "NegativeObjectPropertyAssertion(%S% {0} {3})"),
            (1, "counting", "Type(Max(%N% %S% %A%) {0})"),
            (3, "data", 'DataPropertyAssertion(%P% {0} "{n}"^^xsd:integer)'),
            (1, "data", "DataPropertyAssertion(%P% {0} %L%)"),
        )
        return self.fill(form, 1)

    def rule(self):
        def atom(*options):
            names = {"A": self.random.choice([*self.classes, ":D0"])[1:], "r": self.random.choice(self.roles)[1:]}
            name, arguments = self.random.choice(options).split(" ", 1)
            return f"{names.get(name, name)} {arguments}"

        body = [
            atom("r ?x ?y"),
            *(atom("A ?x", "A ?y", "r ?y ?z", "!= ?x ?y") for _ in range(self.random.randint(0, 2))),
        ]
        return rule(", ".join(body), atom("A ?x", "A ?x", "A ?y", "A ?y", "r ?y ?x", "= ?x ?y", "!= ?x ?y"))


class Cases(Population):
    """Choices that bear on each other along edges and down trees, so that a kept guess is often in the way."""

    SCHEMA_SIZE = 5, 12

    def __init__(self, seed, features):
        super().__init__(seed, features - {"data", "top"})
        self.features |= {"boolean", "universals"}
        self.classes = [":" + name for name in "ABCDEFGH"[: self.random.randint(4, 8)]]
        self.roles, self.simple = [each for each in self.roles if each != ":q"], self.simple[:2]

    def definition(self, name):
        return (
            f"Eq({name} {self.fill(self.random.choice(['%C%', 'Some(%R% Or(%AA%))', 'Some(%R% Some(%R% %A%))']), 2)})"
        )

    def schema_axiom(self):
        form = self.pick(
            (6, "", "Sub(%A% Or(%A% %A%))"),
            (2, "", "Sub(%A% Or(%C% %C%))"),
            (0.5, "", "Sub(owl:Thing Or(%A% %A%))"),
            (5, "", "Sub(%A% Some(%R% %A%))"),
            (4, "", "Sub(%A% All(%R% %A%))"),
            (2, "", "Sub(Some(%R% %A%) %A%)"),
            (2, "", "Sub(And(%A% %A%) %A%)"),
            (1.5, "", "DisjointClasses(%AA%)"),
            (1, "", "%X%"),
            (3, "counting", "Sub(%A% Max(%N% %S% %A%))"),
            (2, "counting", "Sub(%A% Max(%N% %S%))"),
            (1.5, "counting", "Sub(%A% Min(%N% %S% %A%))"),
            (1, "nominals", "Sub(%A% Value(%R% %I%))"),
            (0.5, "nominals", "Sub(%A% One(%II%))"),
            (0.5, "self", "Sub(%A% Self(%S%))"),
            (0.5, "keys", "HasKey(%A% (%S%) ())"),
        )
        return self.fill(form, 1)

    def fact(self):
        form = self.pick(
            (4, "", "Type(%A% {0})"),
            (1, "", "Type(Not(%A%) {0})"),
            (3, "", "Type(Or(%A% %A%) {0})"),
            (2, "", "Type(%C% {0})"),
            (4, "", "Edge(%R% {0} {1})"),
            (3, "", "Edge(%R% {0} {2})"),
        )
        return self.fill(form, 1)


class Measurements(Population):
    """Values on and beside the bounds of data ranges, which are counted, shared between properties and used as keys."""

    SCHEMA_SIZE = 2, 7

    def __init__(self, seed, features):
        super().__init__(seed, features - {"rules"})
        self.features |= {"data"}
        self.bounds = self.random.sample([1, 2, 3, 20, 21, 22, 40], self.random.randint(2, 5))

    def number(self):
        return self.random.choice(self.bounds) + self.random.choice([0, 0, 0, 1, -1])

    def literal(self):
        return f'"{self.number()}"^^xsd:{self.random.choice(["integer", "int"])}'

    def data_range(self):
        low = self.number()
        high = low + self.random.choice([0, 1, 2, 18, 20])
        band = f'DatatypeRestriction(xsd:integer xsd:minInclusive "{low}"^^xsd:integer xsd:maxInclusive "{high}"^^xsd:integer)'
        form = self.pick(
            (3, "", band),
            (1, "", "DatatypeRestriction(xsd:integer xsd:minInclusive %L%)"),
            (1, "", "DatatypeRestriction(xsd:integer xsd:maxExclusive %L%)"),
            (1, "", "xsd:integer"),
            (1, "", "rdfs:Literal"),
            (1, "", "DataOneOf(%L% %L%)"),
            (1, "", "DataComplementOf(%D%)"),
            (0.5, "", "DataUnionOf(%D% %D%)"),
        )
        return self.fill(form, 0)

    def concept(self, depth):
        counts = [f"Data{each}Cardinality(%N% %P% %D%)" for each in ("Min", "Max", "Exact")]
        others = ["DataAllValuesFrom(%P% %D%)", "DataHasValue(%P% %L%)", "Not(DataHasValue(%P% %L%))"]
        return self.fill(self.random.choice([*counts, *others, *["DataSomeValuesFrom(%P% %D%)"] * 3]), 0)

    def schema_axiom(self):
        form = self.pick(
            (4, "", "Sub(%A% %C%)"),
            (1, "", "Sub(%C% %A%)"),
            (1, "boolean", "Sub(%A% Or(%C% %C%))"),
            (1, "boolean", "Sub(%A% Or(%A% %A%))"),
            (1, "counting", "Sub(%A% Max(%N% :r))"),
            (1, "", "FunctionalDataProperty(%P%)"),
            (2, "", "SubDataPropertyOf(:p :o)"),
            (0.5, "", "DisjointDataProperties(:p :o)"),
            (0.5, "", "DataPropertyRange(%P% %D%)"),
            (1, "keys", "HasKey(%A% () (%P%))"),
        )
        return self.fill(form, 1)

    def fact(self):
        form = self.pick(
            (3, "", "Type(%A% {0})"),
            (1, "", "Type(%C% {0})"),
            (1, "", "Edge(:r {0} {1})"),
            (3, "", 'DataPropertyAssertion(%P% {0} "{n}"^^xsd:integer)'),
            (1, "", "DataPropertyAssertion(%P% {0} %L%)"),
            (0.5, "", "NegativeDataPropertyAssertion(%P% {0} %L%)"),
        )
        return self.fill(form, 1)


def population(seed, features=SROIQD | {"rules"}, most=50):
    """Of each sort in turn. Most are small, which finds as many faults in less time."""
    sort = [Population, Cases, Measurements, Cases][seed % 4]
    return sort(seed, features).ontology(10, most if seed % 7 == 0 else min(most, 16))


class Hierarchy(Generator):
    """Classes with several parents each, stated or in a definition, and now and then in a cycle."""

    def ontology(self, size):
        self.classes = [f":C{n}" for n in range(size)]
        axioms = super().ontology(size)
        order = self.random.sample(self.classes, size)
        for at, class_ in enumerate(order[1:], 1):
            earlier = order if self.random.random() < 0.05 else order[max(0, at - 4) : at]
            for parent in self.random.sample(earlier, min(at, self.random.choice([1, 1, 2]))):
                form = self.pick((4, "", "Sub({} {})"), (1, "", "Eq({} And({} Some(%R% %A%)))"))
                axioms.append(self.fill(form, 0).format(class_, parent))
            if self.random.random() < 0.4:
                axioms.append(self.fill(f"Sub({class_} %C%)", 1))
        return axioms
