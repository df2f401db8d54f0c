"""Making a failing case small."""

import math
import time
from collections.abc import Callable, Iterable
from itertools import islice
from typing import TypeVar

Case = TypeVar("Case")


def shrink(
    case: Case, smaller: Callable[[Case], Iterable[Case]], fails: Callable[[Case], bool], seconds: float = math.inf
) -> Case:
    """A case that fails while none of its smaller ones does, or the smallest that was found in time.

    After a success the search goes on from the same place, since the candidates before it would mostly fail again.
    """
    deadline = time.monotonic() + seconds
    start = 0
    while True:
        for position, candidate in enumerate(islice(smaller(case), start, None), start):
            if time.monotonic() > deadline:
                return case
            if fails(candidate):
                case = candidate
                start = position
                break
        else:
            if start == 0:
                return case
            start = 0
