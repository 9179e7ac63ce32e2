"""run.py, with the commands that it starts recorded and not run."""

import importlib.util
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    for name in ("run.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("launcher", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.BIN.mkdir(parents=True)
    module.PYTHON.touch()
    (module.BIN / "pip").touch()
    module.started, module.failing = [], None

    def call(*command, **variables):
        module.started.append(command[2:])
        if command[2] == module.failing:
            raise subprocess.CalledProcessError(3, command)

    module.call = call
    monkeypatch.setenv("CONTRAFLOW_CHROMIUM", "given")
    return module


def tools(launcher):
    return [command[0] for command in launcher.started]


def test_it_installs_once_and_again_when_the_pins_change(launcher):
    assert launcher.main([]) == launcher.main(["--port", "9000"]) == 0
    assert launcher.started[-1] == ("contraflow", "app", "--port", "9000")
    (launcher.ROOT / "constraints.txt").write_text("numpy==2.2.0")
    launcher.main([])
    assert tools(launcher) == ["pip", "contraflow", "contraflow", "pip", "contraflow"]


def test_the_tests_get_their_options_and_give_their_status(launcher):
    launcher.failing = "pytest"
    assert launcher.main(["test", "-m", "not browser"]) == 3
    assert launcher.started[0][-1] == ".[test]"
    assert launcher.started[1] == ("pytest", "-m", "not browser")
    launcher.main([])
    assert tools(launcher) == ["pip", "pytest", "contraflow"]


def test_a_failed_install_is_explained_and_tried_again(launcher):
    launcher.failing = "pip"
    with pytest.raises(SystemExit, match="needs the internet once"):
        launcher.main([])
    launcher.failing = None
    launcher.main([])
    assert tools(launcher) == ["pip", "pip", "contraflow"]


def test_an_unknown_task_lists_the_known_ones(launcher, capsys):
    assert launcher.main(["tests"]) == 2
    assert "run.py test" in capsys.readouterr().err and not launcher.started


@pytest.mark.parametrize(
    ("version", "build", "machine", "words"),
    [
        ((3, 9), "macosx-10.9-universal2", "arm64", "3.11 or newer"),
        ((3, 13), "win32", "AMD64", "x64"),
        ((3, 14), "macosx-10.15-universal2", "x86_64", "Intel Mac"),
        ((3, 14), "macosx-10.15-universal2", "arm64", None),
        ((3, 11), "win-amd64", "AMD64", None),
    ],
)
def test_a_python_without_wheels_is_named_before_anything_is_installed(
    launcher, version, build, machine, words
):
    problem = launcher.unfit_python(version, build, machine)
    assert words in problem if words else not problem
