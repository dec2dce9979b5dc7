"""The algorithms that the paper compares TBLS with. They are compiled, as TBLS is, so that timings are fair.

The single passes are in ``kiraly.py``, ``paluch.py`` and ``ha.py``. The local searches are in ``ltiu.py``,
``adaptive.py``, ``mcs.py``, ``mca.py`` and ``hr.py``. The other modules are shared. PDB is in ``search/base.py``.

Each algorithm keeps its authors' words: men or residents are the left side, and women or hospitals the right.
"""
