"""Compiles the hot loops. Where that fails, the same files run interpreted, so the install goes on.

OWL_LITE_BUILD=checked turns bounds checks on. That build, and cibuildwheel's, stop if a module does not compile.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("OWL_LITE_BUILD") == "checked"
BUILD = "build/checked" if CHECKED else "build/fast"  # apart, or what one left would pass for up to date in the other


def hot_modules() -> list[Extension]:
    """The modules that are typed for Cython, which each have a .pxd file beside them."""
    return [
        Extension(".".join(path.with_suffix("").parts), [path.with_suffix(".py").as_posix()])
        for path in sorted(Path("owl_lite_reasoner").rglob("*.pxd"))
    ]


extensions = cythonize(
    hot_modules(),
    build_dir=BUILD,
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
    extension.optional = not (CHECKED or "CIBUILDWHEEL" in os.environ)
    if os.name != "nt":
        extension.extra_compile_args = ["-O1" if CHECKED else "-O2", "-g0"]  # builds in half the time

setup(ext_modules=extensions, options={"build": {"build_base": BUILD, "parallel": os.cpu_count()}})
