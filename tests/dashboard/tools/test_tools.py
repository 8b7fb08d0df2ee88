import numpy as np
import pytest

from midstory.core.project import load_project, save_project
from midstory.dashboard.shell.state import State
from midstory.dashboard.tools.postfire.state import PostfireState
from midstory.dashboard.tools.spread.state import SpreadState
from midstory.demo_data import demo_path


def opened(kind, project=None):
    tool = State(project).part(kind)
    tool.open()
    return tool


def reopened(tool, path):
    save_project(tool.state.project(), path)
    return opened(type(tool), load_project(path))


def test_a_fire_reopens_as_it_was_left(tmp_path):
    tool = opened(SpreadState)
    assert tool.state.project().spread is None
    tool.load_fuel([demo_path("synthetic_fuel.tif")])
    tool.change(ignition=(400_050.0, 3_950_060.0), runs=20, steps=8, compare="thinned")
    tool.run_many()
    again = reopened(tool, tmp_path / "fire.midstory")
    assert (again.view, again.scene.fire) == ("probability", tool.scene.fire)
    assert np.array_equal(again.scene.runs[1].arrival, tool.scene.runs[1].arrival)
    again.change(mean_seats=3.0)
    assert again.result.outcomes == ()


def test_a_failed_change_leaves_the_fire_and_does_not_spoil_the_next():
    tool = opened(SpreadState)
    scene = tool.scene
    tool.change(radius=0.01)
    tool.load_fuel([demo_path("synthetic_inventory.csv")])
    assert "too small" in tool.live.error
    assert "no column named r" in tool.loading.error
    assert tool.scene is scene
    tool.change(steps=3)
    assert (tool.scene.setup.radius, tool.scene.fire.steps, tool.live.error) == (5, 3, "")


def test_plots_without_a_density_column_wait_for_the_user_to_choose_one(tmp_path):
    tool = opened(PostfireState)
    (path := tmp_path / "plots.csv").write_text("domain,saplings\na,100\na,300\nb,5\n", encoding="utf-8")
    tool.load_plots([path])
    assert "Choose the column" in tool.job.error
    assert tool.result.data.burns
    tool.read_with(value="saplings", per="ha")
    tool.use_as_prior()
    assert tool.state.priors.draw(5000)["density"].mean() == pytest.approx(0.02, rel=0.05)
    tool.choose(domain="b")
    assert reopened(tool, tmp_path / "plots.midstory").row.estimates["direct"].mean == 5
