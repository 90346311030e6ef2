"""Everything measured on one case, and which result stands for each solver."""

from dataclasses import dataclass, field
from typing import Optional

from measure import Result
from targets import Target

LEAST_TIME = 1e-3  # s; a smaller difference of two processes' times is noise


@dataclass
class Outcome:
    target: Target
    clock: str
    results: dict = field(default_factory=dict)  # by solver, one for each setting
    failures: dict = field(default_factory=dict)  # by solver, a message
    settled: dict = field(default_factory=dict)  # by solver, its best setting timed again
    tenfold: Optional[Result] = None  # cryoguide's best setting at ten times the points

    def seconds(self, result):
        """Less start-up, as the peers are timed."""
        return max(self.whole_seconds(result) - result.start_up[self.clock], LEAST_TIME)

    def whole_seconds(self, result):
        return result.seconds[self.clock]

    def reached(self, result):
        return self.target.shortfall(result.errors) <= 1

    def best(self, solver):
        """Its fastest result that reaches the accuracy, or else its most accurate."""
        if solver in self.settled:
            return self.settled[solver]
        results = self.results[solver]
        if enough := [result for result in results if self.reached(result)]:
            return min(enough, key=self.seconds)
        return min(results, key=lambda result: self.target.shortfall(result.errors))

    def best_place(self, solver):
        return self.results[solver].index(self.best(solver))

    def settle(self, solver, result):
        """Puts a new timing in place of its best one, which then stands even if it is slower."""
        self.results[solver][self.best_place(solver)] = result
        self.settled[solver] = result

    def leading_peers(self):
        """The rivals that reach the accuracy in at most twice the fastest one's time."""
        times = {
            name: self.seconds(self.best(name))
            for name in self.results
            if name in self.target.rivals and self.reached(self.best(name))
        }
        return [name for name, seconds in times.items() if seconds <= 2 * min(times.values())]

    def fastest_peer(self):
        """Among those that reach the accuracy; None if none does."""
        peers = self.leading_peers()
        return min(peers, key=lambda name: self.seconds(self.best(name)), default=None)
