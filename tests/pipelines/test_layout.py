import re

from support import ROOT

LAYERS = "support zeta rules geometry kernels correction summation solve study io".split()


def test_folders_depend_one_way_only():
    assert sorted(path.name for path in (ROOT / "libcore").iterdir() if path.is_dir()) == sorted(
        LAYERS
    )
    for depth, layer in enumerate(LAYERS):
        for path in (ROOT / "libcore" / layer).iterdir():
            assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= set(
                LAYERS[: depth + 1]
            ), path
