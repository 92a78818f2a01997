"""The parts of scripts/validate.py. Each function gives one table of the page."""
