"use strict";

const views = new Map();
let queue = Promise.resolve();

// Draws one chart at a time, so that a slow drawing cannot land on top of a later one.
function draw(element, spec, datasets) {
  element.setAttribute("aria-busy", "true");
  const last = (queue = queue
    .then(async () => {
      views.get(element)?.finalize();
      const whole = { ...spec, datasets: { ...spec.datasets, ...datasets } };
      const { view } = await vegaEmbed(element, whole, { renderer: "svg", actions: false, defaultStyle: false });
      views.set(element, view);
      element.latest === last && element.setAttribute("aria-busy", "false");
    })
    .catch(console.error));
  element.latest = last;
}

function debounced(action) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, 150);
  };
}

// A phone fires resize as its address bar slides away, which changes no chart.
function onNewWidth(action) {
  let width = innerWidth;
  addEventListener("resize", debounced(() => {
    if (width !== innerWidth) action();
    width = innerWidth;
  }));
}
