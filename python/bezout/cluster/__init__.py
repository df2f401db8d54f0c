"""One hard problem on many machines, by cube and conquer on Dask. It needs the extra `bezout[cluster]`."""

from .conquer import Outcome, local_cluster, solve
from .worker import Attempt

__all__ = ["Attempt", "Outcome", "local_cluster", "solve"]
