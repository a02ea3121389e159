"""Make report.png, the top of a real report: `python docs/images/make_report.py`.

It needs the `dev` extra, and Chromium on PATH.
"""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

COMMANDS = (
    "example pump-station",
    "plan pump-station-log.csv --as-of 2027-01-04 --costs pump-station-costs.csv --hours-per-week 16 --visit-cost 150 "
    "--report report.html",
)
WIDTH = 940


def main(target: Path) -> None:
    if (chromium := shutil.which("chromium")) is None:
        sys.exit("chromium is not on PATH")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        for arguments in map(str.split, COMMANDS):
            subprocess.run([sys.executable, "-m", "optim", *arguments], cwd=folder, check=True, capture_output=True)
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": WIDTH, "height": 800}, device_scale_factor=1.5)
        page.goto(Path(folder, "report.html").as_uri())
        bottom = page.locator("header .table").last.evaluate("table => table.getBoundingClientRect().bottom")
        picture = page.screenshot(full_page=True, clip={"x": 0, "y": 14, "width": WIDTH, "height": bottom + 8})
    Image.open(io.BytesIO(picture)).save(target, optimize=True)
    print(f"Wrote {target}")


if __name__ == "__main__":
    main(Path(__file__).with_name("report.png"))
