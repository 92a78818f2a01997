"""The parts of scripts/benchmark.py. Each yields `Row`s."""
