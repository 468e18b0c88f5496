"""The page on zero users quotes the sentences that the engine gives."""

import re

from engine import Scenario, evaluate
from tests.servers import ROOT

PAPER = Scenario(designs="tapered")
REAL = PAPER.real_system()
STOPPED = [  # in the order of the page's table
    PAPER.replace(aperture_wavelengths=6),
    REAL.replace(aperture_wavelengths=7),
    REAL.replace(shadow_loss_db=20, outside_load=0),
    REAL.replace(terminal_eirp_dbm=5),
    PAPER.replace(ebn0_db=5),
    REAL.replace(bit_rate_bps=200_000, terminal_eirp_dbm=60),
    PAPER.replace(bit_rate_bps=600_000),
]


def test_each_cause_of_zero_users_is_quoted_as_it_is_said():
    section = (ROOT / "docs" / "no-answer.md").read_text(encoding="utf-8").split("\n## ")[1]
    for quotation, scenario in zip(re.findall(r'^\| "(.*?)"', section, re.MULTILINE), STOPPED, strict=True):
        assert quotation in evaluate(scenario).designs["tapered"].zero_reason
