"""What ``tbls app`` makes of Streamlit's settings. No server is started, and every way out is a mock."""

import json
import os
import subprocess
import sys

import pytest

UP_TO_LISTENING = """
import json, socket, sys
from unittest.mock import MagicMock
import requests, streamlit as st
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins
from tbls_ui.cli import main
from tbls_ui.shell.server import _own_address

out = requests.get = socket.socket.connect = socket.getaddrinfo = MagicMock(side_effect=OSError)

def run(app, config):
    bootstrap.load_config_options(config)
    bootstrap._print_url(False)
    allowed = [is_url_from_allowed_origins(f"http://{host}") for host in ("elsewhere.test", "a.test", "b.test")]
    print(json.dumps({"calls": out.call_count, "allowed": allowed, "address": _own_address()}))

st.App.run = run
sys.exit(main(["app", *sys.argv[1:]]))
"""


def started(*flags, **variables):
    command = [sys.executable, "-c", UP_TO_LISTENING, *flags]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


def report(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_neither_serving_a_room_nor_a_foreign_origin_asks_the_network_anything():
    done = started("--host", "0.0.0.0", "--no-browser")
    assert (report(done)["calls"], report(done)["allowed"]) == (0, [False] * 3)
    assert "Network URL" in done.stdout


@pytest.mark.parametrize(("flags", "port"), [((), 9123), (("--port", "9200"), 9200)])
def test_streamlits_variables_are_obeyed_unless_a_flag_says_otherwise(flags, port):
    variables = {"PORT": "9123", "BASE_URL_PATH": "/tools/tbls/", "CORS_ALLOWED_ORIGINS": "http://a.test http://b.test"}
    found = report(started(*flags, **{f"STREAMLIT_SERVER_{name}": value for name, value in variables.items()}))
    assert (found["address"], found["allowed"]) == (f"http://127.0.0.1:{port}/tools/tbls", [False, True, True])


def test_a_bad_variable_is_named():
    done = started(STREAMLIT_SERVER_PORT="eighty")
    assert done.returncode == 2 and done.stderr.startswith("tbls: STREAMLIT_SERVER_PORT: 'eighty'")
