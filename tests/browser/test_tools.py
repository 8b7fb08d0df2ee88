from playwright.sync_api import expect


def click(tab, name):
    tab.get_by_role("button", name=name).first.click()


def enter(tab, name, value):
    box = tab.get_by_role("textbox", name=name)
    box.fill(value)
    box.press("Enter")


def test_hidden_plants_become_a_prior_and_a_bad_file_changes_nothing(open_tab, server, tmp_path):
    tab = open_tab("Tools")
    expect(tab.get_by_text("Mixture of two Weibulls (used)")).to_be_visible()
    (bad := tmp_path / "bad.csv").write_text("x,y,r\n1,2,<b>big</b>\n", encoding="utf-8")
    tab.get_by_label("Upload: Crowns").set_input_files(bad)
    expect(tab.get_by_text("'<b>big</b>' is not a number")).to_be_visible()
    click(tab, "Use as the prior for density and size")
    server.wait_for_autosave(tab, lambda project: project.hidden and "radius" in project.priors.marginals)
    tab.get_by_label("Feet and acres").click()
    expect(tab.get_by_text("per acre").first).to_be_visible()


def test_light_a_fire_run_many_and_find_them_after_a_reload(open_tab, server):
    tab = open_tab("Tools")
    click(tab, "Fire spread")
    expect(tab.get_by_text("not a fire forecast")).to_be_visible()
    expect(tab.get_by_text("This fire").first).to_be_visible()
    tab.locator(".bk-events:visible").first.click(position={"x": 200, "y": 120})
    expect(tab.get_by_role("button", name="Pause")).to_be_visible()
    server.wait_for_autosave(tab, lambda project: project.spread and project.spread.setup.ignition[1] > 100)
    click(tab, "Model and runs")
    enter(tab, "Number of fires", "100000")
    click(tab, "Run many fires")
    click(tab, "Cancel")
    enter(tab, "Number of fires", "30")
    click(tab, "Run many fires")
    expect(tab.get_by_text("30 fires")).to_be_visible()
    with tab.expect_download() as download:
        click(tab, "Burn probability GeoTIFF")
    assert download.value.suggested_filename == "burn_probability.zip"
    server.wait_for_autosave(tab, lambda project: project.spread.outcomes)
    tab.reload()
    expect(tab.get_by_text("30 fires")).to_be_visible()


def test_postfire_estimates_follow_the_settings(open_tab, server):
    tab = open_tab("Tools")
    click(tab, "Post-fire")
    expect(tab.get_by_text("chance often makes it negative")).to_be_visible()
    enter(tab, "Burn period", "20")
    expect(tab.get_by_text("2000-2019, with 95% intervals")).to_be_visible()
    click(tab, "Use as the prior for density")
    server.wait_for_autosave(tab, lambda project: project.priors and project.postfire.settings.period == 20)
