"""A run's budget: wall time, CPU time or evaluations, fixed or growing with the shop."""

import math
import re

import attrs

from hfs_core.decoding.run import Clock
from hfs_core.errors import InputError
from hfs_core.model.instance import Instance

_FACTOR = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![\d.])|[nm](?:\^[23])?"
_LIMIT = re.compile(
    rf"(?P<formula>(?:{_FACTOR})(?: *[*/] *(?:{_FACTOR})| *[nm](?:\^[23])?)*?) *"
    r"(?:(?<![nm])(?P<unit>ms|s|evaluations|evals))? *(?P<cpu>(?<!evals )(?<!ions )cpu)?"
)


@attrs.frozen
class TimeLimit:
    """``amount * n**n_power * m**m_power`` seconds, or evaluations, for n jobs and m stages."""

    amount: float
    clock: Clock = "wall"
    n_power: int = 0
    m_power: int = 0

    @classmethod
    def parse(cls, given: float | str) -> "TimeLimit":
        """Read seconds, ``"500ms"``, ``"n*m/2*30 ms"``, ``"2 s cpu"`` or ``"1e5 evaluations"``."""
        text = re.sub(r"[·×x]|(?<=\))(?=\d)", "*", str(given).strip().lower()).replace("²", "^2")
        # Brackets change nothing in a product, unless they follow a division.
        text = re.sub(r"(?<![/ ]) *\(([^()]*)\)|^\(([^()]*)\)", r"*\1\2", text.replace("**", "^"))
        if match := _LIMIT.fullmatch(text.replace("**", "*").removeprefix("*")):
            amount, powers, unit = 1.0, {"n": 0, "m": 0}, match["unit"] or ""
            for divides, factor in re.findall(rf"(/?) *({_FACTOR})", match["formula"]):
                if factor[0] in powers:
                    powers[factor[0]] += int(factor[2:] or 1) * (-1 if divides else 1)
                else:
                    amount *= 1 / (float(factor) or math.nan) if divides else float(factor)
            n, m = powers.values()
            # "5m" may mean minutes.
            if math.isfinite(amount) and (bool(n) == bool(m) or (n and unit)):
                clock: Clock = "evaluations" if "eval" in unit else match["cpu"] or "wall"  # type: ignore[assignment]
                return cls(float(f"{amount / (1000 if unit == 'ms' else 1):.12g}"), clock, n, m)
        raise InputError(
            f"cannot read the time limit {given!r}; write seconds, '500ms', '5*n*m ms', "
            "'5*n*m ms cpu' or '10000 evaluations'"
        )

    def of(self, shop: Instance) -> float:
        """The limit in seconds, or in evaluations."""
        return self.of_size(shop.n_jobs, shop.n_stages)

    def of_size(self, n: int, m: int) -> float:
        # Rounded, so that two spellings of one limit find the same stored runs.
        return round(self.amount * n**self.n_power * m**self.m_power, 9)

    def __str__(self) -> str:
        powers = ("n", self.n_power), ("m", self.m_power)
        size = "".join(
            f"{'·' if p > 0 else '/'}{x}{f'^{abs(p)}' * (abs(p) > 1)}" for x, p in powers if p
        )
        if self.clock == "evaluations":
            return f"{self.amount:.12g}{size} evaluations"
        time = f"{self.amount * 1000:.12g}{size} ms" if size else f"{self.amount:.12g} s"
        return time + " CPU" * (self.clock == "cpu")
