"""The code blocks of the README and the manual."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$(?:\n\n```text\n(.*?)^```$)?")


class Block(NamedTuple):
    place: str
    language: str
    code: str
    output: str | None  # a `text` block that comes straight after it


def _blocks(page):
    text = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(text):
        line = text.count("\n", 0, match.start()) + 1
        yield Block(f"{page.name}:{line}", *match.groups())


BLOCKS = [block for page in PAGES for block in _blocks(page)]


def example(words):
    """The code of the one block that has the words, for a test that has the tools to run it."""
    [code] = [block.code for block in BLOCKS if words in block.code]
    return code
