"""Guessing each table's layout, and each column's role. What the cells hold decides, and headings only break ties.

Start at ``choosing.py``, which runs the first three of these steps:

1. ``candidates`` lists the ways to read each table by itself. ``headers``, ``name_columns`` and ``other_columns`` help.
2. ``rule_tables`` and ``extra_tables`` pick out the tables that are not a side's.
3. An ``Interpretation`` takes one candidate for each table, and ``criteria`` keeps the one whose tables agree best.
4. ``plans`` and ``left_capacities`` complete each table's plan, now that the sides are known.
5. ``doubts`` asks the user about the plans, and ``accounting`` checks the instance that comes of them.
"""
