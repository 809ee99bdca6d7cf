"""Two unequal balls, side by side or one inside the other."""

from dataclasses import dataclass

import numpy as np
from closed_forms import Array, Ball
from response_forms import Images

from .common import Dice, IllPosed, rounding_of

# The most nodes around the larger ball that a narrow gap may call for, by dimension.
QUICK_NODES = {2: 6000, 3: 40}


@dataclass
class Pair:
    """`other` is the smaller ball, and lies in the direction `line` from the centre of `ball`."""

    ball: Ball
    other: Ball
    line: Array
    gap: float
    images: Images

    @staticmethod
    def drawn(dice: Dice, ball: Ball, nested: bool) -> "Pair":
        flat = dice.dimension == 2
        ratio = dice.spread(dice.pick([1e-3, 0.03]) if flat else 0.1, 0.8 if nested else 1)
        gap = ratio * dice.spread(0.01 if flat else 0.1, 10)
        distance = 1 - ratio - gap if nested else 1 + ratio + gap
        if distance < 0.01:
            raise IllPosed
        line, unit = dice.direction(), ball.radius
        other = Ball(ball.centre + distance * unit * line, ratio * unit)
        return Pair(ball, other, line, gap * unit, Images(dice.dimension, (unit, other.radius), distance * unit))

    def rounding(self) -> float:
        """What rounding does to a result that depends on the smaller radius and the gap, to a power of up to 10."""
        return 10 * rounding_of(self.other) * max(1, self.other.radius / self.gap)

    def affordable(self, lost: float = 0) -> float:
        """The digits of a quick grid, if the densities need `lost` more than the result.

        The larger ball's modes fall as those of a source where the images gather.
        """
        (a, b), d = self.images.radii, self.images.distance
        decay = np.arccosh((a**2 + d**2 - b**2) / (2 * a * d))
        return float(min(QUICK_NODES[self.ball.dimension] * decay / (2 * np.log(10)) - lost, 10 if self.ball.dimension == 2 else 4))
