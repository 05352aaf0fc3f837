"""A kernel and its peer, doing the same work."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Case:
    """`ours` and `peer` return the same array, to `tolerance`."""

    work: str
    peer_name: str
    ours: Callable[[], Any]
    peer: Callable[[], Any]
    tolerance: float
    relative: bool = False

    def difference(self) -> float:
        ours, peer = np.asarray(self.ours()), np.asarray(self.peer())
        return float(np.max(abs(ours - peer) / (abs(peer) if self.relative else 1)))

    def seconds(self, rounds: int = 5) -> tuple[float, float]:
        """The least CPU time of each, taken in turns so that both meet the same load."""
        times = [(_best(self.ours), _best(self.peer)) for _ in range(rounds)]
        return min(ours for ours, _ in times), min(peer for _, peer in times)


def _best(call: Callable[[], Any]) -> float:
    times: list[float] = []
    while sum(times) < 0.2:
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)
