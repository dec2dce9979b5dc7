from functools import cache

import pytest
from streamlit.components.v2 import manifest_scanner

from tbls_ui.cli import main


@pytest.fixture(scope="session", autouse=True)
def scan_for_components_once():
    """Each AppTest would search every installed package for components again, which takes longer than most pages."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(manifest_scanner, "scan_component_manifests", cache(manifest_scanner.scan_component_manifests))
        yield


@pytest.fixture
def tbls(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        return (status, *capsys.readouterr())

    return run
