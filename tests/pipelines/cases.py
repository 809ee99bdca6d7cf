"""A case of the sweep, and the JSON file that stores one."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from closed_forms import Array


@dataclass
class Case:
    """A shell command, the files that it reads, and what it should write.

    Each entry's error counts relative to its entry of `scales`, or else to the largest true value.
    `at_nodes` gives the files that depend on the grid, and the truth, for another count of nodes
    around a ball. A stored case has none.
    """

    title: str
    command: str
    files: dict[str, Array]
    truth: Array
    digits: int
    scales: Array | None = None
    at_nodes: Callable[[int], tuple[dict[str, Array], Array]] | None = None

    @property
    def output(self) -> str:
        return str(re.findall(r" -o (\S+)", self.command)[-1])

    @property
    def is_cross_section(self) -> bool:
        return "cross-sections " in self.command


def _encoded(array: Array) -> Any:
    if np.iscomplexobj(array) and array.imag.any():
        return {"re": array.real.tolist(), "im": array.imag.tolist()}
    return array.real.tolist()


def _decoded(value: Any) -> Array:
    if isinstance(value, dict):
        return np.asarray(np.array(value["re"]) + 1j * np.array(value["im"]))
    return np.array(value, dtype=float)


def save(case: Case, path: Path) -> None:
    """Writes a line for each field and for each input. The numbers read back exactly."""
    fields = {"title": case.title, "command": case.command, "digits": case.digits, "truth": _encoded(case.truth)}
    if case.scales is not None:
        fields["scales"] = _encoded(case.scales)
    lines = [f'  "{name}": {json.dumps(value)},\n' for name, value in fields.items()]
    inputs = [f'\n    "{name}": {json.dumps(_encoded(array))}' for name, array in case.files.items()]
    path.write_text("{\n" + "".join(lines) + '  "files": {' + ",".join(inputs) + "\n  }\n}\n")


def load(path: Path) -> Case:
    fields = json.loads(path.read_text())
    files = {name: _decoded(value) for name, value in fields["files"].items()}
    scales = _decoded(fields["scales"]) if "scales" in fields else None
    return Case(fields["title"], fields["command"], files, _decoded(fields["truth"]), fields["digits"], scales)
