"""Checks of a real server's answers. The right numbers are those that the library gives in this process."""

from concurrent.futures import ThreadPoolExecutor

from engine import Scenario, evaluate

SYNTHESIS = "Computed shaped_weights"


def assert_right(server, **fields):
    expected = {name: each.users_per_cell for name, each in evaluate(Scenario(**fields)).designs.items()}
    assert server.finished(edits=fields).users == expected


def assert_eight_people_cause_one_synthesis(one, two):
    with ThreadPoolExecutor(8) as people:
        list(people.map(lambda server: assert_right(server, array_elements=91), [one, two] * 4))
    assert len(one.logged(SYNTHESIS) + two.logged(SYNTHESIS)) == 2  # the default's, and this one
