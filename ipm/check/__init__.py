"""The check: all that a reader must trust of a verdict. It has no factorisation and no search.

`kkt` accepts an optimum and `farkas` a certificate, both from the program as it was given.
docs/verifier.md states each test.
"""
