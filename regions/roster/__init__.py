"""Bringing a list of hospitals into a plan."""
