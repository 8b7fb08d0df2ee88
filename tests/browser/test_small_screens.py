"""Every page on a tablet, and the lessons on a phone, by touch."""

import pytest
from playwright.sync_api import expect

from midstory.dashboard.learn.page import LESSONS
from midstory.dashboard.shell.page import PAGES

TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True, "is_mobile": True}
PHONE = TABLET | {"viewport": {"width": 390, "height": 844}}
MISFITS = """(all) => all.filter((each) => {
    const {left, right, width} = each.getBoundingClientRect()
    return width && (left < 0 || right > innerWidth || width < (each.tagName === "CANVAS" ? 120 : 16))
}).map((each) => each.outerHTML.slice(0, 200))"""


def expect_all_within_reach(tab):
    things = tab.locator(".main").locator("button, select, input[type=text], canvas, table, [role=heading]")
    expect(things.filter(visible=True).first).to_be_visible()
    for _ in range(100):  # a chart takes its size a frame after it shows
        if not (misfits := things.evaluate_all(MISFITS)):
            return
        tab.wait_for_timeout(100)
    pytest.fail(f"Off the screen or squeezed: {misfits}")


def swipe(tab, x, y, across, down):
    touch = tab.context.new_cdp_session(tab)
    for step in range(7):
        point = {"x": x + across * step / 6, "y": y + down * step / 6}
        touch.send(
            "Input.dispatchTouchEvent",
            {"type": "touchMove" if step else "touchStart", "touchPoints": [point]},
        )
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.mark.parametrize("screen", [TABLET], ids=["tablet"])
def test_every_page_fits_a_tablet(open_tab):
    tab = open_tab("Project")
    for page in PAGES:
        name = tab.get_by_role("tab", name=page, exact=True).first
        expect(name).to_be_in_viewport(ratio=0.9)
        name.tap()
        tab.wait_for_url(f"**page={page}&*")
        expect(tab.get_by_text(f"Opening {page}")).to_have_count(0)
        expect_all_within_reach(tab)


@pytest.mark.parametrize("screen", [PHONE], ids=["phone"])
def test_the_lessons_work_by_touch_on_a_phone(open_tab):
    tab = open_tab("Learn")
    shrubs, slider = tab.locator("dl div", has_text="Shrubs").locator("dd"), tab.get_by_role("slider").first
    before, track = shrubs.inner_text(), slider.bounding_box()
    assert (track["width"] > 300, track["height"] >= 32) == (True, True)
    share = int(slider.input_value()) / int(slider.get_attribute("max"))
    swipe(tab, track["x"] + share * track["width"], track["y"] + 16, -80, 0)
    expect(shrubs).not_to_have_text(before)

    picture = tab.locator("canvas").filter(visible=True).first.bounding_box()
    swipe(tab, 200, picture["y"] + 60, 0, -250)
    expect(tab.get_by_text("The model draws each shrub")).not_to_be_in_viewport()
    expect(slider).to_be_in_viewport()

    for place in range(1, len(LESSONS)):
        question = tab.get_by_role("status").filter(has_text="Try it")
        asked = question.text_content()
        tab.get_by_role("button", name="Next lesson").tap()
        expect(question, f"Lesson {place + 1} did not open").not_to_have_text(asked)
        expect_all_within_reach(tab)
    tab.get_by_role("tab", name="Observe").scroll_into_view_if_needed()
    expect(tab.get_by_role("tab", name="Observe")).to_be_in_viewport(ratio=0.9)
    expect(tab.get_by_label("Feet and acres")).to_be_in_viewport()
