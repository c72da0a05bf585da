
// What the pages of clones and of the matrix share: the summary, the theme, the assumptions and the keys.
function setUpFrame(data, keys) {
  byId("summary").textContent = data.summary;
  const root = document.documentElement.dataset;
  root.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  byId("theme").addEventListener("click", () => (root.theme = root.theme === "dark" ? "light" : "dark"));

  const remarks = [...data.notes, ...data.assumptions.map((it) => `${shortPlace(it)}: ${it.message}`)];
  byId("assumptions").hidden = remarks.length === 0;
  byId("assumptions").append(element("summary", {}, `Assumptions (${remarks.length})`),
    fill(element("ul"), remarks.map((text) => element("li", {}, text))));

  const actions = { t: () => byId("theme").click(), "/": () => byId("search").select(), ...keys };
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select") || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  });
}

const sourceLine = (className, number, text) =>
  element("div", { className: `line ${className}` }, element("span", {}, number || ""), element("span", {}, text));
