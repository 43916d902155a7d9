"""A plain owlready2 program. `python` needs Java to run it, and `owl-lite run` does not."""

import owlready2 as owl

with owl.get_ontology("http://example.org/kitchen#"):

    class Dish(owl.Thing): ...

    class Chili(owl.Thing): ...

    class contains(owl.ObjectProperty): ...

    class Spicy(Dish):
        equivalent_to = [Dish & contains.some(Chili)]  # noqa: RUF012

    curry = Dish("curry", contains=[Chili()])

owl.sync_reasoner(debug=0)
print(curry.is_a)
