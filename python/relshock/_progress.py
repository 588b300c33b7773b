"""The progress bar of a run."""

import math
import sys

WIDTH = 30
# A run whose end is this many times its start is measured in the logarithm of the time.
DECADES = 100.0


class Bar:
    """One line on standard error that is written over."""

    def __init__(self, start: float, end: float) -> None:
        self.start, self.end = start, end

    def share(self, time: float) -> float:
        if 0 < DECADES * self.start < self.end:
            return math.log(time / self.start) / math.log(self.end / self.start)
        return (time - self.start) / (self.end - self.start) if time < self.end else 1.0

    def show(self, time: float, steps: int) -> None:
        share = self.share(time)
        bar = "#" * int(WIDTH * share)
        line = f"\r[{bar:<{WIDTH}}] {share:4.0%}  t = {time:.3e}  {steps} steps"
        print(line, end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        print(file=sys.stderr)
