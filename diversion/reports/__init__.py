"""Figures for any period, from the history and the log. Nothing here writes."""
