"""HiGHS at work on a thread of its own, with its best matching and its bound always ready to be read."""

import math
import time
from threading import Thread
from typing import Any

from tbls_core.checker import check_numbered
from tbls_core.exact.model import Model
from tbls_core.instance import Instance
from tbls_core.lists import Ints

_ABANDONED_AFTER = 15  # seconds without a look, as when a browser tab has been closed
_TOLERANCE = 1e-4


class Proof:
    def __init__(self, instance: Instance, start: Ints, seconds: float, seed: int) -> None:
        self.instance = instance
        self.matching = start  # only ever replaced by a larger one that the checker has passed
        self.bound = instance.largest_matching_size
        self.error: Exception | None = None
        self._cancelled = False
        self._last_look = time.monotonic()
        self._model = Model(instance.lists)
        self._thread = Thread(target=self._solve, args=(seconds, seed), name="exact-solver")
        self._thread.start()

    @property
    def done(self) -> bool:
        return self._cancelled or len(self.matching) >= self.bound or not self._thread.is_alive()

    def wait(self, seconds: float) -> None:
        self._last_look = time.monotonic()
        self._thread.join(seconds)
        if self.error:
            raise self.error

    def cancel(self) -> None:
        """The solver stops at its next check, which can be seconds away; nothing waits for that."""
        self._cancelled = True

    def _solve(self, seconds: float, seed: int) -> None:
        try:
            import highspy

            highs: Any = highspy.Highs()
            # Sizes are whole numbers, so a gap below 1 is a proof. The default relative gap would stop too soon.
            options = {"output_flag": False, "time_limit": float(seconds), "mip_rel_gap": 0.0, "mip_abs_gap": 0.99}
            for name, value in (options | {"random_seed": int(seed % 2**31)}).items():
                highs.setOptionValue(name, value)
            self._model.load_into(highs)
            if len(self.matching):
                hint = highspy.HighsSolution()
                hint.col_value = self._model.values_of(self.matching).tolist()
                highs.setSolution(hint)
            highs.cbMipImprovingSolution.subscribe(lambda event: self._offer(event.data_out.mip_solution))
            highs.cbMipInterrupt.subscribe(self._check_in)
            highs.run()
            if highs.getSolution().value_valid:
                self._offer(highs.getSolution().col_value)
            status = highspy.HighsModelStatus
            if highs.getModelStatus() in (status.kOptimal, status.kTimeLimit, status.kInterrupt):
                self._tighten(highs.getInfo().mip_dual_bound)
        except Exception as error:
            self.error = error

    def _check_in(self, event: Any) -> None:
        self._tighten(event.data_out.mip_dual_bound)
        if self.done or time.monotonic() - self._last_look > _ABANDONED_AFTER:
            event.interrupt()

    def _offer(self, values: Any) -> None:
        matching, lists = self._model.matching_in(values), self.instance.lists
        larger = len(matching) > len(self.matching) and not self._cancelled
        if larger and check_numbered(self.instance, lists.owner[matching], lists.other[matching]).stable:
            self.matching = matching

    def _tighten(self, dual_bound: float) -> None:
        if math.isfinite(dual_bound) and not self._cancelled:
            bound = math.floor(_TOLERANCE - dual_bound)
            if bound >= len(self.matching):  # anything less is a solver that had not yet begun
                self.bound = min(self.bound, bound)
