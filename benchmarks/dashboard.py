"""The dashboard's speed and memory, measured in Chromium against a real server on loopback.

Arguments name the parts to run: speed (the default), class, upload, waiting and first-start.
"""

import os
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from harness import report, seconds
from playwright.sync_api import Browser, Page, expect, sync_playwright

MIDSTORY = [sys.executable, "-m", "midstory.cli"]
SCREEN = {"width": 1366, "height": 768}
DRAWN = "window.Bokeh?.documents?.[0]?.get_model_by_name('generated')?.data.x.length > 0"
TABS = 20
CLOSING_MILLISECONDS = 28_000

# From the slider's input event until the frame that paints the new disks has ended.
MOVE = """async (track, steps) => {
    const source = Bokeh.documents[0].get_model_by_name("generated"), times = []
    for (const step of steps) {
        const arrived = new Promise((resolve, reject) => {
            source.properties.data.change.connect(resolve)
            setTimeout(() => reject(new Error(`no redraw at step ${step}`)), 20000)
        })
        const start = performance.now()
        track.value = step
        track.dispatchEvent(new Event("input"))
        await arrived
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
        times.push(performance.now() - start)
        await new Promise((resolve) => setTimeout(resolve, 30))
    }
    track.dispatchEvent(new Event("change"))
    return times
}"""
# Sweeps the track far faster than it can be redrawn, then counts the redraws that come afterwards.
DRAG = """async (track) => {
    const source = Bokeh.documents[0].get_model_by_name("generated"), redraws = []
    source.properties.data.change.connect(() => redraws.push(performance.now()))
    for (let step = 60; step <= 140; step++) {
        track.value = step
        track.dispatchEvent(new Event("input"))
        await new Promise((resolve) => setTimeout(resolve, 4))
    }
    track.dispatchEvent(new Event("change"))
    const end = performance.now()
    await new Promise((resolve) => setTimeout(resolve, 2000))
    return [redraws.filter((at) => at > end).length, redraws.at(-1) - end, source.data.x.length]
}"""
# From the click on a page's tab to the last change of the document, or the last long task, before 3 quiet s.
VISIT = """async (link) => {
    const start = performance.now()
    let last = start
    Bokeh.documents[0].on_change(() => { last = performance.now() })
    new PerformanceObserver((tasks) => {
        for (const task of tasks.getEntries()) last = Math.max(last, task.startTime + task.duration)
    }).observe({type: "longtask"})
    link.click()
    while (performance.now() - last < 3000) await new Promise((resolve) => setTimeout(resolve, 100))
    return last - start
}"""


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


def start_calibration(tab: Page) -> None:
    """By the paper's MCMC, which keeps both cores busy for longest."""
    go(tab, "Calibrate")
    tab.get_by_role("combobox", name="Method").select_option(index=1)
    tab.get_by_role("button", name="Run calibration").click()
    expect(tab.get_by_role("button", name="Cancel")).to_be_visible()


def slider_milliseconds(tab: Page) -> float:
    moves = {"Density": range(120, 140, 2), "Clump size": range(90, 110, 2), "Shrub radius": range(50, 70, 2)}
    tracks = {name: tab.get_by_role("slider", name=name) for name in moves}
    return statistics.median(ms for name in moves for ms in tracks[name].evaluate(MOVE, list(moves[name])))


def speed(browser: Browser) -> None:
    from midstory.core.model.parameters import Parameters
    from midstory.core.model.placement import generate_plot
    from midstory.dashboard.shell.demo import demo_project

    def run(*command: str) -> float:
        return seconds(lambda: subprocess.run(command, check=True, capture_output=True))

    taken = run(*MIDSTORY, "--help")
    report(
        "`midstory --help`",
        f"{taken:.2f} s (Python alone {run(sys.executable, '-c', ''):.2f} s)",
        "≤ 0.5 s",
        taken <= 0.5,
    )
    with server() as (url, _), browser.new_page() as tab:
        expect(
            open_tune(tab, url).get_by_text("measures are inside")
        ).to_be_visible()  # fills the kernel cache
    tab = browser.new_page(viewport=SCREEN)
    with server() as (url, _), tab:
        open_tune(tab, url)
        expect(tab.get_by_text("measures are inside")).to_be_visible()

        late, lag, count = tab.get_by_role("slider", name="Density").evaluate(DRAG)
        demo, density = demo_project(), float(tab.get_by_role("textbox", name="Density").input_value())
        last = generate_plot(
            Parameters(**vars(demo.parameters) | {"density": density}), demo.observations[0].window, demo.seed
        )
        figure = f"{late} redraws after the last of 81 moves, done in {lag:.0f} ms"
        report("a fast drag", figure, "ends on the last value, no queue", count == last.count and late <= 3)
        median = slider_milliseconds(tab)
        report("slider to redrawn layout", f"median {median:.0f} ms", "≤ 100 ms", median <= 100)

        start_calibration(tab)
        go(tab, "Tune")
        median = slider_milliseconds(tab)
        go(tab, "Calibrate")
        tab.get_by_role("button", name="Cancel").click(timeout=5_000)  # fails if the calibration had ended
        report("the same during a calibration", f"median {median:.0f} ms", "≤ 250 ms", median <= 250)


def classroom(browser: Browser) -> None:
    with server() as (url, process), browser.new_context(viewport=SCREEN) as context:
        context.set_default_timeout(120_000)
        errors: list[object] = []
        context.on("weberror", lambda error: errors.append(error))
        context.on("console", lambda message: message.type == "error" and errors.append(message))
        watcher = open_tune(context.new_page(), url)
        start_calibration(watcher)
        watcher.get_by_role("button", name="Cancel").click()
        before = megabytes(process)
        tabs = [open_tune(context.new_page(), url) for _ in range(TABS)]
        for number, tab in enumerate(tabs, 1):
            tab.get_by_role("textbox", name="Clump size").fill(str(number))
            tab.keyboard.press("Enter")
        for tab in tabs[:3]:
            start_calibration(tab)
        expect(tabs[2].get_by_text(re.compile(r"number \d in the queue"))).to_be_visible()
        for tab in reversed(tabs[:3]):
            tab.get_by_role("button", name="Cancel").click()
            go(tab, "Tune")
        own = sum(
            tab.get_by_role("textbox", name="Clump size").input_value() == str(n)
            for n, tab in enumerate(tabs, 1)
        )
        layouts = {
            tab.evaluate("String(Bokeh.documents[0].get_model_by_name('generated').data.x)") for tab in tabs
        }
        figure = f"{own} own values, {len(layouts)} layouts, {len(errors)} errors; calibrations queue"
        report(
            f"{TABS} tabs at once",
            figure,
            "own state, none failing",
            own == len(layouts) == TABS and not errors,
        )

        peak = megabytes(process)
        for tab in tabs:
            tab.close()
        watcher.wait_for_timeout(CLOSING_MILLISECONDS)
        after = megabytes(process)
        # A leak shows as growth with a second class.
        tabs = [open_tune(context.new_page(), url) for _ in range(TABS)]
        again = megabytes(process)
        figure = (
            f"{before:.0f} MB before, {peak:.0f} with a class, {after:.0f} after, {again:.0f} with a second"
        )
        report("the server's memory", figure, "no more for the second class", again <= peak)


def upload(browser: Browser) -> None:
    import laspy

    from midstory.demo_data import demo_path

    with (
        tempfile.TemporaryDirectory() as folder,
        server() as (url, process),
        browser.new_page(viewport=SCREEN) as tab,
    ):
        path, scan = Path(folder) / "large.las", laspy.read(demo_path("synthetic_scan.laz"))
        with laspy.open(path, "w", header=scan.header) as writer:
            for _ in range(int(np.ceil(500e6 / scan.points.array.nbytes))):
                writer.write_points(scan.points)
        go(open_tune(tab, url), "Observe")
        chooser = tab.get_by_label("Upload: Scans")
        expect(tab.get_by_text("Foliage in disks")).to_be_visible()  # the page has shown its demo scan
        before, start = megabytes(process), time.perf_counter()
        with tab.expect_response("**/transfer/**"):
            chooser.set_input_files(path)
            expect(tab.get_by_role("progressbar", name="Upload progress")).to_be_visible()
        sent = time.perf_counter() - start
        grown = megabytes(process) - before
        expect(tab.get_by_text("Added 1 plot")).to_be_visible()
        figure = f"sent in {sent:.1f} s with {grown:.0f} MB more memory; "
        figure += f"disks after {time.perf_counter() - start:.0f} s"
        report(f"upload of a {path.stat().st_size / 1e6:.0f} MB scan", figure, "loads, with progress", True)
        loaded = megabytes(process)
        tab.goto("about:blank")
        tab.wait_for_timeout(CLOSING_MILLISECONDS)
        after = megabytes(process)
        figure = f"{before:.0f} MB before, {loaded:.0f} MB with the scan, {after:.0f} MB after"
        report("memory when its tab closes", figure, "returns", after < (before + loaded) / 2)


def import_panel() -> float:
    """The yardstick for every wait."""
    taken = seconds(lambda: subprocess.run([sys.executable, "-c", "import panel"], check=True))
    report("`import panel`", f"{taken:.2f} s")
    return taken


def report_wait(what: str, taken: float, baseline: float, most: float) -> None:
    times = taken / baseline
    report(what, f"{taken:.1f} s, {times:.2f} times", f"≤ {most:g} times", times <= most)


def wait_until_idle(process: psutil.Process) -> None:
    """Until the server, and any helper that compiles for it, has all but stopped working."""
    while process.cpu_percent(4) > 5 or process.children():
        pass


def waiting(browser: Browser) -> None:
    from midstory.dashboard.shell.page import PAGES

    def visit(tab: Page, page: str) -> float:
        taken = tab.get_by_role("tab", name=page, exact=True).first.evaluate(VISIT) / 1000
        expect(tab.get_by_role("heading", level=2).first).to_be_visible()
        return taken

    others = [page for page in PAGES if page != "Tune"]
    with server() as (url, process), browser.new_page() as tab:  # fills the kernel cache
        open_tune(tab, url)
        for page in others:
            go(tab, page)
            wait_until_idle(process)
    baseline = import_panel()
    tab, start = browser.new_page(viewport=SCREEN), time.perf_counter()
    with server() as (url, process), tab:
        open_tune(tab, url)
        report_wait("start to a drawn layout", time.perf_counter() - start, baseline, 2)
        wait_until_idle(process)
        for page in others:
            report_wait(f"first visit to {page}", visit(tab, page), baseline, 0.5)
        report("the server's memory then", f"{megabytes(process):.0f} MB")


def first_start(browser: Browser) -> None:
    baseline = import_panel()
    with tempfile.TemporaryDirectory() as cache, browser.new_page(viewport=SCREEN) as tab:
        start = time.perf_counter()
        with server(NUMBA_CACHE_DIR=cache) as (url, _):
            tab.goto(url)
            expect(tab.get_by_text("Preparing Midstory")).to_be_visible()
            report("the very first start says that it is preparing", f"{time.perf_counter() - start:.1f} s")
            expect(tab.get_by_text("measures are inside")).to_be_visible()
            report_wait(
                "the very first start, to the bands on Tune", time.perf_counter() - start, baseline, 10
            )
    with tempfile.TemporaryDirectory() as cache:
        (cold, told), (warm, told_again) = readme_commands(cache), readme_commands(cache)
    figure = f"{cold:.0f} s cold, {warm:.0f} s warm, {cold / warm:.1f} times"
    target = "≤ 3 times warm, saying that it compiles"
    report("the README's commands", figure, target, cold <= 3 * warm and told and not told_again)


def readme_commands(cache: str) -> tuple[float, bool]:
    """The seconds that they take, and whether they say that they compile."""
    readme = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
    lines = re.findall(r"```sh\n(.*?)```", readme, re.DOTALL)[0].splitlines()
    with tempfile.TemporaryDirectory() as folder:
        start, said = time.perf_counter(), b""
        for line in lines:
            command, environment = (
                [*MIDSTORY, *shlex.split(line, True)[1:]],
                os.environ | {"NUMBA_CACHE_DIR": cache},
            )
            said += subprocess.run(
                command, cwd=folder, env=environment, check=True, capture_output=True
            ).stderr
        return time.perf_counter() - start, b"Compiling" in said


if __name__ == "__main__":
    parts = {"speed": speed, "class": classroom, "upload": upload}
    parts |= {"waiting": waiting, "first-start": first_start}
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=os.environ.get("MIDSTORY_CHROMIUM") or shutil.which("chromium")
        )
        for part in sys.argv[1:] or ["speed"]:
            parts[part](chromium)
