"""Manchester syntax as a stream of tokens, and the stack on which its grammar is parsed."""

import re
from collections.abc import Generator, Mapping
from typing import Any

from owl_lite_reasoner.adapters.files.document import TOO_DEEP, Unreadable
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.grammar import MAX_NESTING

_TOKEN = re.compile(
    r"""(?:\s+|[\#*][^\n\r]*)*
    ( "[^"\\]*(?:\\.[^"\\]*)*"(?:@[\w-]+)? | '[^'\\\n]*(?:\\.[^'\\\n]*)*'
    | <[A-Za-z][\w+.-]*:[^<>\n]*> | <[^<>\s=,\]]*> | \^\^ | -> | [<>]= | [^\s()\[\]{},<>"^?]+? (?=->|[\s()\[\]{},<>"^?]|\Z)
    | . | \Z )""",
    re.VERBOSE | re.DOTALL,
)

# A rule of the grammar. It yields each rule that it calls, and is sent the result.
Rule = Generator[Any, Any, Any]


class Tokens:
    """`next` is the token at hand, and "" at the end."""

    def __init__(self, text: str, budget: Budget, synonyms: Mapping[str, str] | None = None) -> None:
        """A synonym is as long as the token that it is read as."""
        self._text, self._budget, self._synonyms = text, budget, synonyms or {}
        self._next_report = 0
        self._matches = _TOKEN.finditer(text)
        self.next, self.offset = "", 0
        self.take()

    def take(self) -> str:
        taken, match = self.next, next(self._matches, None)
        token, self.offset = (match[1], match.start(1)) if match else ("", len(self._text))
        self.next = self._synonyms.get(token, token)
        if self.offset >= self._next_report:
            self._next_report = self.offset + (1 << 14)
            self._budget.report("reading", self.offset, len(self._text))
        return taken

    def peek(self) -> str:
        """The token after `next`."""
        match = _TOKEN.match(self._text, self.offset + len(self.next))
        return self._synonyms.get(match[1], match[1]) if match else ""

    def accept(self, *options: str) -> str:
        return self.take() if self.next in options else ""

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(repr(token))

    def unexpected(self, wanted: str) -> Unreadable:
        found = repr(self.next[:60]) if self.next else "the end; the text may be cut short"
        return Unreadable(f"expected {wanted}, but found {found}")

    def line(self) -> int:
        return self._text.count("\n", 0, self.offset) + 1


def descend(rule: Rule) -> Any:
    """Run a rule without using Python's stack."""
    stack, result = [rule], None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            if len(stack) // 4 > MAX_NESTING:  # a level of an expression takes up to four rules
                raise Unreadable(TOO_DEEP)
            result = None
        except StopIteration as done:
            stack.pop()
            result = done.value
    return result
