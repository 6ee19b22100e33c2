// Picking a row, a line on the map or a point on the chart shows what is at stake there.
"use strict";

const GLOW = "#ffe14d";
const glowing = pane("picked", 450);
const highlight = L.featureGroup().addTo(map);
const panel = document.getElementById("picked");
const mark = document.getElementById("mark");
let picked = null;

const spansAt = data.sites.map(() => []);
data.spans.forEach((span, number) => span.ends.forEach((site) => spansAt[site].push(number)));

// The sites and spans that can be reached from `start` without using the `closed` spans.
function reach(start, closed) {
  const [sites, spans] = [new Set([start]), new Set()];
  for (const site of sites) {
    for (const span of spansAt[site]) {
      if (closed.has(span)) continue;
      spans.add(span);
      data.spans[span].ends.forEach((end) => sites.add(end));
    }
  }
  return { sites: [...sites], spans: [...spans] };
}

// Each gives the picked edges, the edges at stake, the sites to mark, and the words.
const subjects = {
  link(number) {
    const [link, edge] = [data.links[number], data.spans.length + number];
    const told = describe(edgeTitle(edge), link.facts);
    return { own: [edge], atStake: link.protects, sites: link.ends, told, mark: link.mark };
  },
  weak(number) {
    const { own, sites, title } = data.weak[number];
    return { own, atStake: own, sites, told: describe(title, ["Unprotected"]) };
  },
  bridge(number) {
    const [span, farEnd] = data.bridges[number];
    const { sites, spans } = reach(farEnd, new Set([span]));
    return { own: [span], atStake: spans, sites, told: describe(edgeTitle(span), edges[span].facts) };
  },
  place(site) {
    const { name, facts } = data.sites[site];
    return { own: [], atStake: [], sites: [site], told: describe(name, facts) };
  },
  site(number) {
    const site = data.cutSites[number];
    const { name, facts } = data.sites[site];
    return { own: [], atStake: spansAt[site], sites: [site], told: describe(name, facts) };
  },
};

function drawHighlight({ own, atStake, sites }) {
  const look = { renderer: glowing, interactive: false };
  const stroke = (numbers, color, weight) => {
    const parts = numbers.flatMap((number) => edges[number].parts);
    if (parts.length) highlight.addLayer(L.polyline(parts, { ...look, color, weight }));
  };
  stroke(atStake, GLOW, 10);
  stroke(own, "#fff", 9);
  for (const [pen, { colour }] of Object.entries(data.pens)) {
    const drawnWith = (number) => edges[number].pen === pen;
    stroke(atStake.filter(drawnWith), pen === "protected" ? "#b86e00" : colour, 2.5);
    stroke(own.filter(drawnWith), colour, 5);
  }
  for (const { at } of sites.map((site) => data.sites[site]).filter((site) => site.at)) {
    const dot = { radius: 5.5, color: "#fff", weight: 1.5, fillColor: "#1d2530", fillOpacity: 1 };
    highlight.addLayer(L.circleMarker(at, { ...look, ...dot }));
  }
}

function pick(kind, number) {
  const button = document.querySelector(`[data-pick="${kind}"][data-number="${number}"]`);
  document.querySelector("tr.picked")?.classList.remove("picked");
  highlight.clearLayers();
  picked = kind ? subjects[kind](number) : null;
  panel.hidden = !picked;
  map.getPane("overlayPane").style.opacity = picked ? 0.35 : 1;
  mark?.setAttribute("visibility", picked?.mark ? "visible" : "hidden");
  if (!picked) return relabel();
  if (picked.mark) ["cx", "cy"].forEach((axis, n) => mark.setAttribute(axis, picked.mark[n]));
  panel.lastChild.replaceChildren(picked.told);
  button?.closest("tr").classList.add("picked");
  const list = button?.closest(".scroll");
  if (list && list.scrollHeight > list.clientHeight) button.closest("tr").scrollIntoView({ block: "nearest" });
  drawHighlight(picked);
  if (highlight.getLayers().length) {
    // The panel is kept clear of what it describes, where the map is wide enough.
    const beside = map.getSize().x > 2 * panel.offsetWidth;
    const paddingTopLeft = [50, beside ? 50 : panel.offsetHeight + 30];
    const paddingBottomRight = [beside ? panel.offsetWidth + 30 : 50, 50];
    const maxZoom = Math.min(homeZoom + 2 / data.dotScale, data.geographic ? 17 : 14);
    map.fitBounds(highlight.getBounds(), { paddingTopLeft, paddingBottomRight, maxZoom, animate: false });
  }
  relabel();
}

function relabel() {
  const involved = picked ? [...picked.own, ...picked.atStake] : [];
  drawLabels([...involved.flatMap((edge) => edges[edge].ends), ...(picked?.sites ?? [])]);
}

function unpick() {
  pick(null);
  showAll();
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("tr")?.querySelector("[data-pick]");
  if (!button) return;
  pick(button.dataset.pick, Number(button.dataset.number));
  map.getContainer().scrollIntoView({ block: "nearest" });
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && picked && unpick());
document.getElementById("unpick").addEventListener("click", unpick);

network.on("click", ({ propagatedFrom: { about } }) => {
  const bridge = data.bridges?.findIndex(([span]) => span === about.edge) ?? -1;
  const site = data.cutSites?.indexOf(about.site) ?? -1;
  const link =
    about.edge >= data.spans.length
      ? about.edge - data.spans.length
      : data.links.findIndex(({ protects }) => protects.includes(about.edge));
  if (link >= 0) pick("link", link);
  else if (bridge >= 0) pick("bridge", bridge);
  else if (site >= 0) pick("site", site);
});

document.getElementById("chart")?.addEventListener("click", ({ currentTarget, clientX, clientY }) => {
  const { x } = new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM().inverse());
  const misses = data.links.map((link) => (link.mark ? Math.abs(link.mark[0] - x) : Infinity));
  pick("link", misses.indexOf(misses.reduce((least, miss) => Math.min(least, miss))));
});

map.on("moveend", relabel);
relabel();
