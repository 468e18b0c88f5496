// The page's state is its address, plus the edits that the server has not yet accepted.
// components/exchange.py is the other end.
window.beamcap ??= {};

beamcap.state = (() => {
  const { screen } = beamcap;
  const POLL_MS = 200;
  const PAUSE_BETWEEN_STEPS_MS = 800; // changes closer together than this are one step of Back
  const narrow = matchMedia("(max-width: 640px)");
  const digests = {};
  let address = location.search;
  let lastComputed = {}; // the values that Cancel returns to
  let values = {};
  let edits = {};
  let file = null;
  let visit = 0; // counts jumps to another address; a reply from before one is void
  let isArriving = true;
  let carriedNotices = [];
  let changedAt = 0;
  let historyTimer;
  let onSettled = [];

  function recordAddress(isNewStep) {
    if (isNewStep) return history.pushState(null, "", address);
    // Browsers ration history calls, so a drag writes only now and then.
    historyTimer ??= setTimeout(() => {
      historyTimer = undefined;
      history.replaceState(null, "", address);
    }, 100);
  }

  // The server drops work that nobody asks for, so Cancel only has to stop asking. Back undoes it.
  function editsThatStop({ undo }) {
    const wanted = undo
      ? Object.entries(undo).map(([name, fallback]) => [name, lastComputed[name] ?? fallback])
      : Object.entries({ paper: { monte_carlo: "off" }, tradeoffs: { frontier: "off" } }[values.tab] ?? {});
    const changes = wanted.filter(([name, value]) => String(value) !== String(values[name]));
    if (changes.length) return Object.fromEntries(changes);
    return undo && address.includes("pin=1") ? { pin: false } : undefined;
  }

  function receive(request, reply) {
    if (request.visit !== visit) return 0;
    if (reply.address !== address) {
      address = reply.address;
      recordAddress(!isArriving && performance.now() - changedAt > PAUSE_BETWEEN_STEPS_MS);
      changedAt = isArriving ? -Infinity : performance.now();
    }
    if (isArriving || request.file !== null) screen.notify([...carriedNotices.splice(0), ...reply.notices]);
    isArriving = false;
    if (file === request.file) file = null;
    values = reply.values;
    for (const [name, value] of Object.entries(request.edits)) {
      if (edits[name] === value && !(name in reply.errors)) delete edits[name];
    }
    for (const [name, value] of Object.entries(values)) if (!(name in edits)) screen.showValue(name, value);
    Object.assign(digests, reply.digests);
    screen.showView(values, Boolean(reply.waiting?.undo));
    screen.showErrors(reply.errors);
    screen.showParts(reply.parts);
    if (!reply.waiting?.undo) lastComputed = values;
    const stopping = reply.waiting && editsThatStop(reply.waiting);
    screen.showStatus("page", reply.waiting && { ...reply.waiting, cancel: stopping && (() => edit(stopping)) });
    if (Object.keys(edits).every((name) => name in reply.errors)) onSettled.splice(0).forEach((resolve) => resolve(address));
    return reply.waiting ? POLL_MS : undefined;
  }

  const ask = beamcap.makeGate({
    compose: () => ({ address, edits: { ...edits }, file, digests: { ...digests }, is_narrow: narrow.matches, visit }),
    receive,
    onTrouble({ status, message }) {
      if (![400, 413].includes(status)) {
        return screen.showStatus("page", { label: "The server is not answering. Your changes are kept; trying again…" });
      }
      // Asking again cannot help, as with an address or a pasted value that is far too long.
      open(isArriving ? "" : address, [`The server refused the last change, which has been undone. ${message}`]);
    },
  });

  function edit(changes) {
    Object.assign(edits, changes);
    ask();
  }

  function open(newAddress, notices = []) {
    carriedNotices = notices;
    address = newAddress;
    edits = {};
    file = null;
    visit += 1;
    isArriving = true;
    recordAddress(false);
    ask();
  }

  function openFile(base64) {
    file = base64;
    edits = {};
    ask();
  }

  // The address once all edits so far are in it, as when a box is left by clicking Copy link.
  function settledAddress() {
    return new Promise((resolve) => {
      onSettled.push(resolve);
      setTimeout(ask, 30);
    });
  }

  function onControl(value) {
    const id = dash_clientside.callback_context.triggered_id;
    if (!screen.hold(id, value)) return;
    const name = id.replace(/-box$/, "");
    if (name === "designs" && value.includes("imported") && !values.pattern) {
      screen.showValue(name, values.designs); // there is nothing to show yet: ask for a file instead
      return beamcap.actions.choosePattern();
    }
    const order = [...document.querySelectorAll("#designs input")].map((box) => box.value);
    edit({ [name]: name === "designs" ? order.filter((design) => value.includes(design)) : value });
  }

  function start(controls) {
    for (const [id, value] of Object.entries(controls)) screen.hold(id, value);
    screen.watchSliders((name, value) => edit({ [name]: value }));
    ask();
  }

  addEventListener("popstate", () => open(location.search));
  narrow.addEventListener("change", ask);
  window.dash_clientside ??= {};
  dash_clientside.beamcap = { start, onControl };

  // With the edits still on their way, so that later ones do not end up in the baseline.
  const pin = () => edit({ pin: { ...edits, pin: undefined } });

  return { edit, pin, openFile, settledAddress, values: () => values };
})();
