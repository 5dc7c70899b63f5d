// The rules of a scenario, and the field that adds one.

import { announce, byId, fill, h, select } from "../dom.js";
import { input, problemOf } from "./fields.js";
import { picker } from "./picker.js";

/** @import { Project } from "../project.js" */
/** @import { Effect, Rule, Target } from "../types.js" */

const EFFECTS = [
  ["keep_open", "Keep open"],
  ["keep_closed", "Keep closed"],
  ["minimum_traffic", "Keep a share"],
];

/** @param {Project} project */
export function rulesEditor(project) {
  const list = h("div");
  const effect = /** @type {HTMLSelectElement} */ (
    select({ id: "effect", "aria-label": "What a new rule does" }, "keep_open", EFFECTS)
  );

  /** @param {Target} target */
  function add(target) {
    const rule = { ...target, effect: /** @type {Effect} */ (effect.value), percent: 50 };
    announce(`Added a rule for ${target.label}.`);
    return project.edit({ rules: [...project.settings.rules, rule] });
  }

  /** @param {Rule} rule @param {number} at */
  function item(rule, at) {
    const change = (/** @type {Partial<Rule>} */ changes) =>
      project.edit({ rules: project.settings.rules.with(at, { ...project.settings.rules[at], ...changes }) });
    const remove = () => {
      byId("picker").focus();
      return project.edit({ rules: project.settings.rules.toSpliced(at, 1) });
    };
    // An older review counts the rules in another way.
    const isCurrent = project.isReviewed || project.review.flights?.rules.length === project.settings.rules.length;
    const matched = isCurrent && project.review.flights?.rules[at];
    const problem = isCurrent ? problemOf(project, `rule-${at}`) : null;
    const date = (/** @type {"from" | "to"} */ key, /** @type {string} */ label) =>
      h(
        "label.field",
        null,
        label,
        input({ type: "date", value: rule[key] ?? "" }, (value) => change({ [key]: value })),
      );
    const effects = { "aria-label": `What to do with ${rule.label}`, "aria-describedby": problem?.id };
    return h(
      "li",
      { id: `rule-${at}` },
      h(
        "div.head",
        null,
        h("b", null, rule.label, rule.pinned && h("span.badge", null, "Pinned")),
        select(
          { ...effects, onchange: ({ target }) => change({ effect: target.value, percent: rule.percent ?? 50 }) },
          rule.effect,
          EFFECTS,
        ),
        h("button.icon", { type: "button", "aria-label": `Remove the rule for ${rule.label}`, onclick: remove }, "×"),
      ),
      rule.effect === "minimum_traffic" &&
        h(
          "label.inline",
          null,
          "At least",
          input(
            { type: "number", min: 0, max: 100, step: "any", required: true, value: rule.percent ?? 50 },
            (percent) => change({ percent }),
          ),
          "% of its passengers fly",
        ),
      matched && h("p.hint", null, `${matched.summary}.`),
      matched &&
        !rule.pinned &&
        matched.nearby.length > 0 &&
        h("p.notice", null, `It leaves out the nearby ${matched.nearby.join(", ")}.`),
      h(
        "details",
        { open: Boolean(rule.from || rule.to) },
        h("summary", null, "Only on certain dates"),
        h("div.pair", null, date("from", "From"), date("to", "To")),
      ),
      problem,
    );
  }

  const adder = h(
    "div.adder",
    null,
    effect,
    picker(() => project.traffic(), add),
  );
  const draw = () => {
    const { rules } = project.settings;
    // The newest stands by the field that added it, so that its conflict is seen.
    fill(list, rules.length > 0 && h("ul.rules", null, rules.map(item).reverse()), problemOf(project, "rules"));
  };
  return { root: h("fieldset", null, h("legend", null, "Rules"), adder, list), draw };
}
