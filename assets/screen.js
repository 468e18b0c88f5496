// Puts a reply on the page. All HTML here was escaped by the server.
window.beamcap ??= {};

beamcap.screen = (() => {
  const byId = (id) => document.getElementById(id);
  const setProps = (id, props) => dash_clientside.set_props(id, props);
  const held = {}; // by element id: the value that each control is known to hold
  const statuses = {};
  const waitingHtml = [];

  function writeWaitingHtml() {
    for (const [id, html] of waitingHtml.splice(0)) byId(id).innerHTML = html;
  }

  function showParts(parts) {
    writeWaitingHtml();
    const figures = {};
    const inView = [];
    for (const [name, part] of Object.entries(parts)) {
      const [id, kind] = name.split(".");
      if (kind === "html") (byId(id).getBoundingClientRect().top < innerHeight ? inView : waitingHtml).push([id, part]);
      else if (kind === "props") setProps(id, part);
      else figures[id] = { ...figures[id], [kind]: part };
    }
    for (const [id, html] of inView) byId(id).innerHTML = html;
    requestAnimationFrame(() => setTimeout(writeWaitingHtml)); // what is below the window follows the next frame
    beamcap.plots.ready.then(() => {
      for (const [id, changes] of Object.entries(figures)) beamcap.plots.draw(id, changes);
    });
  }

  // Says whether the value is news, since a value that the page set comes back as an event too.
  function hold(id, value) {
    const isNews = JSON.stringify(held[id]) !== JSON.stringify(value);
    held[id] = value;
    return isNews;
  }

  function showValue(name, value) {
    const typing = document.activeElement;
    if ([name, `${name}-box`].includes(typing?.id) && typing.type === "text" && typing.value !== held[typing.id]) return;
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

  // Dash loads its sliders late and gives their thumbs no name. Watching a thumb is also several
  // times quicker than a callback, since each callback makes Dash visit every component many times.
  function watchSliders(onSlide) {
    const fields = [...document.querySelectorAll(".sliding")];
    if (!fields.every((field) => field.querySelector("[role=slider]"))) return setTimeout(watchSliders, 20, onSlide);
    for (const field of fields) {
      const thumb = field.querySelector("[role=slider]");
      const box = byId(`${field.id}-box`);
      let timer;
      thumb.setAttribute("aria-label", field.querySelector("label").firstChild.textContent);
      new MutationObserver(() => {
        const text = thumb.getAttribute("aria-valuenow");
        if (!hold(`${field.id}-slider`, Number(text))) return;
        onSlide(field.id, text);
        // The box shows the value at once, and Dash hears of it when the thumb is let go.
        hold(box.id, (box.value = text));
        clearTimeout(timer);
        timer = setTimeout(function tell() {
          if (field.matches(":active")) timer = setTimeout(tell, 100);
          else setProps(box.id, { value: held[box.id] });
        }, 200);
      }).observe(thumb, { attributeFilter: ["aria-valuenow"] });
    }
  }

  function fitStage() {
    document.documentElement.style.setProperty("--slide-scale", Math.min(innerWidth / 1280, innerHeight / 720));
  }
  addEventListener("resize", fitStage);
  fitStage();

  return { showParts, hold, showValue, showErrors, notify, showStatus, showView, watchSliders };
})();
