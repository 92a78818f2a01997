"""Dispersion and absorption of sound by vibrational and chemical relaxation.

docs/theory.md derives the equations. `sound` is the way in from Python.
"""
