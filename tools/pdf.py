"""Print the whole book as _build/pdf/book.pdf: python -m tools.pdf

It uses the outputs stored in the notebooks, which `make test` keeps true.
"""

import io
import subprocess
import sys
from pathlib import Path
from typing import Any

import yaml
from playwright.sync_api import Page
from pypdf import PdfReader

from tools import chromium

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "_build" / "pdf"
# A4, less the margins in print.css, in CSS pixels.
TEXT_WIDTH = 657


def _load(name: str) -> Any:
    return yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))


def build_site() -> Path:
    """Build the site with a still picture for each explorer, and return its folder."""
    config = _load("_config.yml")
    config["execute"]["execute_notebooks"] = "off"
    config["sphinx"]["local_extensions"]["site_extension"] = str(ROOT / "tools")
    config["sphinx"]["config"]["nb_mime_priority_overrides"] = [
        ["html", "image/png", 0]
    ]
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / "config.yml").write_text(yaml.dump(config), encoding="utf-8")
    program = Path(sys.executable).with_name("jupyter-book")
    options = ["--path-output", str(FOLDER), "--config", str(FOLDER / "config.yml")]
    subprocess.run([program, "build", ROOT, "--all", "-W", "-q", *options], check=True)
    return FOLDER / "_build" / "html"


def _print(page: Page) -> bytes:
    return page.pdf(
        prefer_css_page_size=True, print_background=True, outline=True, tagged=True
    )


def _chapter_pages(pdf: bytes) -> list[int]:
    """Return the page of each top-level heading after the title and the contents."""
    reader = PdfReader(io.BytesIO(pdf))
    headings = [entry for entry in reader.outline if not isinstance(entry, list)]
    return [(reader.get_destination_page_number(h) or 0) + 1 for h in headings[2:]]


def main() -> None:
    site, target = build_site(), FOLDER / "book.pdf"
    with chromium.serve(site) as url, chromium.launch() as browser:
        page = browser.new_page(viewport={"width": TEXT_WIDTH, "height": 1000})
        # Any page with maths will do: it lends its styles and MathJax to the rest.
        chromium.open_page(page, f"{url}/book/notation.html")
        page.emulate_media(media="print")
        page.add_style_tag(path=ROOT / "tools" / "print.css")
        script = (ROOT / "tools" / "print.js").read_text(encoding="utf-8")
        if problems := page.evaluate(script, [_load("_config.yml"), _load("_toc.yml")]):
            sys.exit("The PDF would be faulty:\n" + "\n".join(problems))
        slots = page.locator(".page-number").all()
        for slot, number in zip(slots, _chapter_pages(_print(page)), strict=True):
            slot.evaluate("(slot, number) => slot.textContent = number", number)
        target.write_bytes(_print(page))
    print(f"Wrote {target.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
