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


def test_every_load_says_how_its_columns_were_read(cli, tmp_path):
    (table := tmp_path / "crew.csv").write_text("x,y,a,b,ht\n1,2,125,80,60\n", encoding="utf-8")
    assert "--column diameter=NAME" in cli("metrics", table, "--circle", 5).error
    flags = "--circle", 5, "--column", "diameter=a[cm],b[cm]", "--column", "h=ht (cm)"
    result = cli("metrics", table, *flags, "--json").json
    assert (result["plots"][0]["radius"], result["notes"]) == (pytest.approx(0.5), [])
    assert result["columns"][0]["roles"]["diameter"] == ["a", "b"]
    assert "'ht' as height (cm)" in cli("metrics", table, *flags).out
