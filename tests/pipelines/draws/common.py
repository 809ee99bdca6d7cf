"""What all draws share: the dice, the text of commands, and the choice of digits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from cases import Case
from closed_forms import Array, Ball, lengths

ROUNDING = float(np.finfo(float).eps)
MARGIN = 30
TARGETS = 6

T = TypeVar("T")


class IllPosed(Exception):
    """The draw breaks a rule of sweep.py's header, and another takes its place."""


@dataclass
class Draft:
    """A case that lacks its digits.

    `shapes` are the arguments of discretize for each body. `change` bounds what one rounding of the
    inputs does to the truth, as the digits count. `limit` is the digits that the manual promises, and
    `affordable` those that are quick. The other fields are those of a Case.
    """

    shapes: list[str]
    tool: str
    truth: Array
    change: float
    files: dict[str, Array] = field(default_factory=dict)
    limit: float = 12
    affordable: float = 12
    scales: Array | None = None
    at_nodes: Callable[[int], tuple[dict[str, Array], Array]] | None = None

    def geometry(self) -> str:
        if len(self.shapes) == 1:
            return f"discretize -q {self.shapes[0]} -o g.json"
        names = [f"{letter}.json" for letter in "abcdef"[: len(self.shapes)]]
        made = [f"discretize -q {shape} -o {name}" for shape, name in zip(self.shapes, names)]
        return " && ".join([*made, f"discretize -q --join {' '.join(names)} -o g.json"])

    def case(self, title: str, dice: "Dice", beyond_limits: bool) -> Case:
        if not (1e-100 < np.abs(self.truth).max() < 1e100 and MARGIN * self.change <= 1e-2):
            raise IllPosed
        most = min(-np.log10(MARGIN * self.change), 12 if beyond_limits else self.limit)
        if min(most, self.affordable) < 2:
            raise IllPosed
        digits = min(dice.pick(range(2, int(self.affordable) + 1)), int(most))
        output = "u.jsonl" if self.tool.startswith("cross-sections") else "u.npy"
        command = f"{self.geometry()} && {self.tool} --digits {digits} --stats -o {output}"
        return Case(title, command, self.files, self.truth, digits, self.scales, self.at_nodes)


class Dice:
    """Random numbers, and random things in the plane or in space."""

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        self.random, self.dimension = random, dimension

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self.random.integers(len(choices)))]

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def spread(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def sign(self) -> int:
        return self.pick([1, -1])

    def direction(self) -> Array:
        """A unit vector, at times along an axis, where the poles and some nodes lie."""
        vector = self.random.normal(size=self.dimension)
        if self.chance(0.2):
            vector = np.eye(self.dimension)[self.random.integers(self.dimension)] * self.sign()
        return np.asarray(vector / lengths(vector))

    def directions(self) -> Array:
        return np.array([self.direction() for _ in range(TARGETS)])

    def frame(self) -> Array:
        """The rows of a rotation, whose last is a direction()."""
        last = self.direction()
        if self.dimension == 2:
            return np.array([[last[1], -last[0]], last])
        first = np.cross(last, self.random.normal(size=3))
        first /= lengths(first)
        return np.array([first, np.cross(last, first), last])

    def placed(self, farthest: float) -> Ball:
        """A ball of any radius, up to `farthest` radii from the origin."""
        radius = self.pick([1.0, self.spread(1e-6, 1e6)])
        offset = self.pick([0, 0, self.spread(0.1, min(10, farthest)), self.spread(min(10, farthest), farthest)])
        return Ball(offset * radius * self.direction(), radius)

    def around(self) -> int:
        """A small count of nodes around a ball."""
        return self.pick([12, 14, 16, 20] if self.dimension == 3 else [16, 21, 32, 50, 64, 128])


def rounding_of(ball: Ball) -> float:
    """How far rounding moves a ball's points, in radii."""
    return float(ROUNDING * (1 + lengths(ball.centre) / ball.radius))


def listed(numbers: Iterable[float]) -> str:
    return ",".join(repr(float(number)) for number in numbers)


def spelled(number: complex) -> str:
    number = complex(number)
    return f"{number.real!r}{number.imag:+}i" if number.imag else repr(number.real)


def equation(k: complex) -> str:
    return f"--pde helmholtz --wavenumber {spelled(k)}" if k else "--pde laplace"


def placing(ball: Ball) -> str:
    return f"--scale {float(ball.radius)!r} --move={listed(ball.centre)}"


def shape_of(ball: Ball, around: int) -> str:
    grid = f"sphere --size {around}x{around // 2}" if ball.dimension == 3 else f"circle --size {around}"
    return f"{grid} {placing(ball)}"
