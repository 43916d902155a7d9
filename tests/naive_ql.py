"""Random DL-Lite knowledge bases, and two textbook ways to answer queries on them: PerfectRef and a bounded chase.

A role is "r" or "r-". A basic concept is a class name, or a role for ∃role. An atom is a tuple, predicate first.
Variables are x, y, z, w and generated names; a, b, c and d are individuals.
"""

import random
from itertools import combinations, count, product

CLASSES, PROPERTIES, INDIVIDUALS = "ABC", "rst", "abcd"


def inverse(role):
    return role[0] if role.endswith("-") else role + "-"


def edge(role, a, b):
    return (role[0], b, a) if role.endswith("-") else (role, a, b)


class Case:
    def __init__(self, seed, rich):
        """Only a `rich` case has what plain PerfectRef lacks: qualified existentials, reflexivity and disjointness."""
        rng = random.Random(seed)
        pick, roles = rng.choice, [*PROPERTIES, *map(inverse, PROPERTIES)]
        basics = [*CLASSES, *CLASSES, *roles]

        def some(most, make):
            return [make() for _ in range(rng.randint(0, most))]

        self.inclusions = some(7, lambda: (pick(basics), pick(basics)))
        self.role_inclusions = some(2, lambda: (pick(roles), pick(roles)))
        self.qualified = some(3 * rich, lambda: (pick(basics), pick(roles), pick(CLASSES)))
        self.reflexive = [pick(PROPERTIES)] * (rich and rng.random() < 0.15)
        self.disjoint = [tuple(rng.sample(basics[3:], 2))] * (rich and rng.random() < 0.3)
        self.disjoint_roles = [tuple(rng.sample(roles, 2))] * (rich and rng.random() < 0.2)

        def atom(terms):
            return (pick(CLASSES), pick(terms)) if rng.random() < 0.35 else (pick(PROPERTIES), pick(terms), pick(terms))

        self.data = {atom(INDIVIDUALS) for _ in range(6)}
        self.body = frozenset(atom("xxxyyyzzwa") for _ in range(rng.randint(1, 4)))
        self.head = tuple(each for each in "xyz" if rng.random() < 0.35 and any(each in atom[1:] for atom in self.body))

    def axioms(self):
        def role(name):
            return f"Inv(:{name[0]})" if name.endswith("-") else f":{name}"

        def basic(name):
            return f":{name}" if name in CLASSES else f"Some({role(name)} owl:Thing)"

        kinds = {"Class": CLASSES, "ObjectProperty": PROPERTIES, "NamedIndividual": INDIVIDUALS}
        return [
            *(f"Declaration({kind}(:{name}))" for kind, names in kinds.items() for name in names),
            *(f"Sub({basic(a)} {basic(b)})" for a, b in self.inclusions),
            *(f"SubRole({role(a)} {role(b)})" for a, b in self.role_inclusions),
            *(f"Sub({basic(a)} Some({role(r)} :{b}))" for a, r, b in self.qualified),
            *(f"ReflexiveObjectProperty(:{r})" for r in self.reflexive),
            *(f"DisjointClasses({basic(a)} {basic(b)})" for a, b in self.disjoint),
            *(f"DisjointObjectProperties({role(a)} {role(b)})" for a, b in self.disjoint_roles),
            *(
                f"{'Type' if len(fact) == 2 else 'Edge'}({' '.join(':' + each for each in fact)})"
                for fact in sorted(self.data)
            ),
        ]

    def query(self):
        atoms = (
            f"{name}({', '.join(':' * (t in INDIVIDUALS) + t for t in terms)})" for name, *terms in sorted(self.body)
        )
        return f"q({', '.join(self.head)}) :- {', '.join(atoms)}"


def matches(body, facts, mapping):
    if not body:
        yield mapping
        return
    atom = max(body, key=lambda each: sum(term in mapping or term in INDIVIDUALS for term in each[1:]))
    for fact in facts:
        extended = dict(mapping)
        pairs = zip(atom[1:], fact[1:], strict=False)
        if fact[0] == atom[0] and all((t if t in INDIVIDUALS else extended.setdefault(t, v)) == v for t, v in pairs):
            yield from matches(body - {atom}, facts, extended)


def answers(head, body, facts):
    found = set()
    for row in product(INDIVIDUALS, repeat=len(head)):
        mapping = {}
        fits = all((t if t in INDIVIDUALS else mapping.setdefault(t, v)) == v for t, v in zip(head, row, strict=True))
        if fits and any(True for _ in matches(body, facts, mapping)):
            found.add(row)
    return found


def perfect_ref(case):
    """The minimal union."""

    def renamed(head, body):
        """Variables that occur once become "_0", "_1" and so on, so that the search ends."""
        uses, fresh = [*head, *(term for atom in body for term in atom[1:])], count()
        masked = {
            (p, *("_" if uses.count(t) == 1 and t not in INDIVIDUALS else t for t in terms)) for p, *terms in body
        }
        return head, frozenset(
            (p, *(f"_{next(fresh)}" if t == "_" else t for t in terms)) for p, *terms in sorted(masked)
        )

    def concept_atom(concept, term):
        return (concept, term) if concept in CLASSES else edge(concept, term, "_new")

    union = [renamed(case.head, case.body)]
    seen = set(union)
    for head, body in union:
        steps = []
        for atom in body:
            views = [(atom[0], atom[1], "_")] if len(atom) == 2 else [atom, (inverse(atom[0]), atom[2], atom[1])]
            for name, a, b in views:
                results = [concept_atom(sub, a) for sub, sup in case.inclusions if sup == name and b[0] == "_"]
                results += [edge(sub, a, b) for sub, sup in case.role_inclusions if sup == name]
                steps += [(head, body - {atom} | {result}) for result in results]
        for first, second in combinations(sorted(body), 2):
            bound = {}
            for pair in zip(first[1:], second[1:], strict=True) if first[0] == second[0] else ():
                kept, gone = sorted(
                    (bound.get(t, t) for t in pair), key=lambda t: (t not in INDIVIDUALS, t[0] == "_", t)
                )
                bound = {t: kept if v == gone else v for t, v in bound.items()} | {gone: kept}
            if bound:
                steps.append(
                    (tuple(bound.get(t, t) for t in head), {(p, *(bound.get(t, t) for t in ts)) for p, *ts in body})
                )
        for step in steps:
            if (query := renamed(*renamed(*step))) not in seen:
                seen.add(query)
                union.append(query)

    def subsumes(general, specific):
        return any(
            True for _ in matches(general[1] | {("head", *general[0])}, specific[1] | {("head", *specific[0])}, {})
        )

    minimal = []
    for query in union:
        if not any(subsumes(other, query) for other in minimal):
            minimal = [other for other in minimal if not subsumes(query, other)] + [query]
    return minimal


def chase(case, depth=4):
    """The facts, or None if they are inconsistent. Each kind of unnamed element is followed to the depth anew."""
    facts, nodes = set(case.data), dict.fromkeys(INDIVIDUALS, 0)
    generators = [(a, b, None) for a, b in case.inclusions if b not in CLASSES] + case.qualified
    kinds = set()

    def members(concept):
        return {f[1] for f in facts if f[0] == concept} if concept in CLASSES else {a for a, _ in pairs(concept)}

    def pairs(role):
        return {edge(role, *fact[1:])[1:] for fact in facts if fact[0] == role[0]}

    size = -1
    while size < len(facts):
        size = len(facts)
        facts.update((role, node, node) for role in case.reflexive for node in nodes)
        facts.update([(b, node) for a, b in case.inclusions if b in CLASSES for node in members(a)])
        facts.update([edge(b, *pair) for a, b in case.role_inclusions for pair in pairs(a)])
        for concept, role, filler in generators:
            for node in sorted(members(concept), key=nodes.get):
                child = f"{node}/{role}{filler}"
                if child not in nodes and (nodes[node] < depth or (role, filler) not in kinds):
                    nodes[child] = nodes[node] + 1 if (role, filler) in kinds else 1
                    kinds.add((role, filler))
                    facts.update([edge(role, node, child), *[(filler, child)] * bool(filler)])
    clashes = [members(a) & members(b) for a, b in case.disjoint] + [
        pairs(a) & pairs(b) for a, b in case.disjoint_roles
    ]
    return None if any(clashes) else facts
