// The links to a plan's files.

import { send } from "../api.js";
import { fill, h } from "../dom.js";

const FILES = [
  ["plan.csv", "Download CSV"],
  ["plan.xlsx", "Download Excel"],
  ["brief.html", "Download brief"],
  ["campaign.toml", "Download campaign file"],
  ["plan.zip", "Download all, with the data"],
];

/** @param {() => unknown} prepare it is awaited before each download */
export function downloads(prepare) {
  const root = h("div.downloads");
  let [folder, pending] = ["", ""];

  /** A brief takes a while, and a plain link would show neither that nor a refusal. @param {MouseEvent} event @param {string} name */
  async function save(event, name) {
    event.preventDefault();
    const address = `${folder}/${name}`;
    pending = name;
    draw();
    try {
      await prepare();
      const href = URL.createObjectURL(await (await send("GET", address)).blob());
      h("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } finally {
      pending = "";
      draw();
    }
  }

  function draw() {
    const link = (/** @type {string[]} */ [name, text]) =>
      h("a.button", { href: `${folder}/${name}`, download: name, onclick: (event) => save(event, name) }, text);
    fill(root, folder && [...FILES.map(link), h("span.muted", { role: "status" }, pending && `Preparing ${pending}…`)]);
  }

  return {
    root,
    /** @param {string} path of a plan, or nothing */
    show(path) {
      folder = path && `/api${path}/files`;
      draw();
    },
  };
}
