"""An OWL 2 reasoner for owlready2, rdflib and files, with no Java."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from owl_lite_reasoner.errors import IncompleteError, IncompleteWarning, InconsistentOntologyError, InputError

if TYPE_CHECKING:
    from owl_lite_reasoner.interface.functions import load, subsumes
    from owl_lite_reasoner.reasoner import Reasoner
    from owl_lite_reasoner.sync import install, sync_reasoner, sync_reasoner_hermit, sync_reasoner_pellet, uninstall

__version__ = "0.1.0"
__all__ = [
    "IncompleteError",
    "IncompleteWarning",
    "InconsistentOntologyError",
    "InputError",
    "Reasoner",
    "install",
    "load",
    "subsumes",
    "sync_reasoner",
    "sync_reasoner_hermit",
    "sync_reasoner_pellet",
    "uninstall",
]
_MODULES = {"Reasoner": "reasoner", "load": "interface.functions", "subsumes": "interface.functions"}


def __getattr__(name: str) -> Any:
    """The rest is imported at first use, so that the command starts quickly and owlready2 loads only if wanted."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES.get(name, 'sync')}"), name)
