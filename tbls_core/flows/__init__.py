"""Network flows, and what is computed with them: best assignments, better stable matchings, and shorter lists.

Read ``flow.py`` first. ``phases.py`` and ``paths.py`` solve a flow, and ``assignment.py`` sets one up for a problem.
``cutoffs.py`` and ``vacancies.py`` bring in stability. ``trimming.py`` stands alone.
"""
