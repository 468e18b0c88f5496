// Keeps one request in flight, then sends the newest state. Left to itself, Dash sends one for every mouse
// move and drops each reply that a newer request has overtaken, so a drag paints nothing until it ends.
// The gate calls the page's callback itself: Dash's scheduler would double the time to a repaint, and
// does not say when a call has failed.
window.beamcap ??= {};

beamcap.makeGate = ({ compose, receive, onTrouble }) => {
  const SILENCE_MS = 15000;
  let isBusy = false;
  let isWanted = false;
  let failures = 0;
  let timer;

  async function call(value) {
    const body = { output: "reply.data", outputs: { id: "reply", property: "data" }, inputs: [{ id: "request", property: "data", value }] };
    const response = await fetch(beamcap.url("_dash-update-component"), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(SILENCE_MS),
    });
    if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
    return (await response.json()).response.reply.data;
  }

  async function send() {
    clearTimeout(timer);
    isBusy = true;
    isWanted = false;
    const request = compose();
    let againMs;
    try {
      againMs = receive(request, await call(request));
      failures = 0;
    } catch (error) {
      if (++failures > 1) onTrouble(error);
      againMs = Math.min(200 * 2 ** failures, 3000);
    }
    await new Promise((resolve) => setTimeout(resolve)); // the browser draws this reply first
    isBusy = false;
    if (isWanted && !failures) send();
    else if (againMs !== undefined) timer = setTimeout(send, againMs);
  }

  return function ask() {
    isWanted = true;
    if (!isBusy) send();
  };
};
