// Draws the page that the address names, and the header above it.

import { get, go, server } from "./api.js";
import { alert, byId, dismiss, fill, h } from "./dom.js";
import { comparePage } from "./pages/compare.js";
import { dataPage } from "./pages/data.js";
import { frontsPage } from "./pages/fronts.js";
import { homePage, rename } from "./pages/home.js";
import { sweepsPage } from "./pages/sweeps.js";
import { workspacePage } from "./pages/workspace.js";
import { Project } from "./project.js";

/** @import { Page } from "./types.js" */

/** By what follows a project's address. @type {Map<string, {title: string, make: (project: Project) => Page}>} */
const PAGES = new Map([
  ["data", { title: "Data", make: dataPage }],
  ["plans", { title: "Plan", make: workspacePage }],
  ["trade-offs", { title: "Trade-offs", make: frontsPage }],
  ["compare", { title: "Compare", make: comparePage }],
  ["sweeps", { title: "Sweeps", make: sweepsPage }],
]);

/** @type {{project: Project | null, kind: string, page: Page | null}} */
let shown = { project: null, kind: "", page: null };
let visits = 0;

function drawHeader() {
  const { project, kind } = shown;
  const tab = (/** @type {[string, {title: string}]} */ [own, { title }]) =>
    (own !== "sweeps" || server.has_cluster || kind === own) &&
    h(
      "a",
      { href: `${project?.path}${own === "plans" ? "" : `/${own}`}`, "aria-current": own === kind ? "page" : null },
      title,
    );
  const renameThis = async () => {
    const name = project && (await rename(project.saved.name));
    if (name) await project?.request("PATCH", "", { name });
  };
  fill(
    byId("header"),
    h(
      "a.brand",
      { href: "/", "aria-label": "Volery: all projects" },
      h("img", { src: "/static/icon.svg", alt: "" }),
      "Volery",
    ),
    project && [
      h(
        "div.project",
        null,
        h("h1", null, project.saved.name),
        h("button.quiet", { onclick: renameThis }, "Rename"),
        project.review.flights?.synthetic && h("span.badge", null, "Synthetic data"),
        project.isUnsaved &&
          h("button.unsaved", { onclick: () => project.save().then(dismiss) }, "Not saved. Try again"),
      ),
      h("nav", { "aria-label": "Project" }, [...PAGES].map(tab)),
    ],
    server.needs_token &&
      h("form.sign-out", { method: "post", action: "/sign-out" }, h("button.quiet", null, "Sign out")),
  );
  document.title = [PAGES.get(kind)?.title, project?.saved.name, "Volery"].filter(Boolean).join(" · ");
}

/** @param {unknown} failure @returns {Page} */
function failurePage(failure) {
  const message = failure instanceof Error ? failure.message : String(failure);
  const body = [
    h("h1.decision", null, "This page cannot be shown"),
    h("p", null, message),
    h("a", { href: "/" }, "See all projects"),
  ];
  return { root: h("div.page", null, h("div.card", null, body)) };
}

/** @param {string[]} parts of the address @returns {Promise<typeof shown>} */
async function resolve([first, id, kind = "plans"]) {
  if (first === undefined) return { project: null, kind: "", page: await homePage() };
  const make = PAGES.get(kind)?.make;
  if (first !== "projects" || !/^[0-9a-f]{12}$/.test(id) || !make) throw new Error("There is no such page.");
  if (shown.project?.id === id && shown.kind === kind) return shown;
  const project = shown.project?.id === id ? shown.project : await Project.open(id);
  project.addEventListener("change", drawHeader);
  return { project, kind, page: make(project) };
}

async function visit() {
  const [turn, parts] = [++visits, location.pathname.split("/").filter(Boolean)];
  const next = await resolve(parts).catch((failure) => ({ project: null, kind: "", page: failurePage(failure) }));
  if (turn !== visits) return next === shown ? undefined : next.page?.leave?.();
  if (next !== shown && next.page) {
    const isFirst = !shown.page;
    shown.page?.leave?.();
    shown = next;
    drawHeader();
    byId("main").replaceChildren(next.page.root);
    scrollTo(0, 0);
    if (!isFirst) byId("main").focus({ preventScroll: true });
  }
  await shown.page?.visit?.(parts.slice(3));
}

addEventListener("popstate", () => visit().catch(alert));

addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a");
  const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || event.defaultPrevented);
  if (!link || !isPlain || link.hasAttribute("download")) return;
  event.preventDefault();
  if (link.hash) byId(link.hash.slice(1)).focus();
  else go(link.pathname, link.pathname === location.pathname);
});

addEventListener("beforeunload", (event) => {
  if (shown.project?.hasEdits) event.preventDefault();
});

// A file that misses the drop zone would replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());

get("/server")
  .then((facts) => Object.assign(server, facts))
  .then(visit)
  .catch(alert);
