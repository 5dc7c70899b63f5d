// Fields that show their own problems.

import { h } from "../dom.js";

/** @import { Attributes, Child } from "../dom.js" */
/** @import { Project } from "../project.js" */

/** What the review says of a field, if anything. @param {Project} project @param {string} field */
export function problemOf(project, field) {
  const messages = project.review.problems.filter((it) => it.field === field).map((it) => it.message);
  if (messages.length === 0) return null;
  return h("p.problem", { id: `${field}-problem`, role: "alert" }, prose(messages.join(" ")));
}

/** The readers put headings and values between backticks. @param {string} message */
export function prose(message) {
  return message.split("`").map((part, at) => (at % 2 ? h("code", null, part) : part));
}

/**
 * A label, its control and its problem.
 * @param {Project} project
 * @param {Child} label
 * @param {HTMLElement} control whose id is the field's key
 * @param {string} [hint]
 */
export function field(project, label, control, hint) {
  const problem = problemOf(project, control.id);
  const note = hint ? h("p.hint", { id: `${control.id}-hint` }, hint) : null;
  const described = [problem?.id, note?.id].filter(Boolean).join(" ");
  if (described) control.setAttribute("aria-describedby", described);
  if (problem) control.setAttribute("aria-invalid", "true");
  const caption = h("label", { for: control.id }, label);
  const isBox = control.getAttribute("type") === "checkbox";
  return h("div.field", null, isBox ? h("div.check", null, control, caption) : [caption, control], note, problem);
}

/**
 * An input that passes on only what its attributes allow, and null when it is emptied.
 * @param {Attributes} attributes
 * @param {(value: any) => unknown} take
 */
export function input(attributes, take) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => {
    if (target.type === "checkbox") return take(target.checked);
    // A date is invalid for most of the time that it is being typed.
    if (!(target.type === "date" ? target.validity.valid : target.reportValidity())) return;
    if (target.value.trim() === "") return take(null);
    return take(["number", "range"].includes(target.type) ? target.valueAsNumber : target.value.trim());
  };
  const range = attributes.type === "date" ? { min: "1900-01-01", max: "9999-12-31" } : {};
  return h("input", { ...range, ...attributes, onchange });
}

/** The window's first and last day. @param {Project} project */
export function dates(project) {
  const { reading } = project.settings;
  const one = (
    /** @type {"from" | "to"} */ key,
    /** @type {string} */ label,
    /** @type {string | undefined} */ usual,
  ) => {
    const isFaulty = Boolean(problemOf(project, key));
    const marks = isFaulty ? { "aria-invalid": true, "aria-describedby": `${key}-problem` } : {};
    const control = input({ id: key, type: "date", value: reading[key] ?? usual ?? "", ...marks }, (value) =>
      project.edit({}, { [key]: value }),
    );
    return h("div.field", null, h("label", { for: key }, label), control);
  };
  const { flights } = project.review;
  return [
    h("div.pair", null, one("from", "First day", flights?.first_day), one("to", "Last day", flights?.last_day)),
    problemOf(project, "from"),
    problemOf(project, "to"),
  ];
}
