"""Hypothesis tests, and the oracles that give them their observations."""
