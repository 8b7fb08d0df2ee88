"""The facilitator's journey: three experts, a pooled prior, a calibration, a restart and a report."""

import csv

import numpy as np
from playwright.sync_api import expect

from midstory.core.elicitation.choices import ROUNDS
from midstory.core.elicitation.pooling import pooled_prior
from midstory.core.project import load_project

NAMES = ("<b>x</b>", "=1+1", "Fictional picker")


class Facilitator:
    def __init__(self, tab):
        self.tab = tab

    def press(self, name):
        self.tab.get_by_role("button", name=name, exact=True).click()

    def type(self, label, value):
        self.tab.get_by_role("textbox", name=label).fill(str(value))
        self.tab.get_by_role("textbox", name=label).press("Tab")

    def see(self, text):
        expect(self.tab.get_by_text(text).filter(visible=True).first).to_be_visible()

    def go(self, page):
        self.tab.get_by_role("tab", name=page, exact=True).click()

    def add(self, number):
        self.press("Add expert")
        self.see(f"Questions for Expert {number}")
        self.type("Name", NAMES[number - 1])
        self.see(f"Questions for {NAMES[number - 1]}")

    def download(self, name, path):
        with self.tab.expect_download() as started:
            self.press(name)
        started.value.save_as(path)
        return path

    def table(self):
        expect(self.tab.get_by_role("cell", name=NAMES[2])).to_be_visible()
        return self.tab.get_by_role("table").aria_snapshot()


def ask_everyone(user):
    user.add(1)
    user.type("Reasons", "Walked it in <May>")
    expect(user.tab.get_by_role("textbox", name="Median")).to_be_hidden()
    for label, value in {"Lowest": 10, "Highest": 60, "Median": 30, "Lower quartile": 32}.items():
        user.type(label, value)
    user.see("the lower quartile is not below the median")
    user.type("Lower quartile", 25)
    user.type("Upper quartile", 35)
    user.see("1 chance in 20 that it is under 19%")
    user.see("19–43%")

    user.add(2)
    user.type("Weight", 2)
    user.type("Lowest", 20)
    user.type("Highest", 70)
    user.press("Roulette")
    for bin_ in ("30 to 35%", "35 to 40%", "35 to 40%", "40 to 45%", "60 to 65%"):
        user.press(f"Add a chip to {bin_}")
    user.see("over 6")
    user.press("Take a chip from 60 to 65%")
    user.see("over 4")

    user.add(3)
    user.press("By picture")
    for round_ in range(1, ROUNDS + 1):
        user.see(f"Choice {round_} of")
        user.tab.get_by_role("button", name="Layout 3").press("Enter")
    user.see("choices are made")


def test_a_workshop_drives_a_calibration_and_survives_a_restart(open_tab, start_server, browser, tmp_path):
    server = start_server()
    user = Facilitator(open_tab("Experts", server))
    ask_everyone(user)

    user.press("Next: compare and pool")
    pooled = user.table()
    assert all(name in pooled for name in NAMES)
    user.tab.get_by_role("switch", name="Hide names").click()
    expect(user.tab.get_by_role("cell", name="Expert 3")).to_be_visible()
    expect(user.tab.get_by_text(NAMES[2])).to_have_count(0)
    user.tab.get_by_role("switch", name="Hide names").click()
    assert user.table() == pooled
    with user.download("Answers CSV", tmp_path / "answers.csv").open(encoding="utf-8-sig") as file:
        assert {row["expert"] for row in csv.DictReader(file)} == {"<b>x</b>", "'=1+1", NAMES[2]}

    user.press("Calibrate with this prior")
    user.see("the experts' pooled judgement")
    user.press("Run calibration")
    user.see("metrics lie inside")
    verdict = user.tab.get_by_text("metrics lie inside").first.inner_text()
    user.go("Project")
    saved = load_project(user.download("Save project", server.data / "workshop.midstory"))
    first, second, third = saved.workshop.experts
    assert (first.reasons, second.weight, len(third.choices)) == ("Walked it in <May>", 2, ROUNDS)
    assert second.judgement("cover").chips == (0, 0, 1, 2, 1, 0, 0, 0, 0, 0)
    np.testing.assert_allclose(
        saved.fit.priors.joint.means, pooled_prior(saved.workshop).joint.means, atol=1e-6
    )

    user.tab.close()
    server.kill()
    server.start()
    user = Facilitator(open_tab("Project", server))
    with user.tab.expect_navigation(url=lambda url: "page=Project" not in url):
        user.tab.get_by_label("Choose: Open a project").select_option("file:workshop.midstory")
    user.go("Calibrate")
    user.see(verdict)
    user.go("Experts")
    expect(user.tab.get_by_role("textbox", name="Reasons")).to_have_value("Walked it in <May>")
    expect(user.tab.get_by_role("textbox", name="Lower quartile")).to_have_value("25")
    user.press("2. Compare")
    assert user.table() == pooled

    report = browser.new_page()
    report.goto(user.download("Report", tmp_path / "report.html").as_uri())
    for name in NAMES:
        expect(report.get_by_role("heading", name=f"{name} (weight")).to_be_visible()
    expect(report.get_by_text(verdict).first).to_be_visible()
    report.set_viewport_size({"width": 700, "height": 900})
    report.emulate_media(media="print")
    assert report.evaluate("document.documentElement.scrollWidth <= innerWidth"), "it overflows the paper"
