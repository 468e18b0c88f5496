// Dash sends a request for every mouse move and drops each reply that a newer one has overtaken, so
// a drag paints nothing until it ends. The gate writes the `request` store once, waits for the answer, then sends
// the steps taken since. Assets load by name, so this one is first.
//
//   state    event                                          next
//   IDLE     a step                                         ASKING
//   ASKING   a step                                         ASKING: it waits in `work.steps`
//   ASKING   all replies, with nothing left to do           IDLE
//   ASKING   all replies, with steps, slow work or a rest   PAUSED
//            still to ask for
//   ASKING   no reply in time                               ASKING anew, with every step, and the page says so
//   PAUSED   a step, or the pause ends                      ASKING
//   any      Back or Forward                                ASKING, for that address and with no steps
//
// Why no step is lost or taken twice: the user's work is always `work.accepted` plus `work.steps`, and each request
// carries both whole. Only `accept` moves steps from the one to the other: just those that the answered request
// carried, and in the same breath as it takes their outcome. A reply to any earlier request is ignored.
window.beamcap = (window.dash_clientside ??= {}).beamcap = { set: (id, props) => dash_clientside.set_props(id, props) };

(() => {
  const [IDLE, ASKING, PAUSED] = ["idle", "asking", "paused"];
  // Each poll takes time from the work that it waits for, so the pause grows to a tenth of the wait so far.
  const [SHORTEST_POLL_MS, LONGEST_POLL_MS, POLL_SHARE] = [200, 1000, 0.1];
  const RETRY_MS = [3000, 3000, 3000, 15000]; // now and then long enough for a server that is only slow
  const FRAME_EVERY_MS = 500; // in a drag
  const narrow = matchMedia("(max-width: 640px)");

  // ASKING also has: `number`; `carried`, how many of the steps are out; `awaited`, the replies still to come;
  // `silences`, the requests before it that got no answer; `isQuick`, whether a slider was moving; and `isWorking`,
  // whether the tab's results are unfinished.
  let state = { name: IDLE };
  let requestCount = 0;
  let lastStepAt = Date.now();
  const work = { accepted: undefined, steps: [], onSettled: [] };
  const drag = { hasMoved: false, frameDueAt: 0 }; // `hasMoved`: since the last request
  const addressBar = { shown: undefined, writtenAt: 0, timer: undefined, followsDrag: false };

  function enter(next) {
    clearTimeout(state.timer);
    state = next;
  }

  // A slider's figures come first. Tables and warnings wait until it rests, and the page dims them meanwhile.
  // The frame, which accepts the steps, joins in at the rest, and now and then in a drag.
  function ask(silences = state.silences ?? 0) {
    const isQuick = drag.hasMoved;
    const hasFrame = !isQuick || Date.now() >= drag.frameDueAt;
    const number = ++requestCount;
    const awaited = new Set(hasFrame ? ["screen", "frame"] : ["screen"]);
    const timer = setTimeout(onSilence, RETRY_MS[silences % RETRY_MS.length]);
    enter({ name: ASKING, number, carried: work.steps.length, awaited, silences, isQuick, timer });
    drag.hasMoved = false;
    const page = { is_quick: isQuick, is_narrow: narrow.matches, is_hidden: document.hidden };
    beamcap.set("request", { data: { ...work.accepted, ...page, steps: [...work.steps], number } });
    if (isQuick) markSliding(true);
    if (!hasFrame) return;
    drag.frameDueAt = Date.now() + FRAME_EVERY_MS;
    beamcap.set("frame-request", { data: number });
  }

  const markSliding = (isSliding) => document.body.toggleAttribute("data-sliding", isSliding);

  function onSilence() {
    if (!state.silences) beamcap.set("silence", { hidden: false });
    ask(state.silences + 1);
  }

  function accept(reply) {
    const isNewAddress = state.carried > 0 && reply.kept.address !== work.accepted.address;
    Object.assign(work, { accepted: reply.kept, steps: work.steps.slice(state.carried) });
    state.carried = 0;
    if (isNewAddress) writeAddress();
    beamcap.showControls(reply, Object.assign({}, ...work.steps));
    if (!work.steps.length) work.onSettled.splice(0).forEach((resolve) => resolve(work.accepted.address));
  }

  function onAnswered() {
    if (state.silences) beamcap.set("silence", { hidden: true });
    if (!state.isQuick) markSliding(false);
    if (!work.steps.length && !state.isWorking && !state.isQuick) return enter({ name: IDLE });
    const hasUnsent = work.steps.length > state.carried;
    const pollMs = Math.min(Math.max(POLL_SHARE * (Date.now() - lastStepAt), SHORTEST_POLL_MS), LONGEST_POLL_MS);
    enter({ name: PAUSED, timer: setTimeout(() => ask(), hasUnsent ? 0 : pollMs) });
  }

  // One step of Back for a whole drag, and fewer writes than Safari's limit of 100 in 30 s.
  function writeAddress() {
    clearTimeout(addressBar.timer);
    addressBar.timer = setTimeout(() => {
      Object.assign(addressBar, { shown: work.accepted.address, writtenAt: Date.now() });
      beamcap.set("address", { search: addressBar.shown });
    }, addressBar.followsDrag ? 500 : Math.max(addressBar.writtenAt + 350 - Date.now(), 0));
  }

  // A slider's new value replaces its last one, unless that is out: `accept` would then take the new one for it.
  function queue(step, isSlider) {
    const last = work.steps.length > (state.carried ?? 0) && work.steps.at(-1);
    if (isSlider && last && Object.keys(last).join() === Object.keys(step).join()) work.steps.pop();
    work.steps.push(step);
  }

  Object.assign(beamcap, {
    edit(step, isSlider = false) {
      if (!step) return;
      lastStepAt = Date.now();
      const isAtRest = state.name !== ASKING && !work.steps.length;
      if (isSlider && isAtRest) drag.frameDueAt = Date.now() + FRAME_EVERY_MS;
      else if (!isSlider) drag.frameDueAt = 0;
      drag.hasMoved = addressBar.followsDrag = isSlider;
      queue(step, isSlider);
      if (state.name !== ASKING || (state.silences && !isSlider)) ask();
    },
    onAddress(address) {
      if (address === addressBar.shown) return; // the gate's own write
      clearTimeout(addressBar.timer);
      addressBar.shown = address;
      lastStepAt = Date.now();
      Object.assign(work, { accepted: { address, groups: work.accepted?.groups }, steps: [] });
      drag.hasMoved = false;
      ask();
    },
    onReply(reply) {
      if (state.name !== ASKING || reply?.number !== state.number) return;
      if (reply.kept) accept(reply);
      else state.isWorking = reply.is_waiting;
      state.awaited.delete(reply.kept ? "frame" : "screen");
      if (!state.awaited.size) onAnswered();
    },
    // The address with all steps in it, even that of a box which the same click has left.
    settledAddress: () =>
      new Promise((resolve) => setTimeout(() => (work.steps.length ? work.onSettled.push(resolve) : resolve(work.accepted.address)), 100)),
  });

  narrow.onchange = document.onvisibilitychange = () => work.accepted && beamcap.edit({});
  // Dash loads Plotly when it is first needed, and does not ask twice.
  addEventListener("error", async ({ target }) => {
    if (target.tagName !== "SCRIPT" || Date.now() - sessionStorage.reloadedAt < 30000) return;
    sessionStorage.reloadedAt = Date.now();
    beamcap.edit({}); // so that the server is known to be there
    location.replace(await beamcap.settledAddress());
  }, true);
})();
