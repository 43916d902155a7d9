# The types are declared in rdfxml.py.
