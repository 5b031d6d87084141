"""Measures: the values that facilities report, bed counts and prerequisites' reports among them.

`definitions`, `catalog`, `formulas`, `nedocs` and `values` are part of the plan, and use no Django.
"""
