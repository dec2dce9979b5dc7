"""The algorithm ``best``: the most placed, and then the best choices. Start at ``run.py``."""
