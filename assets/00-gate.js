// Dash sends a request for every mouse move and drops each reply that a newer one has overtaken, so
// a drag paints nothing until it ends. The gate writes the `request` store once, waits for the answer, then sends
// the steps taken since. Assets load by name, so this one is first.
window.beamcap = (window.dash_clientside ??= {}).beamcap = { set: (id, props) => dash_clientside.set_props(id, props) };

(() => {
  const POLL_MS = 200;
  const RETRY_MS = [3000, 3000, 3000, 15000]; // now and then long enough for a server that is only slow
  const narrow = matchMedia("(max-width: 640px)");
  let kept, written, flight, timer, addressTimer, framedAt, hasSlid, wasSlide;
  let [steps, onSettled, number, failures, writtenAt] = [[], [], 0, 0, 0];

  function send() {
    clearTimeout(timer);
    // A slider's figures come first: the frame joins in when it rests, and now and then during a drag.
    const isQuick = hasSlid && Date.now() - framedAt < 500;
    [flight, hasSlid] = [{ steps: steps.length, frame: isQuick }, false];
    const page = { is_quick: isQuick, is_narrow: narrow.matches, is_hidden: document.hidden };
    beamcap.set("request", { data: { ...kept, ...page, steps: [...steps], number: ++number } });
    if (!isQuick) beamcap.set("frame-request", { data: (framedAt = Date.now()) });
    timer = setTimeout(() => {
      if (!failures++) beamcap.set("silence", { hidden: false });
      send();
    }, RETRY_MS[failures % RETRY_MS.length]);
  }

  // One step of Back for a whole drag, and fewer writes than Safari's limit of 100 in 30 s.
  function writeAddress() {
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => {
      writtenAt = Date.now();
      beamcap.set("address", { search: (written = kept.address) });
    }, wasSlide ? 500 : Math.max(writtenAt + 350 - Date.now(), 0));
  }

  function accept(reply) {
    if (steps.splice(0, flight.steps).length && reply.kept.address !== kept.address) writeAddress();
    [kept, flight.steps] = [reply.kept, 0];
    beamcap.showControls(reply, Object.assign({}, ...steps));
    if (!steps.length) onSettled.splice(0).forEach((resolve) => resolve(kept.address));
  }

  Object.assign(beamcap, {
    edit(step, isSlider) {
      if (!step) return;
      const last = steps.length > (flight?.steps ?? 0) && steps.at(-1);
      if (isSlider && Object.keys(last).join() === Object.keys(step).join()) steps.pop();
      if (!isSlider || !(flight || steps.length)) framedAt = isSlider ? Date.now() : 0;
      steps.push(step);
      hasSlid = wasSlide = isSlider;
      if (!flight || (failures && !isSlider)) send();
    },
    onAddress(address) {
      if (address === written) return;
      clearTimeout(addressTimer);
      [kept, written, steps, framedAt] = [{ address, groups: kept?.groups }, address, [], 0];
      send();
    },
    onReply(reply) {
      if (!flight || reply?.number !== number) return;
      flight[reply.kept ? "frame" : "screen"] = reply;
      if (reply.kept) accept(reply);
      if (!flight.frame || !flight.screen) return;
      clearTimeout(timer);
      if (failures) beamcap.set("silence", { hidden: true });
      if (steps.length || flight.screen.is_waiting) timer = setTimeout(send, steps.length > flight.steps ? 0 : POLL_MS);
      [flight, failures] = [null, 0];
    },
    // The address with all steps in it, even that of a box which the same click has left.
    settledAddress: () => new Promise((resolve) => setTimeout(() => (steps.length ? onSettled.push(resolve) : resolve(kept.address)), 100)),
  });

  narrow.onchange = document.onvisibilitychange = () => kept && beamcap.edit({});
  // Dash loads Plotly when it is first needed, and does not ask twice.
  addEventListener("error", async ({ target }) => {
    if (target.tagName !== "SCRIPT" || Date.now() - sessionStorage.reloadedAt < 30000) return;
    sessionStorage.reloadedAt = Date.now();
    beamcap.edit({}); // so that the server is known to be there
    location.replace(await beamcap.settledAddress());
  }, true);
})();
