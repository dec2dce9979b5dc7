"""TBLS and its variants. ``loop`` is Algorithm 1, ``run`` drives it from Python, ``trace`` reads its log."""
