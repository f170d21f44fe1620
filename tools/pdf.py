"""Print the whole book as _build/pdf/book.pdf: python -m tools.pdf

It uses the outputs stored in the notebooks, which `make test` keeps true.
"""

import subprocess
import sys
from pathlib import Path

import yaml

from tools import chromium

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "_build" / "pdf"
# A4, less the margins in print.css, in CSS pixels.
TEXT_WIDTH = 658


def build_one_page() -> Path:
    """Build the book as a single HTML page, and return its folder."""
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    config["sphinx"]["local_extensions"]["site_extension"] = str(ROOT / "tools")
    # An explorer carries a still picture, and here that wins over its HTML.
    stills = [["singlehtml", "image/png", 0]]
    config["sphinx"]["config"]["nb_mime_priority_overrides"] = stills
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / "config.yml").write_text(yaml.dump(config), encoding="utf-8")
    program = Path(sys.executable).with_name("jupyter-book")
    options = ["--builder", "singlehtml", "--all", "-W", "-q", "--path-output"]
    subprocess.run(
        [program, "build", ROOT, *options, FOLDER, "--config", FOLDER / "config.yml"],
        check=True,
    )
    return FOLDER / "_build" / "singlehtml"


def main() -> None:
    site, target = build_one_page(), FOLDER / "book.pdf"
    with chromium.serve(site) as url, chromium.launch() as browser:
        page = browser.new_page(viewport={"width": TEXT_WIDTH, "height": 1000})
        page.set_default_timeout(300_000)
        chromium.open_page(page, f"{url}/index.html")
        page.emulate_media(media="print")
        page.add_style_tag(path=ROOT / "tools" / "print.css")
        script = (ROOT / "tools" / "print.js").read_text(encoding="utf-8")
        if problems := page.evaluate(script):
            sys.exit("The PDF would be faulty:\n" + "\n".join(problems))
        page.pdf(
            path=target,
            prefer_css_page_size=True,
            print_background=True,
            outline=True,
            tagged=True,
        )
    print(f"Wrote {target.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
