"""The gate alone, on a stopped clock, with the test in the place of Dash and the server."""

import pytest

from tests.servers import ROOT

DASH = """() => {
  window.writes = [];
  window.dash_clientside = { set_props: (id, props) => writes.push([id, Object.values(props)[0]]) };
}"""
PIN, KEEP = {"pin": True}, {"keep": "tapered"}


def sinr(value):
    return {"sinr_req_db": value}


class Gate:
    def __init__(self, page):
        self.page = page

    def call(self, name, *arguments):
        self.page.evaluate("([name, given]) => beamcap[name](...given)", [name, arguments])

    def written(self, element_id):
        return [value for name, value in self.page.evaluate("writes") if name == element_id]

    @property
    def request(self):
        return self.written("request")[-1]

    @property
    def asks_for(self):
        return self.request["address"], self.request["steps"]

    def frame_replies(self, request, address):
        self.call("onReply", {"number": request["number"], "kept": {"address": address}})

    def screen_replies(self, request, is_waiting=False):
        self.call("onReply", {"number": request["number"], "is_waiting": is_waiting})

    def answer(self, address, request=None):
        request = request or self.request
        self.screen_replies(request)
        if request["number"] in self.written("frame-request"):
            self.frame_replies(request, address)

    def wait(self, milliseconds):
        self.page.clock.run_for(milliseconds)

    def is_idle(self):
        count = len(self.written("request"))
        self.wait(60_000)
        return len(self.written("request")) == count


@pytest.fixture
def gate(profile):
    page = profile.browser.new_page()
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    page.evaluate(DASH)
    page.add_script_tag(path=ROOT / "assets/00-gate.js")
    page.evaluate("() => { beamcap.showControls = () => {}; }")
    opened = Gate(page)
    opened.call("onAddress", "?start")
    opened.answer("?start")
    yield opened
    page.close()


@pytest.mark.parametrize("is_frame_first", [True, False])
def test_a_step_taken_meanwhile_waits_for_both_replies_and_goes_next(gate, is_frame_first):
    gate.call("edit", PIN)
    first = gate.request
    gate.call("edit", KEEP)
    replies = [lambda: gate.frame_replies(first, "?pinned"), lambda: gate.screen_replies(first)]
    for reply in replies[:: 1 if is_frame_first else -1]:
        assert gate.request == first
        reply()
        gate.wait(1)
    assert gate.asks_for == ("?pinned", [KEEP])
    gate.answer("?kept")
    assert (gate.is_idle(), gate.written("address")[-1]) == (True, "?kept")


def test_a_lost_request_is_repeated_with_every_step_and_the_page_says_so(gate):
    gate.call("edit", PIN)
    gate.call("edit", KEEP)
    gate.wait(3000)
    assert (gate.asks_for, gate.written("silence")) == (("?start", [PIN, KEEP]), [False])
    gate.answer("?both")
    assert (gate.is_idle(), gate.written("silence"), gate.written("address")) == (True, [False, True], ["?both"])


def test_when_only_the_tabs_reply_is_lost_the_accepted_step_is_not_taken_twice(gate):
    gate.call("edit", KEEP)
    gate.frame_replies(gate.request, "?kept")
    gate.wait(3000)
    assert gate.asks_for == ("?kept", [])


def test_a_late_reply_changes_nothing(gate):
    gate.call("edit", PIN)
    late = gate.request
    gate.call("edit", KEEP)
    gate.wait(3000)
    gate.answer("?pinned", late)  # before the answer to its repeat
    gate.wait(3000)
    assert gate.asks_for == ("?start", [PIN, KEEP])
    gate.answer("?both")
    gate.answer("?pinned", late)  # and after it
    assert (gate.is_idle(), gate.written("address")) == (True, ["?both"])


def test_a_drag_sends_its_newest_value_and_makes_one_step_of_back(gate):
    gate.call("edit", sinr(5), True)
    first = gate.request
    for value in (6, 7):
        gate.call("edit", sinr(value), True)
    gate.answer(None, first)
    gate.wait(1)
    assert (gate.request["is_quick"], gate.request["steps"]) == (True, [sinr(5), sinr(7)])
    gate.answer(None)
    gate.wait(200)  # the slider rests
    assert (gate.request["is_quick"], gate.request["steps"][-1]) == (False, sinr(7))
    gate.answer("?7")
    assert (gate.is_idle(), gate.written("address")) == (True, ["?7"])


def test_what_waits_for_a_slider_is_marked_until_the_reply_for_its_rest(gate):
    def is_marked():
        return gate.page.locator("body[data-sliding]").count() == 1

    assert not is_marked()
    gate.call("edit", sinr(5), True)
    gate.wait(600)
    gate.call("edit", sinr(6), True)
    gate.answer(None)
    gate.wait(1)
    assert gate.request["is_quick"]
    assert gate.written("frame-request")[-1] == gate.request["number"]  # it is due, and takes every step
    gate.answer("?6")
    gate.wait(200)
    assert (gate.asks_for, gate.request["is_quick"], is_marked()) == (("?6", []), False, True)
    gate.answer("?6")
    assert (is_marked(), gate.is_idle()) == (False, True)


def test_a_value_that_comes_while_the_last_is_being_accepted_is_kept(gate):
    gate.call("edit", sinr(5), True)
    gate.answer(None)
    gate.wait(200)
    gate.call("edit", sinr(6), True)
    gate.answer("?5")
    gate.wait(1)
    assert gate.asks_for == ("?5", [sinr(6)])


def test_back_during_a_drag_wins_over_its_steps_its_reply_and_its_unwritten_address(gate):
    gate.call("edit", sinr(5), True)
    gate.answer(None)
    gate.wait(200)
    gate.answer("?5")  # to be written in half a second
    gate.call("edit", sinr(6), True)
    gate.answer(None)
    gate.wait(200)
    overtaken = gate.request
    gate.call("edit", sinr(7), True)
    gate.call("onAddress", "?earlier")
    assert (gate.asks_for, gate.request["is_quick"]) == (("?earlier", []), False)
    gate.answer("?6", overtaken)
    gate.answer("?earlier")
    assert (gate.is_idle(), gate.written("address")) == (True, [])
    gate.call("edit", PIN)
    assert gate.asks_for == ("?earlier", [PIN])


def test_slow_work_is_asked_for_until_it_is_done(gate):
    gate.call("edit", PIN)
    first = gate.request
    gate.frame_replies(first, "?pinned")
    gate.screen_replies(first, is_waiting=True)
    gate.wait(200)
    assert gate.asks_for == ("?pinned", [])
    gate.answer("?pinned")
    assert gate.is_idle()
