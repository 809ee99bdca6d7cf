import re

from support import ROOT

LAYERS = (
    "support formats zeta rules geometry kernels summation correction operators solve study files"
).split()


def test_folders_depend_one_way_only():
    assert sorted(path.name for path in (ROOT / "libcore").iterdir() if path.is_dir()) == sorted(
        LAYERS
    )
    for depth, layer in enumerate(LAYERS):
        for path in (ROOT / "libcore" / layer).rglob("*.*"):
            assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= set(
                LAYERS[: depth + 1]
            ), path
