import math

import pandas as pd
import pytest


def test_plots_are_measured_and_what_is_undefined_is_null(cli, tmp_path):
    table, output = tmp_path / "disks.csv", tmp_path / "metrics.csv"
    table.write_text("x,y,r,rep\n5,5,1,a\n2,2,1,b\n8,8,2,b\n", encoding="utf-8")
    first, second = cli("metrics", table, "--size", 10, 10, "-o", output, "--json").json["plots"]
    assert (first["count"], first["components"], first["holes"], first["radius_sd"]) == (1, 1, 0, None)
    assert (second["cover"], second["perimeter"]) == pytest.approx((math.pi / 20, 6 * math.pi))
    assert list(pd.read_csv(output)["count"]) == [1, 2]
    assert "0.1571" in cli("metrics", table, "--size", 10, 10).out


def test_a_users_error_is_one_line(cli, tmp_path):
    assert "missing.csv" in cli("metrics", tmp_path / "missing.csv").error
    assert "No such command" in cli("measure").error
    assert "--size" in cli("metrics", "plots.csv", "--size", "ten", "ten").error
