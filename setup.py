"""Compiles the hot loops. Where that fails, the same files run interpreted, so the install goes on.

OWL_LITE_BUILD=checked turns bounds checks on; OWL_LITE_BUILD=interpreted compiles nothing.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

MODE = os.environ.get("OWL_LITE_BUILD", "")
CHECKED = MODE == "checked"


def hot_modules() -> list[Extension]:
    """The modules that are typed for Cython, which all import it."""
    return [
        Extension(".".join(path.with_suffix("").parts), [path.as_posix()])
        for path in sorted(Path("owl_lite_reasoner").rglob("*.py"))
        if "    import cython\n" in path.read_text(encoding="utf-8")
    ]


extensions = cythonize(
    [] if MODE == "interpreted" else hot_modules(),
    build_dir=f"build/cython{MODE}",
    compiler_directives={
        "language_level": 3,
        "boundscheck": CHECKED,
        "initializedcheck": CHECKED,
        "nonecheck": CHECKED,
        "wraparound": False,
        "cdivision": True,
    },
)
for extension in extensions:
    extension.optional = True

# Each mode has its own folder, or a module left by one build would pass for up to date in another.
setup(ext_modules=extensions, options={"build": {"build_base": f"build/package{MODE}"}})
