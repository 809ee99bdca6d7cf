"""Follows the advice in a tool's error line, as a user would."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from cases import Case

Size = list[int]
SIZE = re.compile(r"(?<=--size )\d+(?:x\d+)?")


def followed(case: Case, error: str) -> Case | None:
    """The case as the advice would have it, or None if there is none that can be followed mechanically."""
    if fewer := re.search(r"[Aa]sk for (\d+) digits", error):
        return replace(case, command=re.sub(r"--digits \d+", f"--digits {fewer[1]}", case.command), digits=int(fewer[1]))
    if named := re.search(r"a grid of (\d+(?:x\d+)?).*give one of that size", error):
        wanted = _parsed(named[1])
        return _resized(case, lambda size: [max(pair) for pair in zip(size, wanted)])
    if more := re.search(r"[Gg]ive it more nodes(?: than (\d+))?", error):
        sizes = [_parsed(text) for text in SIZE.findall(case.command)]
        # Each axis doubles at least, and the nodes pass a limit that is named by a tenth.
        growth = 1.1 * int(more[1] or 0) / sum(map(math.prod, sizes)) if sizes else 0
        return _resized(case, lambda size: [math.ceil(n * max(2, growth ** (1 / len(size)))) for n in size])
    return None


def _parsed(text: str) -> Size:
    return [int(count) for count in text.split("x")]


def _resized(case: Case, grown: Callable[[Size], Size]) -> Case | None:
    first = SIZE.search(case.command)
    if first is None:
        return None
    if "data.npy" not in case.files:
        return replace(case, command=SIZE.sub(lambda old: "x".join(map(str, grown(_parsed(old[0])))), case.command))
    if case.at_nodes is None:
        return None
    # Balls with data at their nodes share one grid, which has half as many rings as longitudes.
    size = grown(_parsed(first[0]))
    rings = max(size[-1], math.ceil(size[0] / 2))
    around, text = (size[0], str(size[0])) if len(size) == 1 else (2 * rings, f"{2 * rings}x{rings}")
    files, truth = case.at_nodes(around)
    return replace(case, command=SIZE.sub(text, case.command), files={**case.files, **files}, truth=truth)
