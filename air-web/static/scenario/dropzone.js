import { h } from "../dom.js";

/**
 * Takes files that are dropped on it, or chosen with its button.
 * @param {string} title
 * @param {(files: File[]) => unknown} take
 */
export function dropzone(title, take) {
  const mark = (/** @type {boolean} */ isOver) => (/** @type {DragEvent} */ event) =>
    /** @type {HTMLElement} */ (event.currentTarget).classList.toggle("over", isOver);
  /** @param {DragEvent} event */
  const ondrop = (event) => {
    mark(false)(event);
    if ([...(event.dataTransfer?.items ?? [])].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
      throw new Error("That is a folder. Open it, and drop the files that are in it.");
    }
    const files = [...(event.dataTransfer?.files ?? [])];
    return files.length && take(files);
  };
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => {
    const files = [...(target.files ?? [])];
    target.value = "";
    return files.length && take(files);
  };
  return h(
    "div.dropzone",
    { ondrop, ondragover: mark(true), ondragleave: mark(false) },
    h("p", null, h("b", null, title)),
    h("p.muted", null, "CSV or Excel, as they were published: flights, and case counts or prevalence by country."),
    h("label.button", null, "Choose files", h("input.unseen", { type: "file", multiple: true, onchange })),
  );
}
