"""The teacher's journey: all six lessons, with a student in another tab."""

import re

from playwright.sync_api import expect

from midstory.dashboard.learn.plots import hidden_truth


def test_a_class_works_through_the_lessons(open_tab):
    teacher, student = open_tab("Learn"), open_tab("Learn", query="&theme=dark")

    def press(name, tab=teacher):
        tab.get_by_role("button", name=name, exact=True).click()

    def move(name, key):
        teacher.get_by_role("slider", name=name).press(key)

    def figure(name, tab=teacher):
        return tab.locator("dl div", has_text=name).locator("dd")

    def changes(shown, name, key):
        before = shown.inner_text()
        move(name, key)
        expect(shown).not_to_have_text(before)
        return [
            float(re.search(r"[\d.]+", text.replace(",", ""))[0]) for text in (before, shown.inner_text())
        ]

    start = figure("Cover").inner_text()
    clumped, even = changes(figure("Cover"), "Clumping", "Home")
    assert even > clumped
    expect(figure("Cover", student)).to_have_text(start)
    expect(teacher.get_by_text("Clumped shrubs overlap")).to_be_hidden()
    teacher.locator("summary", has_text="Show the answer").press("Enter")
    expect(teacher.get_by_text("Clumped shrubs overlap")).to_be_visible()

    press("Next lesson")
    for step in range(1, 6):
        expect(teacher.get_by_role("heading", name=f"Step {step} of 5")).to_be_visible()
        move("Step", "ArrowRight")

    press("Next lesson")
    ranges = []
    for survey in ("1 plot", "10 plots", "25 plots"):
        press(survey)
        cells = teacher.get_by_role("row", name=re.compile(f"^{survey} ")).get_by_role("cell")
        expect(cells).to_have_count(5)
        ranges.append([float(text.split()[0]) for text in cells.all_inner_texts()[2:]])
    assert ranges[0][2] > 2 * ranges[1][2] > 2 * ranges[2][2]
    assert ranges[0][0] < hidden_truth(0) < ranges[0][1]
    expect(teacher.get_by_text("The true clump size")).to_have_count(0)
    press("Reveal the truth")
    expect(teacher.get_by_text(f"The true clump size is {hidden_truth(0)} m")).to_be_visible()

    press("Next lesson")
    posterior = teacher.get_by_role("row", name="Posterior").get_by_role("cell").nth(1)
    doubtful, sure = changes(posterior, "Your doubt", "Home")
    assert doubtful < sure < 2000
    teacher.get_by_label("Feet and acres").click()
    expect(posterior).to_contain_text("per acre")

    press("Next lesson")
    move("Weight", "End")
    teacher.wait_for_function("Bokeh.documents[0].get_model_by_name('logistic')?.data.y.at(-1) > 0.999")

    press("Next lesson")
    one_scan, five_scans = changes(figure("Shrubs seen"), "Scan positions", "End")
    assert five_scans > one_scan
    expect(teacher.get_by_role("button", name="Next lesson")).to_be_disabled()
    expect(figure("Cover", student)).to_have_text(start)
