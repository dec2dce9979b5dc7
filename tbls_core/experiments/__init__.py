"""Comparing algorithms: a plan is cut into tasks, each run gives a row, and the rows are summed up."""
