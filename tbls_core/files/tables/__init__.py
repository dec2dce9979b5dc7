"""Reading tables: CSV files, the sheets of workbooks, pasted cells and DataFrames.

1. ``cells``, ``workbook`` and ``tidying`` turn a file into a ``Table``, which is rows of text.
2. ``guess`` gives each table a ``Plan``: a layout, and a role for each column.
3. The plan's layout, one of those in ``layouts``, turns the cells into lists with the help of a ``Reader``.
"""
