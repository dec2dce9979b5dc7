"""Stable matchings with ties and incomplete lists: SMTI and HRT.

The names exported here, as described in docs/library.md, are the public interface. The submodules are not.
"""

from tbls_core.explain.enumeration import stable_matchings
from tbls_core.files import load
from tbls_core.model.errors import InstanceError
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.solver import solve

__all__ = ["Instance", "InstanceError", "generate", "load", "solve", "stable_matchings"]
