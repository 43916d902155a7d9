"""The text of an XML literal, from the events of its content."""

from html import escape


class Markup:
    """As in canonical XML, an element declares just the namespaces that it is the first to use."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._open: list[tuple[str, dict[str, str]]] = []  # each element's tag, and the namespaces in force in it

    def start(self, text_before: str, name: str, attributes: dict[str, str]) -> None:
        outer = self._open[-1][1] if self._open else {"": "", "xml": "http://www.w3.org/XML/1998/namespace"}
        tag, prefix, namespace = _parts(name)
        used, fields = {prefix: namespace}, []
        for attribute, value in sorted(attributes.items()):
            written, prefix, namespace = _parts(attribute)
            fields.append((written, value))
            if prefix:
                used[prefix] = namespace
        new = {prefix: namespace for prefix, namespace in sorted(used.items()) if outer.get(prefix) != namespace}
        fields[:0] = [(f"xmlns:{prefix}" if prefix else "xmlns", namespace) for prefix, namespace in new.items()]
        listed = "".join(f' {field}="{_quoted(value)}"' for field, value in fields)
        self._pieces.append(f"{escape(text_before, quote=False)}<{tag}{listed}>")
        self._open.append((tag, outer | new if new else outer))

    def end(self, text_before: str) -> bool:
        """Whether the element that ends is one of the literal's own."""
        self._pieces.append(escape(text_before, quote=False))
        if not self._open:
            return False
        self._pieces.append(f"</{self._open.pop()[0]}>")
        return True

    def text(self) -> str:
        return "".join(self._pieces)


def _parts(name: str) -> tuple[str, str, str]:
    """The name as it was written, its prefix and its namespace."""
    match name.split(" "):
        case [namespace, local, prefix]:
            return f"{prefix}:{local}", prefix, namespace
        case [namespace, local]:
            return local, "", namespace
    return name, "", ""


def _quoted(value: str) -> str:
    return escape(value, quote=False).replace('"', "&quot;")
