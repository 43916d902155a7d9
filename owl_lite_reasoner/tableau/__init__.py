"""A tableau for SROIQ(D) over the normal forms, with conflict analysis as in a SAT solver."""
