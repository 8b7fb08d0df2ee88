import mimetypes
import socket

import pytest

from midstory.dashboard.server import start


@pytest.mark.parametrize("address", ["0.0.0.0", "192.0.2.1", "", "workshop-laptop"])
def test_an_address_that_others_can_reach_needs_a_password(cli, monkeypatch, address):
    monkeypatch.delenv("MIDSTORY_PASSWORD", raising=False)
    monkeypatch.setattr(start, "_listen", lambda *_: pytest.fail("It would have listened."))
    assert "needs a password" in cli("serve", "--no-browser", "--address", address).error


def test_a_busy_port_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in cli("--no-browser", "--port", port).error


def test_a_missing_data_folder_is_named(cli, tmp_path):
    assert "scans: is not a folder" in cli("serve", "--data-dir", tmp_path / "scans").error


def test_scripts_are_served_as_scripts_whatever_the_registry_says():
    mimetypes.add_type("text/plain", ".js")
    start._name_file_types()
    assert mimetypes.guess_type("panel.min.js")[0] == "text/javascript"
