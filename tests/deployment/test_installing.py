"""Installed outside the checkout, the command serves the styled page."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests import servers
from tests.servers import ROOT


def run(*command, cwd):
    return subprocess.run(list(map(str, command)), cwd=cwd, check=True, capture_output=True, text=True).stdout


@pytest.mark.skipif(sys.platform == "win32", reason="it assumes the POSIX layout of a virtual environment")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_page(tmp_path, source):
    copy, home = tmp_path / "copy", tmp_path / "venv"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist"))
    if source == "wheel":
        run(sys.executable, "-m", "build", cwd=copy)  # by way of the source distribution
        (package,) = (copy / "dist").glob("*.whl")
    else:
        run("git", "init", cwd=copy)
        run("git", "add", ".", cwd=copy)
        run("git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "Copy", cwd=copy)
        package = f"git+{copy.as_uri()}"
    # The dependencies are borrowed from this environment; its own editable beamcap is not.
    venv.create(home, symlinks=True)
    (packages,) = home.glob("lib/*/site-packages")
    pip = sys.executable, "-m", "pip", "--python", home / "bin/python"
    run(*pip, "install", "--no-deps", "--no-compile", package, cwd=tmp_path)
    assert {path.name for path in packages.iterdir() if "-" not in path.name} == {"beamcap"}
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    shutil.rmtree(copy)

    found = (path for folder in ("engine", "components") for path in (ROOT / folder).rglob("*"))
    sources = [path.relative_to(ROOT) for path in found if path.suffix in (".py", ".csv", ".npz")]
    assert [path for path in sources if not (packages / "beamcap" / path).is_file()] == []
    port = servers.free_port()
    with servers.running(
        [home / "bin/beamcap", "--no-browser", "--port", port], port, tmp_path, cwd=tmp_path
    ) as server:
        assets = re.findall(r'"(/assets/[^"?]+)', server.call("GET", "/").body.decode())
        read_by_the_server = {"report.css", "coasts.json"}
        shipped = {path.name for path in (ROOT / "assets").iterdir()}
        assert {Path(path).name for path in assets} == shipped - read_by_the_server
        assets += [f"/assets/{name}" for name in read_by_the_server]
        assert all(server.call("GET", path).status == 200 for path in assets)
        assert server.logged(re.escape(server.url))
        assert b"print-color-adjust" in server.call("GET", "/export/short-report.html").body


@pytest.mark.parametrize("python", ["3.11.0", "3.14.0"])
def test_the_image_pins_every_dependency_once_and_within_its_bounds(python):
    environment = {"python_full_version": python, "python_version": python[:4], "sys_platform": "linux"}
    lines = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")]
    pins = [pin for pin in map(Requirement, lines) if not pin.marker or pin.marker.evaluate(environment)]
    versions = {pin.name: next(iter(pin.specifier)).version for pin in pins}
    assert len(versions) == len(pins)
    for declared in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
        assert versions[declared.name] in declared.specifier
    assert ("backports-zstd" in versions) == (python < "3.14")  # from then on, it refuses to be installed
