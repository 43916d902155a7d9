"""`python -m owl_lite_reasoner` is the `owl-lite` command."""

from owl_lite_reasoner.cli import main

raise SystemExit(main())
