"""The statewide overview: one line for each region in which someone has a role."""
