"""Searching for what a plan allows and should not, for idle rules, and for bad advice."""
