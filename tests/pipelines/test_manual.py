"""The manual says what the tools do."""

import os
import re
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT, TOOLS

PAGES = sorted((ROOT / "man").iterdir())
GUIDES = [ROOT / "README.md", *sorted((ROOT / "share/doc").rglob("*.md"))]


def unroff(text):
    return (
        re.sub(r"(?m)^\\&", "", text).replace("\\-", "-").replace("\\(aq", "'").replace("\\e", "\\")
    )


def headings_of(page):
    return [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in re.findall(r"(?m)^#+ (.*)", page.read_text())]


def test_the_index_lists_every_page():
    index = ROOT / "share/doc/README.md"
    assert {index.parent / link for link in re.findall(r"\]\(([^)#]+)", index.read_text())} == set(GUIDES[1:]) - {index}


def test_pages_are_fresh_and_clean(sh):
    sh(
        f"{sys.executable} -B {ROOT / 'share/scripts/update_man.py'} {BUILD / 'bin'} {ROOT / 'man'} --check"
    )
    assert sh(f"mandoc -T lint {ROOT / 'man'}/*").out == ""


@pytest.mark.parametrize("tool", TOOLS)
def test_every_flag_is_in_the_man_page(sh, tool):
    flags = set(re.findall(r"(?m)^  (?:-\w, )?(--?[a-z-]+)", sh(f"{tool} --help").out))
    page = unroff((ROOT / f"man/{tool}.1").read_text())
    assert "--output" in flags and flags <= set(re.findall(r"--?[a-z][a-z-]*", page))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_man_examples_run(sh, page):
    examples = re.findall(r"(?s)\.EX\n(.*?)\.EE", page.read_text())
    assert examples
    for example in examples:
        assert sh(unroff(example)).err == ""


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.name)
def test_guides_print_what_they_show_and_link_to_what_exists(sh, guide, monkeypatch):
    monkeypatch.setenv("EXAMPLES", str(ROOT / "share/examples"))
    # The guides' python3 is the one with the tests' packages.
    monkeypatch.setenv("PATH", f"{os.environ['PATH'].split(':')[0]}:{Path(sys.executable).parent}:{os.environ['PATH']}")
    text = guide.read_text()
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", text):
        page = guide.parent / link if link else guide
        assert page.exists(), link
        assert not anchor or anchor in headings_of(page), (link, anchor)
    for command, shown in re.findall(r"(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?", text):
        done = sh(command)
        assert done.err == ""
        assert not shown or done.out.split() == shown.split()
    if guide.parent.name == "tutorials":
        pictures = [Path(name).read_bytes() for name in re.findall(r"\]\((\w+\.png)\)", text)]
        assert pictures and all(picture.startswith(b"\x89PNG") and len(picture) > 10000 for picture in pictures)
