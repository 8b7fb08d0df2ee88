import pytest

from midstory.cli import compile_ahead
from midstory.cli.main import COMMANDS
from midstory.core import Parameters, Window, generate_plot, measure
from midstory.core.metrics.cell_cover import sweep
from midstory.core.model.spacing import jumps, settle_in_place


@pytest.mark.parametrize("command", compile_ahead.AHEAD)
def test_the_helpers_cases_run_and_name_real_commands(command):
    assert command in COMMANDS
    for case in compile_ahead.AHEAD[command]:
        case()


def test_kernels_that_the_helper_calls_directly_get_the_types_that_the_engine_uses():
    for case in compile_ahead.AHEAD["serve"]:
        case()
    measure(generate_plot(Parameters(spacing=0.5), Window(20, 20)))
    assert [len(each.signatures) for each in (sweep, jumps, settle_in_place)] == [1, 1, 1]


def test_a_command_says_once_that_it_compiles(monkeypatch, capsys):
    started = []
    monkeypatch.setattr(compile_ahead.event, "register", lambda *_: None)
    monkeypatch.setattr(compile_ahead, "core_count", lambda: 2)
    monkeypatch.setattr(compile_ahead, "_start_helper", started.append)
    listener = compile_ahead.FirstCompile("calibrate")
    assert (started, capsys.readouterr().err) == ([], "")
    for _ in range(2):
        listener.on_start(None)
    assert (started, capsys.readouterr().err.count("Compiling")) == (["calibrate"], 1)
