"""Bookmarks made with a release still lead to their page and their work, and each page fits a tablet."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from midstory.core import load_project

FORMAT_1 = Path(__file__).parents[1] / "core" / "fixtures" / "format_1.midstory"
RELEASED_PAGES = ("Observe", "Tune", "Calibrate", "Landscape", "Experts", "Tools", "Learn", "Project")
KEY = "0123456789abcdef"


@pytest.fixture
def screen():
    return {"viewport": {"width": 768, "height": 1024}, "has_touch": True, "is_mobile": True}


def test_each_released_address_opens_its_page_on_the_autosaved_work(
    open_tab, server, expect_all_within_reach
):
    server.autosaves.mkdir(exist_ok=True)
    shutil.copy(FORMAT_1, server.autosaves / f"{KEY}.midstory")
    for page in RELEASED_PAGES:
        tab = open_tab(page, query=f"&work={KEY}")
        expect(tab.get_by_role("tab", name=page, exact=True).first).to_have_attribute("aria-selected", "true")
        broken = tab.get_by_text("could not be shown")
        expect(tab.get_by_role("heading", level=2).or_(broken).first).to_be_visible()
        assert broken.all_inner_texts() == []
        expect_all_within_reach(tab)
        for end in (RELEASED_PAGES[0], RELEASED_PAGES[-1]):
            expect(tab.get_by_role("tab", name=end, exact=True).first).to_be_in_viewport(ratio=0.9)
        if page == "Project":
            expect(tab.get_by_role("textbox").first).to_have_value(load_project(FORMAT_1).title)
        tab.close()
