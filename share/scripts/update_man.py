"""Usage: update_man.py BIN MAN [--check]

Copies each tool's SYNOPSIS, OPTIONS and EXAMPLES from its declaration into its man page.
With --check it changes nothing, and exits with 1 if a page is stale.
"""

import re
import subprocess
import sys
from pathlib import Path


def sections(text: str) -> list[str]:
    return re.split(r"(?m)^(?=\.SH )", text)


def refreshed(page: Path, tool: Path) -> str:
    printed = subprocess.run([tool, "--man-sections"], capture_output=True, text=True, check=True)
    fresh = {section.split("\n")[0]: section for section in sections(printed.stdout) if section}
    old = sections(page.read_text(encoding="utf-8"))
    text = "".join(fresh.pop(section.split("\n")[0], section) for section in old)
    if fresh:
        sys.exit(f"{page} lacks {', '.join(fresh)}")
    return text


def main() -> None:
    tools, pages = Path(sys.argv[1]), Path(sys.argv[2])
    for page in sorted(pages.glob("*.1")):
        text = refreshed(page, tools / page.stem)
        if text == page.read_text(encoding="utf-8"):
            continue
        if "--check" in sys.argv:
            sys.exit(f"{page} is stale; run 'make man'")
        page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
