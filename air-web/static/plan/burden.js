// Who bears the loss: a chart of bars for each kind of group.

import { h } from "../dom.js";
import { amount, count, percent, QUANTITIES, share } from "../format.js";

/** @import { Burden, Part } from "../types.js" */

const FIRST = 6;

/** @param {Burden} burden */
function chart({ title, quantity, count: size, halved, groups }) {
  const largest = Math.max(...groups.map(([, part]) => part.all));
  const bar = (/** @type {[string, Part]} */ [name, part]) =>
    h(
      "li",
      null,
      h("span.name", null, name),
      h("span.value", null, `${amount(quantity, part.lost)} `, h("span.muted", null, `(${percent(share(part))})`)),
      h("span.bar", { "--all": part.all / largest, "--share": share(part) }),
    );
  return h(
    "figure",
    null,
    h(
      "figcaption",
      null,
      h("b", null, title),
      h(
        "span.muted",
        null,
        `${QUANTITIES[quantity].loss}. ${halved ? count(halved) : "None"} of ${count(size)} ${halved > 1 ? "lose" : "loses"} more than half.`,
      ),
    ),
    h("ol.bars", null, groups.slice(0, FIRST).map(bar)),
    groups.length > FIRST &&
      h(
        "details",
        null,
        h("summary", null, `The next ${groups.length - FIRST}`),
        h("ol.bars", null, groups.slice(FIRST).map(bar)),
      ),
  );
}

/** @param {Burden[]} burdens */
export function burdenCharts(burdens) {
  return (
    burdens.some((it) => it.groups.length) &&
    h(
      "section.card",
      { id: "burden" },
      h("h2", null, "Who bears the loss"),
      h("p.hint", null, "A bar is all of a group’s traffic, and its filled part is what the group loses."),
      h("div.charts", null, burdens.map(chart)),
    )
  );
}
