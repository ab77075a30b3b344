"use strict";

function drawCharts() {
  for (const element of document.querySelectorAll("[data-chart]")) {
    const { chart, series, latitude } = element.dataset;
    if (chart === "sun") {
      draw(element, CHARTS.sun, { rows: [{ latitude: Number(latitude) }] });
      continue;
    }
    const named = Object.entries(JSON.parse(series));
    const rows = named.flatMap(([name, points]) => points.map(([x, y]) => ({ series: name, x, y })));
    const spec = { ...CHARTS[chart], width: element.clientWidth, autosize: { type: "fit-x", contains: "padding" } };
    if (chart === "radiation") {
      // Its layers are degree days and radiation. One without rows would leave an empty axis.
      const isLoad = ([name]) => name === "Heating degree days";
      spec.layer = spec.layer.filter((_, layer) => named.some((entry) => isLoad(entry) === (layer === 0)));
    }
    draw(element, spec, { rows });
  }
}

drawCharts();
onNewWidth(drawCharts);
