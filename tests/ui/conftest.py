import pytest

from tbls_ui.cli import main


@pytest.fixture
def tbls(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        return (status, *capsys.readouterr())

    return run
