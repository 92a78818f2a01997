"""Viscosity and conductivities from Chapman-Enskog theory.

docs/theory.md gives the equations. `properties` is the way in from Python.
"""
