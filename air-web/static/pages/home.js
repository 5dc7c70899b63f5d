// The first page: an example, a drop zone, and the saved projects.

import { call, get, go, server } from "../api.js";
import { alert, announce, ask, byId, fill, h, unseen } from "../dom.js";
import { counted, moment } from "../format.js";
import { checkSizes, Project } from "../project.js";
import { dropzone } from "../scenario/dropzone.js";

/**
 * @typedef {{
 *   id: string, name: string, revision: number, changed: number, flights: string | null, reduction: number,
 *   plans: number, problem?: string,
 * }} Entry
 */

/** Asks for a new name. @param {string} name */
export async function rename(name) {
  const box = /** @type {HTMLInputElement} */ (
    h("input", { type: "text", value: name, required: true, maxlength: server.limits.name_chars })
  );
  const answer = ask("Rename the project", h("label.field", null, "Name", box), ["Cancel", "Rename"]);
  box.select();
  return (await answer) ? box.value : null;
}

/** A project's first name. @param {string} file */
function nameAfter(file) {
  return [...file.replace(/\.\w+$/, "").trim()].slice(0, server.limits.name_chars).join("") || "Flights";
}

/** @returns {Promise<import("../types.js").Page>} */
export async function homePage() {
  const [list, progress] = [h("div"), h("p.muted", { role: "status" })];

  /** @param {string} example */
  async function start(example) {
    go(`/projects/${(await call("POST", "/projects", { example })).id}`);
  }

  /** @param {File[]} files */
  async function startWith(files) {
    checkSizes(files);
    const project = await Project.open((await call("POST", "/projects", { name: nameAfter(files[0].name) })).id);
    await project.upload(files, (file) => fill(progress, `Adding ${file.name}…`)).catch(alert);
    const flights = project.files.find((file) => file.content === "flights");
    if (flights) await project.request("PATCH", "", { name: nameAfter(flights.name) });
    go(`${project.path}/data`);
  }

  /** @param {Entry} entry */
  function item({ id, name, revision, changed, flights, reduction, plans, problem }) {
    const path = `/projects/${id}`;
    /** The list is drawn again even after a refusal, which may mean that it is out of date. */
    const action = (/** @type {string} */ verb, /** @type {() => Promise<unknown>} */ act) =>
      h("button.quiet", { onclick: () => act().finally(draw) }, verb, unseen(` ${name}`));
    const renameIt = async () => {
      const chosen = await rename(name);
      if (chosen) await call("PATCH", `${path}?revision=${revision}`, { name: chosen });
    };
    const copyIt = () => call("POST", `${path}/copy`).then(() => announce(`Copied ${name}.`));
    const deleteIt = async () => {
      if (
        !(await ask(`Delete “${name}”?`, h("p", null, "Its files and plans go with it. This cannot be undone."), [
          "Cancel",
          "Delete",
        ]))
      )
        return;
      await call("DELETE", `${path}?revision=${revision}`);
      byId("projects").focus();
    };
    const facts = () =>
      [flights ?? "No flights yet", `${reduction}% cut`, counted(plans, "plan"), moment(changed)].join(" · ");
    return h(
      "li",
      { id: `project-${id}` },
      h(
        "div",
        null,
        h("a", { href: path }, name),
        problem ? h("p.problem", null, problem) : h("p.muted", null, facts()),
      ),
      h(
        "div.actions",
        null,
        !problem && [action("Rename", renameIt), action("Copy", copyIt)],
        action("Delete", deleteIt),
      ),
    );
  }

  async function draw() {
    /** @type {Entry[]} */
    const entries = await get("/projects");
    fill(
      list,
      entries.length
        ? h("ul.projects.card", null, entries.map(item))
        : h("p.muted", null, "None yet. A project is saved as you work."),
    );
  }

  await draw();
  const root = h(
    "div.page",
    null,
    h(
      "section.hero",
      null,
      h("h1", null, "Choose which flights to stop"),
      h(
        "p",
        null,
        "Say by how much imported infections must fall, and what to protect. Volery finds the closures that cost least, and proves how close to the best they are.",
      ),
    ),
    h(
      "div.starts",
      null,
      h(
        "div.card.example",
        null,
        h("p", null, h("b", null, server.has_spain ? "Spain, September 2020" : "A synthetic example")),
        h(
          "p.muted",
          null,
          server.has_spain
            ? "Two weeks of real arrivals, as published by Peña, Mateos and Jiménez-Martín."
            : "Two weeks of made-up flights and infections between real airports.",
        ),
        h(
          "div.buttons",
          null,
          h("button.primary", { onclick: () => start(server.has_spain ? "spain" : "synthetic") }, "Try an example"),
          server.has_spain && h("button.quiet", { onclick: () => start("synthetic") }, "Use synthetic flights"),
        ),
      ),
      dropzone("Or drop your own files here", startWith),
    ),
    progress,
    h("section", null, h("h2", { id: "projects", tabindex: -1 }, "Projects"), list),
  );
  return { root };
}
