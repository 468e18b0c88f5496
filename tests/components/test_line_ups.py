"""The tests of numbers can only see a swap or a missing scale while their line-ups stay unequal."""

from tests.components.line_ups import MIXED, is_dead
from tests.components.ties import on_each_line_up


@on_each_line_up
def test_no_two_designs_carry_the_same_users(line_up):
    users = [each.result().users for each in (*line_up.entries, *line_up.pinned)]
    assert len({round(each, 1) for each in users}) == len(users)
    assert min(users) >= 1


def test_the_mixed_line_up_has_three_scales_and_one_dead_spot():
    assert len({each.scale for each in (*MIXED.entries, *MIXED.pinned)}) == 3
    assert [is_dead(each.result()) for each in MIXED.entries] == [False, False, True]
