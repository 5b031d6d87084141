"""Searching for what a plan allows and should not, and for rules that do nothing."""
