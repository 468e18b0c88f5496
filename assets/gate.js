// Keeps one request in flight, then sends the newest state. Dash would send one for every mouse move
// and drop each reply that a newer request has overtaken, so a drag would paint nothing until it ends.
window.beamcap ??= {};

beamcap.makeGate = ({ compose, receive, onTrouble }) => {
  const SILENCE_MS = 15000;
  let serial = 0;
  let inFlight = null;
  let isWanted = false;
  let failures = 0;
  let timer;

  function send() {
    clearTimeout(timer);
    isWanted = false;
    inFlight = { ...compose(), serial: ++serial };
    timer = setTimeout(fail, SILENCE_MS);
    dash_clientside.set_props("request", { data: inFlight });
  }

  function fail() {
    clearTimeout(timer);
    if (++failures > 1) onTrouble();
    timer = setTimeout(send, Math.min(200 * 2 ** failures, 3000));
  }

  return {
    ask() {
      isWanted = true;
      if (!inFlight) send();
    },

    onReply(reply) {
      if (reply.serial !== inFlight?.serial) return;
      clearTimeout(timer);
      failures = 0;
      const request = inFlight;
      let againMs;
      try {
        againMs = receive(request, reply);
      } finally {
        inFlight = null;
        // The pause lets the browser paint this reply before the next one is asked for.
        if (isWanted || againMs !== undefined) timer = setTimeout(send, isWanted ? 0 : againMs);
      }
    },

    // Dash says when a call ends, but not how: one that ends with no reply soon after has failed.
    onFlight(isRunning) {
      if (!inFlight) return;
      clearTimeout(timer);
      timer = setTimeout(fail, isRunning ? SILENCE_MS : 500);
    },
  };
};
