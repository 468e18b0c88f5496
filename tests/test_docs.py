"""The docs against the product."""

import inspect
import json
import re
import shutil
import subprocess
import sys

import pytest

import engine
from app import main
from components.design.phrases import system_words
from components.kit.state.view import View
from components.server.settings import Settings
from engine import Scenario, real_system_steps
from engine.design.requirements import Requirements
from engine.design.verdict import verdict_on
from engine.inputs.fields import as_text
from engine.inputs.kinds import DESIGN_LABELS
from engine.studies.paper import READINGS, equations_fit
from tests.servers import ROOT

PAGES = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}


def table_row(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def test_table_1_is_what_validate_prints(capsys):
    main(["validate"])
    assert f"$ beamcap validate\n{capsys.readouterr().out}```" in PAGES["validation.md"]


def test_the_fits():
    for reading, scenario in READINGS.items():
        fit = equations_fit(reading)
        figures = *(f"{f2:.2f}" for f2 in fit.f2.values()), f"{fit.worst_error:.1%}"
        assert table_row(scenario.pce_convention, as_text(scenario.ebn0_db), *figures) in PAGES["validation.md"]


def test_the_readmes_headline_and_the_steps_to_the_real_system():
    rows = re.findall(
        r"^\| (?:the paper's model|`\w+=.*?) \| (\d+) \| (\d+) \| (\d+) \|$", PAGES["real-system.md"], re.M
    )
    for design, steps in zip(("tapered", "shaped", "optimised"), zip(*rows, strict=True), strict=True):
        # The optimiser's path, unlike the others', depends on the machine's rounding.
        users = [int(step.users) for step in real_system_steps(Scenario(), design)]
        assert list(map(int, steps)) == pytest.approx(users, abs=int(design == "optimised"))
        assert table_row(DESIGN_LABELS[design], steps[0], steps[-1]) in PAGES["README.md"]


@pytest.mark.slow
def test_the_worked_examples_system_meets_its_question_at_its_price(capsys):
    """The search itself takes minutes, and its path can turn on a machine's rounding."""
    command, printed = re.search(r"\$ beamcap (market .*?[^\\])\n(.*?)\n", PAGES["example.md"], re.DOTALL).groups()
    arguments = command.replace("\\", "").split()
    main(arguments)
    assert capsys.readouterr().out.startswith(printed)
    main([*arguments, "--json"])
    asked = Requirements(subscribers=750_000)
    design = verdict_on(Scenario.parse(json.loads(capsys.readouterr().out)["scenario"]), asked)
    assert design.holds and design.lowest_subscribers >= 1.02 * 750_000
    answer = " ".join(f"{system_words(design)}, at a price of {design.price:.0f}.".split())
    assert all(answer in " ".join(PAGES[page].split()) for page in ("README.md", "example.md"))


def test_the_public_functions_are_listed():
    names = [name for name in engine.__all__ if inspect.isfunction(getattr(engine, name))]
    assert [name for name in names if f"`{name}`" not in PAGES["api.md"]] == []


def test_the_help_gives_each_field_with_its_meaning_range_and_default(capsys):
    with pytest.raises(SystemExit):
        main(["evaluate", "--help"])
    listed = dict(re.findall(r"^  (\w+) +(.*)", capsys.readouterr().out.partition("\nfields:")[2], re.MULTILINE))
    assert listed.keys() >= Scenario.specs().keys() - {"candidates"}
    assert listed["ebn0_db"] == "Thermal Eb/N0 (dB): a number from 5 to 40 (default: 13, assumed)"


def test_every_view_key_and_setting_is_listed():
    assert all(f"`{name}`" in PAGES["sharing.md"] for name in View.specs())
    assert all(f"`BEAMCAP_{name.upper()}`" in PAGES["deployment.md"] for name in Settings.specs())


@pytest.mark.slow
def test_python_examples_print_what_their_comments_say(tmp_path):
    shutil.copytree(ROOT / "engine", tmp_path / "beamcap" / "engine")
    (tmp_path / "beamcap" / "__init__.py").touch()
    examples = re.findall(r"```python\n(.*?)```", "".join(PAGES.values()), re.DOTALL)
    assert examples
    for example in examples:
        example += "import sys; assert not {'dash', 'plotly'} & set(sys.modules)"
        run = subprocess.run([sys.executable, "-c", example], cwd=tmp_path, capture_output=True, text=True)
        assert (run.stdout.splitlines(), run.stderr) == (re.findall(r"  # (.*)", example), "")


def test_links_between_pages_lead_somewhere():
    for name, text in PAGES.items():
        for page, anchor in re.findall(r"\]\((?:docs/)?([\w-]+\.md)?#?([\w-]*)\)", text):
            headings = re.findall(r"^#+ (.*)", PAGES[page or name], re.MULTILINE)
            assert not anchor or anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ], (name, anchor)
