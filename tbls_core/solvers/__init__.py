"""The algorithms, a folder for each family. ``algorithms.py``, a level up, says which runs what."""
