"""The kinds of population. Each takes a Population and about how many individuals to put in it.

Where the facts leave doubt, the answer comes from listing the possibilities: a membership is entailed if it holds in all.
"""

from collections import Counter
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from functools import cache
from itertools import product

from populations.population import Population, literal, spell


def club(p: Population, size: int) -> None:
    """Ages, dates and sums with facets. Some ages are known only roughly, or by what they are not."""

    def aged(low: int, high: int) -> str:
        return f"DatatypeRestriction(xsd:integer xsd:minInclusive {literal(low)} xsd:maxInclusive {literal(high)})"

    millennium = datetime(2000, 1, 1, tzinfo=timezone.utc)
    p.declare("Class", "Member Household Minor Adult Senior Concession Veteran Newcomer Debtor Honorary Family")
    p.declare("ObjectProperty", "livesIn")
    p.declare("DataProperty", "age joined balance")
    p.state(f"""
        DisjointClasses(:Member :Household)
        ObjectPropertyRange(:livesIn :Household)
        FunctionalDataProperty(:age)
        FunctionalDataProperty(:joined)
        FunctionalDataProperty(:balance)
        DataPropertyRange(:age {aged(0, 120)})
        DataPropertyRange(:joined xsd:dateTime)
        DataPropertyRange(:balance xsd:decimal)
        SubClassOf(:Member DataExactCardinality(1 :age))
        EquivalentClasses(:Minor DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:maxExclusive {literal(18)})))
        EquivalentClasses(:Adult ObjectIntersectionOf(:Member ObjectComplementOf(:Minor)))
        EquivalentClasses(:Senior DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive {literal(65)})))
        EquivalentClasses(:Concession ObjectUnionOf(:Minor :Senior))
        EquivalentClasses(:Veteran DataSomeValuesFrom(:joined DatatypeRestriction(xsd:dateTime xsd:maxExclusive {literal(millennium.isoformat(), "dateTime")})))
        EquivalentClasses(:Newcomer ObjectIntersectionOf(:Member ObjectComplementOf(:Veteran)))
        EquivalentClasses(:Debtor DataSomeValuesFrom(:balance DatatypeRestriction(xsd:decimal xsd:maxExclusive {literal(0, "decimal")})))
        EquivalentClasses(:Honorary ObjectIntersectionOf(:Senior :Veteran ObjectComplementOf(:Debtor)))
        EquivalentClasses(:Family ObjectIntersectionOf(ObjectSomeValuesFrom(ObjectInverseOf(:livesIn) :Minor) ObjectSomeValuesFrom(ObjectInverseOf(:livesIn) :Adult)))
    """)
    households = [p.add(f"household{n}") for n in range(size // 4 + 1)]
    with_minor, with_adult = set(), set()
    for n in range(size - len(households)):
        member, household = p.add(f"member{n}", ":Member"), p.chance.choice(households)
        p.relate(member, "livesIn", household)
        ages = set(range(121))
        match p.chance.choices(["exact", "band", "borderline", "young or old", "unknown"], [12, 3, 2, 1, 2])[0]:
            case "exact":
                age = p.chance.randrange(95)
                p.relate(member, "age", literal(age))
                ages = {age}
            case "band":
                low = p.chance.randrange(0, 90, 10)
                p.assert_type(member, f"DataSomeValuesFrom(:age {aged(low, low + 9)})")
                ages = set(range(low, low + 10))
            case "borderline":
                low = p.chance.choice([17, 64])
                denied = low + p.chance.randrange(3)
                p.assert_type(member, f"DataSomeValuesFrom(:age {aged(low, low + 1)})")
                p.relate(member, "age", literal(denied), holds=False)
                ages = {low, low + 1} - {denied}
            case "young or old":
                p.assert_type(member, f"DataAllValuesFrom(:age DataComplementOf({aged(16, 69)}))")
                ages -= set(range(16, 70))
        veteran = newcomer = debtor = solvent = False
        if p.sometimes(0.9):
            reach = 40_000 if p.sometimes(0.1) else 700_000_000  # seconds; within hours, the time zone decides
            joined = millennium + timedelta(seconds=p.chance.randint(-reach, reach))
            zone = timezone(timedelta(hours=p.chance.randint(-8, 9)))
            p.relate(member, "joined", literal(joined.astimezone(zone).isoformat(), "dateTime"))
            veteran, newcomer = joined < millennium, joined >= millennium
        if p.sometimes(0.8):
            balance = Decimal(p.chance.randint(-20_000, 90_000)) / 100
            p.relate(member, "balance", literal(balance, "decimal"))
            debtor, solvent = balance < 0, balance >= 0
        minor, adult, senior = max(ages) < 18, min(ages) >= 18, min(ages) >= 65
        p.answer(member, Minor=minor, Adult=adult, Senior=senior, Concession=ages.isdisjoint(range(18, 65)))
        p.answer(member, Veteran=veteran, Newcomer=newcomer, Debtor=debtor, Honorary=senior and veteran and solvent)
        if minor:
            with_minor.add(household)
        if adult:
            with_adult.add(household)
    for household in households:
        p.answer(household, Family=household in with_minor and household in with_adult)


def teams(p: Population, size: int) -> None:
    """Qualified counting, and closure by `max n`. Two names may be one player, unless something tells them apart."""
    p.declare("Class", "Team Player Keeper Fielder Pair Playable OneKeeper NoKeeper Small")
    p.declare("ObjectProperty", "fields")
    p.declare("DataProperty", "shirt")
    p.state("""
        DisjointUnion(:Player :Keeper :Fielder)
        DisjointClasses(:Team :Player)
        ObjectPropertyDomain(:fields :Team)
        ObjectPropertyRange(:fields :Player)
        FunctionalDataProperty(:shirt)
        SubClassOf(:Team ObjectMaxCardinality(1 :fields :Keeper))
        EquivalentClasses(:Pair ObjectMinCardinality(2 :fields :Player))
        EquivalentClasses(:Playable ObjectMinCardinality(3 :fields :Fielder))
        EquivalentClasses(:OneKeeper ObjectExactCardinality(1 :fields :Keeper))
        EquivalentClasses(:NoKeeper ObjectIntersectionOf(:Team ObjectAllValuesFrom(:fields :Fielder)))
        EquivalentClasses(:Small ObjectIntersectionOf(:Team ObjectMaxCardinality(2 :fields :Fielder)))
    """)
    for n in range(size // 4):
        first = p.chance.choice(["Keeper", "Fielder", "Player"])
        told = (first, *p.chance.choices(["Fielder", "Player"], [3, 1], k=p.chance.randrange(5)))
        players = [p.add(f"player{n}_{at}", ":" + position) for at, position in enumerate(told)]
        team = p.add(f"team{n}")
        for player in players:
            p.relate(team, "fields", player)
        told_apart = p.chance.choice(["by axiom", "by axiom", "by shirt", None])
        if told_apart == "by axiom" and len(players) > 1:
            p.distinguish(players)
        elif told_apart == "by shirt":
            for player, number in zip(players, p.chance.sample(range(1, 100), len(players)), strict=True):
                p.relate(player, "shirt", literal(number))
        limit = p.chance.choice([len(players), len(players), len(players) + 1, None])
        if limit:
            p.assert_type(team, f"ObjectMaxCardinality({limit} :fields)")
        positions, counts = zip(*_line_ups(told, bool(told_apart), limit or 7), strict=True)
        for player, possible in zip(players, map(set, zip(*positions, strict=True)), strict=True):
            p.answer(player, Keeper=possible == {"Keeper"}, Fielder=possible == {"Fielder"})
        keepers, fielders = zip(*counts, strict=True)
        p.answer(team, Pair=min(map(sum, counts)) >= 2, Playable=min(fielders) >= 3, Small=max(fielders) <= 2)
        p.answer(team, OneKeeper=min(keepers) == 1, NoKeeper=max(keepers) == 0)


@cache
def _line_ups(told: tuple[str, ...], distinct: bool, limit: int) -> list[tuple[tuple[str, ...], tuple[int, int]]]:
    """Each way that a team can be: the positions of its named players, and how many keepers and fielders it has."""
    line_ups = []
    for positions in product(*(["Keeper", "Fielder"] if each == "Player" else [each] for each in told)):
        fewest = Counter(positions if distinct else set(positions))
        for counts in product(range(fewest["Keeper"], 2), range(fewest["Fielder"], limit + 1)):
            if sum(counts) <= limit:
                line_ups.append((positions, counts))
    return line_ups


def staff(p: Population, size: int) -> None:
    """Coverings reasoned by cases: one's own, a neighbour's, and those along a line of supervisors."""
    p.declare("Class", "Employee Permanent Contractor Badged Site Alarmed Guarded Secure Hirer Audited")
    p.declare("ObjectProperty", "supervises worksAt")
    p.state("""
        DisjointUnion(:Employee :Permanent :Contractor)
        DisjointClasses(:Employee :Site)
        ObjectPropertyDomain(:supervises :Employee)
        ObjectPropertyRange(:supervises :Employee)
        ObjectPropertyRange(:worksAt :Site)
        InverseFunctionalObjectProperty(:supervises)
        SubClassOf(:Permanent ObjectIntersectionOf(:Badged ObjectAllValuesFrom(:worksAt :Alarmed)))
        SubClassOf(:Contractor ObjectIntersectionOf(:Badged ObjectAllValuesFrom(:worksAt :Guarded)))
        EquivalentClasses(:Secure ObjectUnionOf(:Alarmed :Guarded))
        EquivalentClasses(:Hirer ObjectIntersectionOf(:Permanent ObjectSomeValuesFrom(:supervises :Contractor)))
        EquivalentClasses(:Audited ObjectUnionOf(:Hirer ObjectSomeValuesFrom(:supervises :Hirer)))
    """)
    both = {"Permanent", "Contractor"}
    leaves_open = {
        ":Permanent": {"Permanent"},
        "ObjectComplementOf(:Contractor)": {"Permanent"},
        ":Contractor": {"Contractor"},
        ":Employee": both,
    }
    sites = {p.add(f"site{n}", ":Site"): [] for n in range(size // 4 + 1)}
    site_names, terms, reports = list(sites), {}, {}
    for n in range(size - len(sites)):
        told = p.chance.choices(list(leaves_open), [2, 1, 3, 4])[0]
        employee, site = p.add(f"employee{n}", told), p.chance.choice(site_names)
        terms[employee], reports[employee] = leaves_open[told], []
        p.relate(employee, "worksAt", site)
        sites[site].append(terms[employee])
        if n:
            supervisor = f"employee{p.chance.randint(n // 3, n // 2)}"
            p.relate(supervisor, "supervises", employee)
            reports[supervisor].append(employee)

    def must_hire(employee: str) -> bool:
        return any(terms[report] == {"Contractor"} for report in reports[employee])

    for employee, below in reports.items():
        # To be no Hirer, whoever supervises a contractor has to be a contractor too.
        harmless = [terms[report] - {"Permanent"} if must_hire(report) else terms[report] for report in below]
        escapes_as_contractor = "Contractor" in terms[employee] and all(harmless)
        escapes_as_permanent = "Permanent" in terms[employee] and all("Permanent" in each for each in harmless)
        permanent = terms[employee] == {"Permanent"}
        p.answer(employee, Badged=True, Permanent=permanent, Hirer=permanent and must_hire(employee))
        p.answer(employee, Audited=not escapes_as_contractor and not escapes_as_permanent)
    for site, workers in sites.items():
        p.answer(site, Secure=bool(workers), Alarmed={"Permanent"} in workers, Guarded={"Contractor"} in workers)


def guests(p: Population, size: int) -> None:
    """Symmetric properties, stated and denied in either direction, around a host whom a third of them know."""
    p.declare("Class", "Person Vegetarian Married Invited Stranger Sociable Smoker Tolerant")
    p.declare("ObjectProperty", "knows marriedTo")
    p.state("""
        SymmetricObjectProperty(:knows)
        SymmetricObjectProperty(:marriedTo)
        FunctionalObjectProperty(:marriedTo)
        IrreflexiveObjectProperty(:marriedTo)
        SubObjectPropertyOf(:marriedTo :knows)
        ObjectPropertyDomain(:knows :Person)
        SubClassOf(:Vegetarian ObjectAllValuesFrom(:marriedTo :Vegetarian))
        EquivalentClasses(:Married ObjectSomeValuesFrom(:marriedTo :Person))
        EquivalentClasses(:Invited ObjectHasValue(:knows :host))
        EquivalentClasses(:Stranger ObjectIntersectionOf(:Person ObjectComplementOf(:Invited)))
        EquivalentClasses(:Sociable ObjectMinCardinality(3 :knows))
        EquivalentClasses(:Tolerant ObjectIntersectionOf(ObjectComplementOf(:Smoker) ObjectSomeValuesFrom(:knows :Smoker)))
    """)
    people = [p.add(f"person{n}", ":Person") for n in range(size - 1)]
    known = {person: set() for person in [*people, p.add("host", ":Person")]}
    p.distinguish(known)

    def acquaint(property_: str, *pair: str) -> None:
        one, other = p.chance.sample(pair, 2)
        p.relate(one, property_, other)
        known[one].add(other)
        known[other].add(one)

    spouses, smokers, abstainers, strangers, vegetarians = {}, set(), set(), set(), set()
    for one, other in zip(people[::2], people[1::2], strict=False):
        if p.sometimes(0.4):
            acquaint("marriedTo", one, other)
            spouses |= {one: other, other: one}
    for person in people:
        if (friend := p.chance.choice(people)) != person:
            acquaint("knows", person, friend)
        if p.sometimes(1 / 3):
            acquaint("knows", person, "host")
        elif p.sometimes(0.3):
            one, other = p.chance.sample([person, "host"], 2)
            p.relate(one, "knows", other, holds=False)
            strangers.add(person)
        if p.sometimes(0.2):
            p.assert_type(person, ":Vegetarian")
            vegetarians |= {person, spouses.get(person, person)}
        if p.sometimes(0.2):
            p.assert_type(person, ":Smoker")
            smokers.add(person)
        elif p.sometimes(0.5):
            p.assert_type(person, "ObjectComplementOf(:Smoker)")
            abstainers.add(person)
    for person, others in known.items():
        p.answer(person, Married=person in spouses, Vegetarian=person in vegetarians, Sociable=len(others) >= 3)
        p.answer(person, Invited="host" in others, Stranger=person in strangers)
        p.answer(person, Tolerant=person in abstainers and not smokers.isdisjoint(others))


def garments(p: Population, size: int) -> None:
    """Two value partitions that bear on each other: sizes as disjoint classes, and colours as individuals."""
    p.declare("Class", "Garment Size Small Medium Large Colour Blue Warm Cool Petite Roomy Popular")
    p.declare("ObjectProperty", "hasSize hasColour")
    p.state("""
        DisjointClasses(:Garment :Size :Colour)
        DisjointUnion(:Size :Small :Medium :Large)
        EquivalentClasses(:Colour ObjectOneOf(:red :orange :green :blue))
        FunctionalObjectProperty(:hasSize)
        FunctionalObjectProperty(:hasColour)
        SubClassOf(:Garment ObjectIntersectionOf(ObjectSomeValuesFrom(:hasSize :Size) ObjectSomeValuesFrom(:hasColour :Colour)))
        DisjointClasses(ObjectSomeValuesFrom(:hasSize :Large) ObjectHasValue(:hasColour :red))
        SubClassOf(ObjectHasValue(:hasColour :orange) ObjectAllValuesFrom(:hasSize :Small))
        EquivalentClasses(:Blue ObjectHasValue(:hasColour :blue))
        EquivalentClasses(:Warm ObjectUnionOf(ObjectHasValue(:hasColour :red) ObjectHasValue(:hasColour :orange)))
        EquivalentClasses(:Cool ObjectIntersectionOf(:Garment ObjectComplementOf(:Warm)))
        EquivalentClasses(:Petite ObjectSomeValuesFrom(:hasSize :Small))
        EquivalentClasses(:Roomy ObjectSomeValuesFrom(:hasSize ObjectUnionOf(:Medium :Large)))
        EquivalentClasses(:Popular ObjectUnionOf(:Cool ObjectSomeValuesFrom(:hasSize :Medium)))
    """)
    sizes, colours = ["Small", "Medium", "Large"], [p.add(name) for name in ("red", "orange", "green", "blue")]
    p.distinguish(colours)
    warm = {"red", "orange"}
    not_made = {("Large", "red"), ("Medium", "orange"), ("Large", "orange")}
    made = [model for model in product(sizes, colours) if model not in not_made]
    for n in range(size - len(colours)):
        garment, (its_size, its_colour) = p.add(f"garment{n}", ":Garment"), p.chance.choice(made)
        open_sizes, open_colours = set(sizes), set(colours)
        if p.sometimes(0.5):
            p.assert_type(garment, f"ObjectSomeValuesFrom(:hasSize :{its_size})")
            open_sizes = {its_size}
        elif (denied := p.chance.choice(sizes)) != its_size:
            p.assert_type(garment, f"ObjectAllValuesFrom(:hasSize ObjectComplementOf(:{denied}))")
            open_sizes.remove(denied)
        if p.sometimes(0.5):
            p.relate(garment, "hasColour", its_colour)
            open_colours = {its_colour}
        else:
            for denied in p.chance.sample([each for each in colours if each != its_colour], p.chance.randrange(4)):
                p.relate(garment, "hasColour", denied, holds=False)
                open_colours.remove(denied)
        models = set(product(open_sizes, open_colours)) - not_made
        open_sizes, open_colours = map(set, zip(*models, strict=True))
        p.answer(garment, Blue=open_colours == {"blue"}, Warm=open_colours <= warm, Cool=warm.isdisjoint(open_colours))
        p.answer(garment, Petite=open_sizes == {"Small"}, Roomy="Small" not in open_sizes)
        p.answer(garment, Popular=all(fit == "Medium" or colour not in warm for fit, colour in models))


def invoices(p: Population, size: int) -> None:
    """SWRL rules that compare, compute values and relate individuals, with definitions before and after them."""

    def rule(head: str, *body: str) -> str:
        """An atom is written as its kind, its predicate and its arguments, of which `?x` is a variable."""

        def atom(text: str) -> str:
            kind, *words = text.split()
            return f"{kind}Atom({' '.join(f'Variable(:{w[1:]})' if w[0] == '?' else w for w in words)})"

        return f"DLSafeRule(Body({' '.join(map(atom, body))}) Head({atom(head)}))"

    p.declare("Class", "Customer Private Business Invoice Large Modest Late Risky Watched Agent Answerable")
    p.declare("ObjectProperty", "billedTo servedBy chases")
    p.declare("DataProperty", "price quantity total daysOpen term")
    p.state(f"""
        DisjointUnion(:Customer :Private :Business)
        DisjointClasses(:Customer :Invoice :Agent)
        FunctionalObjectProperty(:billedTo)
        FunctionalDataProperty(:total)
        EquivalentClasses(:Modest ObjectIntersectionOf(:Invoice DataAllValuesFrom(:total DatatypeRestriction(xsd:decimal xsd:maxExclusive {literal(100)}))))
        EquivalentClasses(:Risky ObjectSomeValuesFrom(ObjectInverseOf(:billedTo) ObjectIntersectionOf(:Large :Late)))
        SubClassOf(ObjectIntersectionOf(:Private ObjectSomeValuesFrom(ObjectInverseOf(:billedTo) :Late)) :Watched)
        SubClassOf(ObjectIntersectionOf(:Business :Risky) :Watched)
        EquivalentClasses(:Answerable ObjectSomeValuesFrom(:chases :Large))
    """)
    p.axioms += [
        rule(
            "DataProperty :total ?i ?t",
            "DataProperty :price ?i ?p",
            "DataProperty :quantity ?i ?q",
            "BuiltIn swrlb:multiply ?t ?p ?q",
        ),
        rule("Class :Large ?i", "DataProperty :total ?i ?t", f"BuiltIn swrlb:greaterThanOrEqual ?t {literal(1000)}"),
        rule(
            "Class :Late ?i",
            "ObjectProperty :billedTo ?i ?c",
            "DataProperty :daysOpen ?i ?d",
            "DataProperty :term ?c ?t",
            "BuiltIn swrlb:greaterThan ?d ?t",
        ),
        rule(
            "ObjectProperty :chases ?a ?i",
            "Class :Watched ?c",
            "ObjectProperty :servedBy ?c ?a",
            "ObjectProperty :billedTo ?i ?c",
        ),
    ]
    agents = [p.add(f"agent{n}", ":Agent") for n in range(size // 10 + 1)]
    for n in range((size - len(agents)) // 4):
        told, term = p.chance.choice(["Private", "Business", "Customer"]), p.chance.choice([14, 30, 60])
        customer, agent = p.add(f"customer{n}", ":" + told), p.chance.choice(agents)
        p.relate(customer, "servedBy", agent)
        p.relate(customer, "term", literal(term))
        any_large = any_late = risky = False
        for at in range(p.chance.randint(1, 5)):
            invoice, days = p.add(f"invoice{n}_{at}", ":Invoice"), p.chance.randrange(50)
            price, quantity = Decimal(p.chance.randrange(1, 30_000)) / 100, p.chance.randrange(10)
            p.relate(invoice, "billedTo", customer)
            p.relate(invoice, "daysOpen", literal(days))
            p.relate(invoice, "price", literal(price, "decimal"))
            if quantity:  # otherwise it is not stated, and the total is unknown
                p.relate(invoice, "quantity", literal(quantity))
            large, late = price * quantity >= 1000, days > term
            p.answer(invoice, Large=large, Late=late, Modest=0 < price * quantity < 100)
            any_large, any_late, risky = any_large or large, any_late or late, risky or (large and late)
        watched = risky or (told == "Private" and any_late)
        p.answer(customer, Risky=risky, Watched=watched)
        p.answer(agent, Answerable=watched and any_large)


def meters(p: Population, size: int) -> None:
    """Each has restrictions of its own on values that are nearly all distinct: denials, closed lists and margins."""

    def between(low: int, high: int) -> str:
        return f"DatatypeRestriction(xsd:integer xsd:minInclusive {literal(low)} xsd:maxInclusive {literal(high)})"

    limit, top = 500_000, 1_000_000
    p.declare("Class", "Meter Low High Peaked Calm Twice")
    p.declare("DataProperty", "total peak")
    p.state(f"""
        DataPropertyRange(:total {between(0, top)})
        DataPropertyRange(:peak {between(0, top)})
        SubClassOf(:Meter DataExactCardinality(1 :total))
        EquivalentClasses(:Low DataSomeValuesFrom(:total {between(0, limit - 1)}))
        EquivalentClasses(:High ObjectIntersectionOf(:Meter ObjectComplementOf(:Low)))
        EquivalentClasses(:Peaked DataSomeValuesFrom(:peak {between(limit, top)}))
        EquivalentClasses(:Calm ObjectIntersectionOf(:Meter DataAllValuesFrom(:peak {between(0, limit - 1)})))
        EquivalentClasses(:Twice DataMinCardinality(2 :peak {between(limit, top)}))
    """)
    for n in range(size):
        meter, total = p.add(f"meter{n}", ":Meter"), p.chance.randrange(top - 9000)
        totals = {total}
        match p.chance.choices(["exact", "one of", "margin"], [16, 3, 1])[0]:
            case "exact":
                p.relate(meter, "total", literal(total))
            case "one of":
                totals.add(p.chance.randrange(top))
                p.assert_type(meter, f"DataAllValuesFrom(:total DataOneOf({' '.join(map(literal, sorted(totals)))}))")
            case "margin":
                p.assert_type(meter, f"DataSomeValuesFrom(:total {between(total, total + 9000)})")
                totals.add(total + 9000)  # the two ends stand for all in between
        denied = p.chance.choice([*sorted(totals), p.chance.randrange(top)])
        if denied not in (total, total + 9000) and p.sometimes(0.6):
            p.relate(meter, "total", literal(denied), holds=False)
            totals.discard(denied)
        peaks = p.chance.sample(range(top), p.chance.randrange(3))
        for peak in peaks:
            p.relate(meter, "peak", literal(peak))
        if is_closed := bool(peaks) and p.sometimes(0.3):
            p.assert_type(meter, f"DataAllValuesFrom(:peak DataOneOf({' '.join(map(literal, peaks))}))")
        high_peaks = sum(peak >= limit for peak in peaks)
        p.answer(meter, Low=max(totals) < limit, High=min(totals) >= limit)
        p.answer(meter, Peaked=high_peaks > 0, Twice=high_peaks > 1, Calm=is_closed and not high_peaks)


def council(p: Population, size: int) -> None:
    """A class closed by a list of all its members. Some motions come from a councillor whose name is not known."""
    p.declare("Class", "Person Councillor Sworn Left Right Partisan Citizen Motion Official Petition LeftMotion")
    p.declare("ObjectProperty", "movedBy")
    councillors = [p.add(f"councillor{n}", ":Sworn") for n in range(size // 5 + 2)]
    p.state(f"""
        EquivalentClasses(:Councillor ObjectOneOf({spell(councillors)}))
        SubClassOf(:Councillor :Person)
        DisjointClasses(:Person :Motion)
        DisjointUnion(:Partisan :Left :Right)
        FunctionalObjectProperty(:movedBy)
        ObjectPropertyDomain(:movedBy :Motion)
        ObjectPropertyRange(:movedBy :Person)
        EquivalentClasses(:Citizen ObjectIntersectionOf(:Person ObjectComplementOf(:Councillor)))
        EquivalentClasses(:Official ObjectSomeValuesFrom(:movedBy :Sworn))
        EquivalentClasses(:Petition ObjectSomeValuesFrom(:movedBy :Citizen))
        EquivalentClasses(:LeftMotion ObjectSomeValuesFrom(:movedBy :Left))
    """)
    sides = {name: p.chance.choice(["Left", "Right"]) for name in councillors}
    sides |= {councillors[0]: "Left", councillors[1]: "Right"}
    for name, side in sides.items():
        p.assert_type(name, ":" + side)
    residents = [p.add(f"resident{n}", ":Person") for n in range(size // 4)]
    p.distinguish(councillors + residents)
    callers = [p.add(f"caller{n}", ":Person") for n in range(size // 20)]  # each may be a councillor, or not
    speakers = [p.add(f"speaker{n}", ":Councillor") for n in range(size // 50 + 1)]  # each is one, but which?
    people, sworn, citizens = councillors + residents + callers + speakers, {*councillors, *speakers}, set(residents)
    for name in people:
        p.answer(name, Councillor=name in sworn, Sworn=name in sworn, Partisan=name in sworn, Citizen=name in citizens)
    for n in range(size - len(people)):
        motion = p.add(f"motion{n}")
        if p.sometimes(0.1):
            p.assert_type(motion, "ObjectSomeValuesFrom(:movedBy :Councillor)")
            p.answer(motion, Official=True)
        else:
            mover = p.chance.choice(people)
            p.relate(motion, "movedBy", mover)
            p.answer(motion, Official=mover in sworn, Petition=mover in citizens, LeftMotion=sides.get(mover) == "Left")


def depots(p: Population, size: int) -> None:
    """Five hubs that share all the other individuals. What is known of one parcel reaches the rest through its hub."""
    p.declare("Class", "Depot Cold Dry Parcel Chilled Sealed Protected Flammable Hazardous Exposed Busy Safe Inert")
    p.declare("ObjectProperty", "holds heldAt")
    p.declare("DataProperty", "barcode")
    p.state("""
        DisjointUnion(:Depot :Cold :Dry)
        DisjointClasses(:Depot :Parcel)
        InverseObjectProperties(:holds :heldAt)
        FunctionalObjectProperty(:heldAt)
        ObjectPropertyDomain(:holds :Depot)
        ObjectPropertyRange(:holds :Parcel)
        FunctionalDataProperty(:barcode)
        SubClassOf(:Parcel ObjectSomeValuesFrom(:heldAt :Depot))
        SubClassOf(:Cold ObjectAllValuesFrom(:holds :Chilled))
        SubClassOf(:Dry ObjectAllValuesFrom(:holds :Sealed))
        EquivalentClasses(:Protected ObjectUnionOf(:Chilled :Sealed))
        EquivalentClasses(:Inert ObjectIntersectionOf(:Parcel ObjectComplementOf(:Flammable)))
        EquivalentClasses(:Hazardous ObjectSomeValuesFrom(:holds :Flammable))
        EquivalentClasses(:Safe ObjectIntersectionOf(:Depot ObjectAllValuesFrom(:holds :Inert)))
        EquivalentClasses(:Exposed ObjectSomeValuesFrom(:heldAt :Hazardous))
        EquivalentClasses(:Busy ObjectMinCardinality(4 :holds :Parcel))
    """)
    told = {"north": [":Cold"], "south": [":Dry", ":Safe"], "east": [], "west": [], "harbour": []}
    held = {p.add(depot, ":Depot", *types): [] for depot, types in told.items()}
    for n in range(size - len(held)):
        parcel, depot = p.add(f"parcel{n}"), p.chance.choice(list(held))
        held[depot].append(parcel)
        p.relate(parcel, "barcode", literal(f"P{n:08}", "string"))
        if p.sometimes(0.5):
            p.relate(depot, "holds", parcel)
        else:
            p.relate(parcel, "heldAt", depot)

    def mark_one(depot: str, expression: str) -> bool:
        if held[depot]:
            p.assert_type(p.chance.choice(held[depot]), expression)
        return bool(held[depot])

    cold = {"north": True, "east": mark_one("east", "ObjectComplementOf(:Sealed)")}
    hazardous = {depot: mark_one(depot, ":Flammable") for depot in ("north", "west")}
    for depot, parcels in held.items():
        chilled, exposed, south = cold.get(depot, False), hazardous.get(depot, False), depot == "south"
        p.answer(depot, Cold=chilled, Hazardous=exposed, Safe=south, Busy=len(parcels) >= 4)
        for parcel in parcels:
            p.answer(parcel, Protected=True, Chilled=chilled, Sealed=south, Inert=south, Exposed=exposed)


KINDS = {kind.__name__: kind for kind in (club, teams, staff, guests, garments, invoices, meters, council, depots)}


def populate(kind: str, size: int, seed: int) -> Population:
    population = Population(seed)
    KINDS[kind](population, size)
    return population
