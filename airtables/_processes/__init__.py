"""Processes that take a gas from one state to another."""
