"""Why an axiom does not follow: the parts that fail, a counterexample, and axioms that would make it follow.

`analysis.py` finds the parts that fail. `denials.py` states the opposite of one as assertions, and `counterexample.py`
takes those apart as a tableau would, with the engines to say which choices have a model. The gaps that it passes through
are what `suggestions.py` tries to close.
"""
