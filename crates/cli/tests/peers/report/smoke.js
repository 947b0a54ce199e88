// Works the report as a reader would, and prints one line with what it showed.
const seen = [];
const find = (selector) => document.querySelector(selector);
const note = (...selectors) => seen.push(...selectors.map((selector) => find(selector).textContent.trim()));

function navigate(action) {
  const changed = new Promise((done) => addEventListener("hashchange", done, { once: true }));
  action();
  return changed;
}

addEventListener("error", ({ message }) => seen.push(message));
await new Promise((done) => addEventListener("load", () => setTimeout(done)));
try {
  note("#modules td");
  await navigate(() => find("#list a").click());
  find(".flow").click();
  note("h1", "mark");
  await navigate(() => find("#caption a").click());
  note("h1", ".flow[aria-pressed=true] .ends");
  await navigate(() => history.back());
  note("h1", "mark");
  document.dispatchEvent(new KeyboardEvent("keydown", { key: "2" }));
  await navigate(() => find("#list a").click());
  note(".heading h2");
  document.dispatchEvent(new KeyboardEvent("keydown", { key: "3" }));
  await navigate(() => find("#list a[href*=unused-argument]").click());
  note("h1");
} catch (error) {
  seen.push(String(error));
}
window.dump(`\nseen: ${seen.join(" | ")}\n`);
