"""Chemical equilibrium of an ideal or a real mixture, by Newton's method on element potentials.

docs/theory.md derives the equations. `solver` is the way in from Python; `march` drives the
compiled steps, which all work on one pack of states at a time.
"""
