# The types are declared in jsonld.py.
