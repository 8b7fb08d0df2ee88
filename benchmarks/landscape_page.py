"""From the β slider to the redrawn map on the paper's canopy height model, measured in Chromium."""

import shutil
import statistics
from collections.abc import Iterator
from contextlib import contextmanager

from browsing import SCREEN, server
from harness import reference_data, report
from playwright.sync_api import Page, expect, sync_playwright

# From the slider's input event until the frame that paints the new shrubs has ended.
MOVE = """async (track, name) => {
    const source = Bokeh.documents[0].get_model_by_name(name), times = []
    for (let step = 0; step < 15; step++) {
        const arrived = new Promise((resolve) => source.properties.data.change.connect(resolve))
        const start = performance.now()
        track.value = +track.value + (step % 2 ? -5 : 6)
        track.dispatchEvent(new Event("input"))
        await arrived
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
        times.push(performance.now() - start)
        await new Promise((resolve) => setTimeout(resolve, 100))
    }
    track.dispatchEvent(new Event("change"))
    return times
}"""


def measure(tab: Page, what: str, source: str) -> None:
    tab.wait_for_timeout(1000)
    times = tab.get_by_role("slider", name="LA CHM β").evaluate(MOVE, source)
    median = statistics.median(times)
    figure = f"median {median:.0f} ms, slowest {max(times):.0f} ms"
    report(f"β slider to redrawn map, LA_CHM.tif, {what}", figure, "≤ 300 ms", median <= 300)


@contextmanager
def landscape_tab() -> Iterator[Page]:
    """The Landscape page of a new server, once it is drawn."""
    expect.set_options(timeout=120_000)
    with server() as (url, _), sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(viewport=SCREEN)
        tab.goto(f"{url}?page=Landscape")
        expect(tab.get_by_text("Fuel load")).to_be_visible()
        expect(tab.locator("#loader")).to_be_hidden()
        yield tab


def main() -> None:
    with landscape_tab() as tab:
        tab.get_by_label("Upload: Map layer").set_input_files(reference_data() / "covariates" / "LA_CHM.tif")
        expect(tab.get_by_text("Shrub cover (")).to_be_visible()
        measure(tab, "21,000 shrubs shaded over the canopy", "shade")
        tab.get_by_role("combobox", name="Map layer in view").select_option("Chance of a shrub ω")
        measure(tab, "the same over ω", "shade")
        for _ in range(2):
            tab.get_by_role("button", name="Zoom in").click()
            tab.wait_for_timeout(500)
        expect(tab.get_by_text("Shrub cover (")).to_be_hidden()
        measure(tab, "zoomed in to disks over ω", "landscape shrubs")


if __name__ == "__main__":
    main()
