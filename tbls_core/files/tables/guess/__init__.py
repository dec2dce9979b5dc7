"""Guessing each column's role from what it holds; headings only break ties. Start at ``choice.py``."""
