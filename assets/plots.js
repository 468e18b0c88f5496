// Draws figures with Plotly itself. Through dcc.Graph, each would cost a pass over every Dash component.
window.beamcap ??= {};

beamcap.plots = (() => {
  const DOUBLE_CLICK_MS = 300; // Plotly's own limit
  const figures = {};

  // The copy that Dash serves for dcc.Graph, asked for until it comes.
  const ready = new Promise(function load(resolve) {
    const script = Object.assign(document.createElement("script"), { src: beamcap.url("_dash-component-suites/plotly/package_data/plotly.min.js") });
    script.onload = resolve;
    script.onerror = () => setTimeout(load, 1000, resolve);
    document.head.append(script);
  });

  const resized = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      const { width, height } = target._fullLayout;
      const isOff = Math.abs(contentRect.width - width) > 1 || Math.abs(contentRect.height - height) > 1;
      if (contentRect.width && isOff) Plotly.Plots.resize(target).catch(() => {}); // refused if hidden meanwhile
    }
  });

  // `changes` holds new data, a new layout or both.
  function draw(id, changes) {
    const figure = (figures[id] = { ...figures[id], ...changes });
    const frame = document.getElementById(id);
    const isNew = !frame.firstChild;
    const plot = frame.firstChild ?? frame.appendChild(document.createElement("div"));
    // Plotly writes a user's zoom into the layout that it is given, so it gets a copy.
    Plotly.react(plot, figure.data, structuredClone(figure.layout), JSON.parse(frame.dataset.config));
    if (!isNew) return;
    // A click waits a moment, in case it is the first half of the double click that undoes a zoom.
    let timer;
    plot.on("plotly_click", ({ points: [point] }) => {
      clearTimeout(timer);
      timer = setTimeout(beamcap.onPoint, DOUBLE_CLICK_MS, point, figures[id].layout);
    });
    plot.addEventListener("mousedown", () => clearTimeout(timer), true);
    plot.on("plotly_doubleclick", () => setTimeout(() => clearTimeout(timer)));
    resized.observe(plot);
  }

  return { ready, draw };
})();
