"""Interpolation in a table, from Python, Numba, C and Fortran.

docs/lookup.md gives the scheme. native/airtables.c implements the same one.
"""
