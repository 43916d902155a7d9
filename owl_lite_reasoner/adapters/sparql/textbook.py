"""Conjunctive queries as in the textbooks: `q(x) :- Faculty(x), teaches(x, y)`."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import count

from owl_lite_reasoner.adapters.files.document import literal
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.formulas import Atom, is_variable, variables
from owl_lite_reasoner.model.manchester import literal_text
from owl_lite_reasoner.model.queries import Basic, Query, is_blank
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

_NAME = r"<[^<>\s]*>|'[^']*'|[^\s(),<>\"']+"
_ARGUMENT = rf'"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^(?:{_NAME}))?|{_NAME}'
_ATOM = re.compile(rf"\s*({_NAME})\s*\(\s*((?:{_ARGUMENT})(?:\s*,\s*(?:{_ARGUMENT}))*)?\s*\)\s*")
_COMMENTS = r"(?:\s*#.*\n)*"

# The IRI for a name or a label, from the number of arguments that it takes (0 for an individual).
Resolver = Callable[[str, int], str]


def is_textbook(text: str) -> bool:
    return bool(re.match(_COMMENTS + r"\s*\w+\s*\([^()]*\)\s*(?::-|<-)", text))


def read_textbook(text: str, resolve: Resolver) -> Query:
    """A bare name is a variable and `_` a fresh one. An individual is written :name, prefix:name, 'label' or <IRI>."""
    fresh = count()

    def iri(name: str, arity: int) -> str:
        return name[1:-1] if name[0] == "<" else resolve(name.removeprefix(":").strip("'"), arity)

    def term(argument: str) -> Term:
        if match := re.fullmatch(r'"(.*)"(?:@(.*)|\^\^(.*))?', argument, re.DOTALL):
            datatype = match[3] and (XSD + match[3].removeprefix("xsd:") if match[3][0] != "<" else match[3][1:-1])
            return literal(re.sub(r"\\(.)", r"\1", match[1]), datatype, match[2])
        if re.fullmatch(r"[+-]?\d+(\.\d+)?|true|false", argument):
            return literal(
                argument, XSD + ("boolean" if argument.isalpha() else "decimal" if "." in argument else "integer"), None
            )
        if argument[0] in "<'" or ":" in argument:
            return "IRI", iri(argument, 0)
        if not re.fullmatch(r"\??\w+", argument):
            raise InputError(f"{argument!r} is not a variable; write an individual as :name or <IRI>")
        return "Variable", f"_:{next(fresh)}" if argument == "_" else argument.removeprefix("?")

    rest, atoms = re.sub("^" + _COMMENTS, "", text), []
    while match := _ATOM.match(rest):
        atoms.append((match[1], tuple(map(term, re.findall(_ARGUMENT, match[2] or "")))))
        rest = rest[match.end() :]
        if not (separator := re.match(r",|∧" if len(atoms) > 1 else ":-|<-", rest)):
            break
        rest = rest[separator.end() :] or "the end"
    if rest.strip() not in ("", ".") or len(atoms) < 2:
        raise InputError(f"an atom such as teaches(x, y) is expected at {rest.strip()[:40]!r}")
    if any(len(arguments) not in (1, 2) for _, arguments in atoms[1:]):
        raise InputError("a class takes one argument and a property two")
    head, body = atoms[0][1], tuple(Atom(iri(name, len(arguments)), arguments) for name, arguments in atoms[1:])
    if not variables(body).issuperset(head):
        raise InputError("the head of a query can only hold variables that occur in its body")
    return Query(Basic(body), head, is_ask=not head, distinct=True).with_answer_variables()


def write_textbook(head: Sequence[Term], atoms: Iterable[Atom], name: Callable[[str], str]) -> str:
    body = sorted(atoms, key=lambda atom: (name(atom.predicate), atom.arguments))
    uses = Counter([*head, *(argument for atom in body for argument in atom.arguments)])
    blanks: dict[Term, str] = {}

    def show(term: Term) -> str:
        if not is_variable(term):
            return literal_text(*term[1:]) if term[0] == "Literal" else re.sub("^(?!<)", ":", name(term[1]))
        if uses[term] == 1:
            return "_"
        return blanks.setdefault(term, f"_{len(blanks) + 1}") if is_blank(term) else str(term[1])

    parts = [f"{name(atom.predicate)}({', '.join(map(show, atom.arguments))})" for atom in body]
    return f"q({', '.join(map(show, head))}) :- {', '.join(parts) or 'Thing(_)'}"
