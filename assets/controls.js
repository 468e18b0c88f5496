// Controls, to the gate and back. Only the browser knows what is being typed.
(() => {
  const byId = (id) => document.getElementById(id);
  const held = {}; // by element id
  let presses = 1;
  addEventListener("mousedown", ({ detail }) => (presses = detail), true);

  // After each key, dcc.Input puts the caret back from a timer. On a busy page the next key comes first, and "20,000"
  // becomes "2000,0". The browser keeps the caret by itself, so that call is made to do nothing.
  addEventListener("input", ({ target }) => target.type === "text" && (target.setSelectionRange = () => {}), true);

  // Whether the value is news: one that is set here comes back through the callback.
  const hold = (id, value) => JSON.stringify(held[id]) !== JSON.stringify((held[id] = value));

  function show(id, value) {
    const typing = document.activeElement;
    if (typing?.id === id && typing.type === "text" && typing.value !== held[id]) return;
    if (!hold(id, value) || !byId(id.split("-")[0])) return;
    if (id === "tab") scrollTo(0, 0);
    beamcap.set(id, { value });
  }

  function reveal(name) {
    const control = byId(`${name}-box`) ?? byId(name);
    (control.querySelector("input:checked") ?? control).focus();
    control.closest(".field").animate({ background: ["#ffe9b8", "transparent"] }, 1800);
  }

  onresize = () => document.body.style.setProperty("--fit", Math.min(innerWidth / 1280, innerHeight / 720));
  onresize(); // scales the slide

  Object.assign(beamcap, {
    onSlider(number, text) {
      const id = dash_clientside.callback_context.triggered_id;
      const isMoved = id?.endsWith("-slider") && hold(id, number);
      if (isMoved) beamcap.edit({ [id.split("-")[0]]: number }, true);
      else if (id?.endsWith("-box")) beamcap.onControl(text);
      return isMoved ? (held[id.replace("-slider", "-box")] = String(number)) : dash_clientside.no_update;
    },
    onControl(value) {
      const id = dash_clientside.callback_context.triggered_id;
      if (!id || !hold(id, value)) return;
      const needsFile = id === "designs" && value.includes("imported") && document.querySelector(".none-yet");
      if (needsFile) return beamcap.edit({}), beamcap.choosePattern();
      if (id === "tab") scrollTo(0, 0);
      beamcap.edit({ [id.split("-")[0]]: value });
    },
    onButton(clicks) {
      if (clicks) beamcap.edit(JSON.parse(dash_clientside.callback_context.triggered_id.step));
    },
    onTyped(text) {
      const id = dash_clientside.callback_context.triggered_id;
      if (id) beamcap.edit({ ...JSON.parse(id.typed), text });
    },
    // Plotly reports half of a double click as a click.
    async singleClick(click) {
      await new Promise((resolve) => setTimeout(resolve, 300));
      return presses === 1 ? click : dash_clientside.no_update;
    },
    showControls({ controls, title, revealed }, unsent) {
      for (const [id, value] of Object.entries(controls)) if (!(id.split("-")[0] in unsent)) show(id, value);
      if (revealed) setTimeout(reveal, 100, revealed);
      document.title = title;
    },
  });
})();
