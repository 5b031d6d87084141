"""Changing a plan: its sections, their forms, merging, comparing and trying it out."""
