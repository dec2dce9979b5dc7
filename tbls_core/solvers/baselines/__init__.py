"""The algorithms that the paper compares TBLS with, compiled as it is. PDB is in ``search/base.py``."""
