// "Find a site" moves the map to the sites that match, and keeps their rows in the tables.
"use strict";

const finder = document.getElementById("find");
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const foldedNames = data.sites.map(({ name }) => folded(name));
const MOST_FOUND = 50;

// A site with just that name or id comes before those that are only named after it.
function sitesMatching(wanted) {
  const numbers = [...data.sites.keys()];
  const exact = numbers.filter((n) => foldedNames[n] === wanted || folded(data.sites[n].id) === wanted);
  return exact.length ? exact : numbers.filter((n) => foldedNames[n].includes(wanted));
}

subjects.found = (sites) => {
  if (sites.length === 1) return subjects.place(sites[0]);
  const shown = sites.slice(0, MOST_FOUND);
  const names = shown.slice(0, 5).map((site) => data.sites[site].name);
  const title = sites.length ? `${sites.length} sites match` : "No site matches";
  return { own: [], atStake: [], sites: shown, told: describe(title, names) };
};

finder.addEventListener("input", () => {
  const wanted = folded(finder.value.trim());
  for (const row of document.querySelectorAll("table.figures tbody tr")) {
    row.hidden = !folded(row.cells[1].textContent).includes(wanted);
  }
  if (wanted) pick("found", sitesMatching(wanted));
  else unpick();
});

// Paper gets the whole plan, whatever was picked, filtered or folded on the screen.
addEventListener("beforeprint", () => {
  finder.value = "";
  finder.dispatchEvent(new Event("input"));
  for (const folder of document.querySelectorAll("#doubts details")) folder.open = true;
});
