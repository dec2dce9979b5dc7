"""Stable matchings with ties and incomplete lists: SMTI and HRT.

The names exported here, as described in docs/library.md, are the public interface. The submodules are not.
"""

from tbls_core.errors import InstanceError
from tbls_core.formats import load
from tbls_core.generator import generate
from tbls_core.instance import Instance
from tbls_core.solver import solve

__all__ = ["Instance", "InstanceError", "generate", "load", "solve"]
