"""The manual's worked example of a new kind of antenna, followed step by step in a copy of the source."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.servers import ROOT

STEP = re.compile(r"^```(python|diff|console)(?: file=(\S+))?\n(.*?)^```", re.DOTALL | re.MULTILINE)


def patched(text, diff):
    lines = diff.splitlines(keepends=True)
    before, after = ("".join(line[1:] for line in lines if line[0] != dropped) for dropped in "+-")
    assert text.count(before) == 1, f"The source does not have these lines exactly once:\n{before}"
    return text.replace(before, after)


@pytest.mark.slow
def test_the_worked_example_prints_what_the_manual_says(tmp_path):
    for folder in ("engine", "components", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "app.py", tmp_path)
    steps = STEP.findall((ROOT / "docs" / "new-antenna.md").read_text(encoding="utf-8"))
    assert {language for language, *_ in steps} == {"python", "diff", "console"}
    for language, name, text in steps:
        if language == "python":
            (tmp_path / name).write_text(text, encoding="utf-8")
        elif language == "diff":
            (tmp_path / name).write_text(patched((tmp_path / name).read_text(encoding="utf-8"), text), encoding="utf-8")
        else:
            command, printed = text.split("\n", 1)
            arguments = shlex.split(command.removeprefix("$ beamcap "))
            run = subprocess.run(
                [sys.executable, "-X", "utf8", "app.py", *arguments],
                cwd=tmp_path,
                capture_output=True,
                encoding="utf-8",
            )
            assert run.returncode == 0, run.stderr
            rows = [line.split() for line in run.stdout.splitlines()]
            assert all(line.split() in rows for line in printed.splitlines() if line != "..."), run.stdout
