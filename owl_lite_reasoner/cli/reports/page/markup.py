"""Text from files, kept from being taken for markup."""

from collections.abc import Iterable
from html import escape

from owl_lite_reasoner.cli.terminal import printable


def text(plain: str) -> str:
    return escape(printable(plain))


def indented(lines: Iterable[str]) -> str:
    """Lines that keep their indent when they wrap."""
    items = (
        f'<li style="--depth:{(len(each) - len(each.lstrip())) // 2}">{text(each.lstrip())}</li>' for each in lines
    )
    return f'<ul class="axioms">{"".join(items)}</ul>'
