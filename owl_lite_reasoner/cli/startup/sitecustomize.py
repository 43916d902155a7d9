"""Python imports this as it starts, when `owl-lite run` has put this folder on PYTHONPATH."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

sys.path.remove(os.path.dirname(__file__))

if find_spec("owl_lite_reasoner"):  # the program may start the Python of another environment
    import_module("owl_lite_reasoner").install()

# The environment may have a module of this name too, which this one has hidden.
_this = sys.modules.pop(__name__)
if find_spec(__name__):
    import_module(__name__)
else:
    sys.modules[__name__] = _this
