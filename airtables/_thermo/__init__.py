"""Thermodynamics of single species, in one form for both the RRHO and the NASA-9 model."""
