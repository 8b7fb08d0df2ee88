"""What the dashboard's benchmarks share: a real server on loopback, and Chromium to drive it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

MIDSTORY = [sys.executable, "-m", "midstory.cli"]
SCREEN = {"width": 1366, "height": 768}
DRAWN = "window.Bokeh?.documents?.[0]?.get_model_by_name('generated')?.data.x.length > 0"


@contextmanager
def server(**environment: str) -> Iterator[tuple[str, psutil.Process]]:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--port", "0", "--no-browser", "--data-dir", folder, "--autosave-dir", folder]
        process = psutil.Popen(
            [*MIDSTORY, "serve", *options],
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env=os.environ | environment,
        )
        try:
            yield re.findall(r"http\S+", process.stdout.readline())[0], process
        finally:
            process.terminate()
            process.wait()


def megabytes(process: psutil.Process) -> float:
    return process.memory_info().rss / 1e6


def open_tune(tab: Page, url: str) -> Page:
    tab.goto(url)
    tab.wait_for_function(DRAWN)
    expect(tab.locator("#loader")).to_be_hidden()
    return tab


def go(tab: Page, page: str) -> None:
    tab.get_by_role("tab", name=page, exact=True).first.click()


def run_in_chromium(parts: dict[str, Callable[[Browser], None]]) -> None:
    """Those that the command line names, or else the first."""
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=os.environ.get("MIDSTORY_CHROMIUM") or shutil.which("chromium")
        )
        for part in sys.argv[1:] or list(parts)[:1]:
            parts[part](chromium)
