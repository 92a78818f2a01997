"""Interpolation in a table, from Python, Numba, C and Fortran.

docs/lookup.md gives the scheme. point.py states it for Python, and native/evaluator for C.
"""
