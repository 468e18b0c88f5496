// Puts a reply on the page. All HTML here was escaped by the server.
window.beamcap ??= {};

beamcap.screen = (() => {
  const byId = (id) => document.getElementById(id);
  const setProps = (id, props) => dash_clientside.set_props(id, props);
  const figures = {};
  const held = {}; // by element id: the value that each control is known to hold
  let statuses = {};

  function showParts(parts) {
    const redrawn = new Set();
    for (const [name, part] of Object.entries(parts)) {
      const [id, kind] = name.split(".");
      if (kind === "html") byId(id).innerHTML = part;
      else if (kind === "props") setProps(id, part);
      else {
        figures[id] = { ...figures[id], [kind]: part };
        redrawn.add(id);
      }
    }
    for (const id of redrawn) {
      setProps(id, { figure: figures[id] });
      byId(id).parentElement.dataset.drawn = "";
    }
  }

  // Says whether the value is news, since a value that the page set comes back as an event too.
  function hold(id, value) {
    const isNews = JSON.stringify(held[id]) !== JSON.stringify(value);
    held[id] = value;
    return isNews;
  }

  function showValue(name, value) {
    const controls = { [name]: value, [`${name}-box`]: value, [`${name}-slider`]: Number(value) };
    for (const [id, shown] of Object.entries(controls)) if (id in held && hold(id, shown)) setProps(id, { value: shown });
  }

  function showErrors(errors) {
    for (const slot of document.querySelectorAll(".error")) {
      const name = slot.id.replace(/-error$/, "");
      const text = errors[name] ?? "";
      if (slot.textContent === text) continue;
      slot.textContent = text;
      (byId(`${name}-box`) ?? byId(name))?.setAttribute("aria-invalid", Boolean(text));
      if (text) slot.closest("details")?.setAttribute("open", "");
    }
  }

  function notify(texts) {
    const notices = byId("notices");
    notices.replaceChildren(...texts.map((text) => Object.assign(document.createElement("p"), { textContent: text })));
    if (!texts.length) return;
    notices.append(Object.assign(document.createElement("button"), { className: "link", textContent: "Dismiss", onclick: () => notify([]) }));
    notices.scrollIntoView({ block: "nearest" });
  }

  // One bar serves several kinds of work; the latest to begin is in front.
  function showStatus(source, status) {
    if (!status && !statuses[source]) return;
    if (status) statuses[source] = status;
    else delete statuses[source];
    const shown = Object.values(statuses).at(-1);
    const bar = byId("status");
    bar.toggleAttribute("data-shown", Boolean(shown));
    bar.toggleAttribute("data-cancellable", Boolean(shown?.cancel));
    beamcap.screen.cancel = shown?.cancel;
    byId("status-text").textContent = shown?.label ?? "";
    byId("status-bar").hidden = shown?.fraction === undefined;
    byId("status-bar").value = shown?.fraction ?? 0;
  }

  function showView(values, isStale) {
    const page = byId("page");
    const facts = { tab: values.tab, present: values.present, designs: values.designs.length, wide: values.designs.length > 2 || values.projection === "3d", stale: isStale };
    for (const [key, value] of Object.entries(facts)) if (page.dataset[key] !== String(value)) page.dataset[key] = value;
    document.title = values.title ? `${values.title} · beamcap` : "beamcap";
  }

  // Dash loads its sliders late and gives their thumbs no name.
  function labelSliders() {
    const fields = [...document.querySelectorAll(".sliding")];
    for (const field of fields) field.querySelector("[role=slider]")?.setAttribute("aria-label", field.querySelector("label").firstChild.textContent);
    if (!fields.every((field) => field.querySelector("[role=slider]"))) setTimeout(labelSliders, 100);
  }

  function fitStage() {
    document.documentElement.style.setProperty("--slide-scale", Math.min(innerWidth / 1280, innerHeight / 720));
  }
  addEventListener("resize", fitStage);
  fitStage();

  return { figures, showParts, hold, showValue, showErrors, notify, showStatus, showView, labelSliders };
})();
