// A scenario beside its plan.

import { call, get, go, hasStatus, keyOf, pause } from "../api.js";
import { alert, announce, ask, byId, dismiss, fill, h } from "../dom.js";
import { explorer } from "../explore/explorer.js";
import { amount, count, planTitle } from "../format.js";
import { burdenCharts } from "../plan/burden.js";
import { costCurve } from "../plan/curve.js";
import { downloads } from "../plan/downloads.js";
import { cards, proof, proofText } from "../plan/headline.js";
import { planHistory } from "../plan/history.js";
import { pinCost } from "../plan/pin.js";
import { scenarioForm } from "../scenario/form.js";

/** @import { Project } from "../project.js" */
/** @import { Change, Flights, Plan, Problem, Scenario, Summary, Traffic } from "../types.js" */

/** What of a scenario shapes its plans. @param {Scenario} scenario */
function essence({ data, settings }) {
  return keyOf([data, { ...settings, seconds: 0 }]);
}

/** @param {Flights | undefined} flights @param {boolean} isReviewed */
function invitation(flights, isReviewed) {
  if (!flights) return h("h2.decision", null, isReviewed ? "There is nothing to plan yet" : "Reading the flights…");
  return [
    h("p.eyebrow", null, flights.synthetic ? "Synthetic flights, with every route open" : "With every route open"),
    h(
      "h2.decision",
      null,
      `${count(flights.passengers)} passengers bring an estimated ${amount("infections", flights.infections)} infections`,
    ),
    h("p.muted", null, "Set the cut, your priorities and any rules. Then find a plan, and change it as you like."),
  ];
}

/** @param {Project} project @returns {import("../types.js").Page} */
export function workspacePage(project) {
  const life = new AbortController();
  /** @type {Plan | null} */
  let plan = null;
  /** Those of the plan, or of the scenario while there is none. @type {Traffic | null} */
  let traffic = null;
  /** @type {Summary[]} */
  let plans = [];
  /** Rises when another plan is wanted, which ends the following of the last. */
  let turn = 0;
  /** Whether the project has no plan to show. */
  let isEmpty = false;
  let [isBusy, refusal, outage] = [false, "", ""];

  const form = scenarioForm(project, () => find());
  const [top, burden, history] = [h("div"), h("div"), h("div")];
  // Files made during a search would match neither the page nor each other.
  const files = downloads(() => plan?.state === "searching" && steerSearch("stop"));
  const routes = explorer(life.signal);
  const curve = costCurve(project, life.signal, (reduction) => find({ reduction }));
  const lead = h("section.card.lead", { "aria-label": "The plan", tabindex: -1 }, top, files.root);
  const pane = h("div.stack", null, lead, routes.root, burden, curve.root, history);

  /** On a narrow screen, the plan is far below its form. */
  function reveal() {
    lead.scrollIntoView({ block: pane.offsetLeft > 0 ? "nearest" : "start" });
  }

  /** @param {Change} [change] to the plan on the page. Without one, the form's scenario is planned. */
  async function find(change) {
    if (isBusy) return;
    [isBusy, refusal] = [true, ""];
    pane.setAttribute("aria-busy", "true");
    try {
      /** @type {{problems: Problem[], number: number}} */
      const { problems, number } = await project.request("POST", "/plans", { after: plan?.number, change });
      if (problems.length) return refuse(problems, change);
      dismiss();
      go(`${project.path}/plans/${number}`, !plan);
      if (!change?.pin && !change?.unpin) reveal();
    } finally {
      isBusy = false;
      pane.setAttribute("aria-busy", "false");
    }
  }

  /** @param {Problem[]} problems @param {Change} [change] */
  function refuse(problems, change) {
    if (change?.pin) refusal = `That pin is not possible. ${problems[0].message}`;
    else if (change) alert(problems[0].message);
    else project.review = { ...project.review, problems };
    drawForm();
    const first = !change && form.root.querySelector(".problem");
    if (!(first instanceof HTMLElement)) return;
    first.tabIndex = -1;
    first.focus();
  }

  /** @param {Plan} next @param {Traffic} flights */
  function show(next, flights) {
    const last = plan;
    [plan, traffic, outage] = [next, flights, ""];
    draw();
    if (last?.number !== next.number) listPlans().catch(alert);
    if (!last) reveal();
  }

  /** Shows a plan, and each better one until its search ends. @param {number} number */
  async function follow(number) {
    const own = ++turn;
    const isWanted = () => own === turn && !life.signal.aborted;
    for (let wait = 40; isWanted(); wait = Math.min(400, 1.25 * wait)) {
      const known = plan?.number === number ? plan : null;
      try {
        /** @type {Plan} */
        const next = {
          ...known,
          ...(await get(`${project.path}/plans/${number}${known ? `?improvements=${known.improvements}` : ""}`)),
        };
        const flights = await project.traffic(next);
        if (!isWanted()) return;
        // The last plan stays for the moment that the next one takes, so that the page does not jump.
        const isEarly = next.state === "searching" && !next.totals && next.seconds < 1 && plan?.totals;
        if (!isEarly) show(next, flights);
        if (next.state !== "searching")
          return announce(`${next.figures?.decision ?? "No plan"}. ${proofText(next)} ${pinCost(next, traffic)}`);
      } catch (failure) {
        if (!hasStatus(failure, 0, 429, 502, 503)) throw failure;
        outage = `${/** @type {Error} */ (failure).message} This page keeps trying.`;
        draw();
        await pause(1000);
      }
      await pause(wait);
    }
  }

  /** @param {"stop" | "continue"} action */
  async function steerSearch(action) {
    if (!plan) return;
    const { number } = plan;
    if (action === "continue") await project.save();
    await call("POST", `${project.path}/plans/${number}/${action}`);
    if (plan?.number === number) await follow(number);
  }

  async function listPlans() {
    /** @type {Summary[]} */
    const listed = await get(`${project.path}/plans`);
    plans = listed;
    draw();
    return listed;
  }

  /** @param {number} number */
  async function removePlan(number) {
    if (!(await ask(`Delete plan ${number}?`, h("p", null, "This cannot be undone."), ["Cancel", "Delete"]))) return;
    const isShown = plan?.number === number;
    if (isShown) turn++;
    await call("DELETE", `${project.path}/plans/${number}`);
    byId("main").focus({ preventScroll: true });
    if (isShown) go(project.path, true);
    else await listPlans();
  }

  /** @param {Plan} plan @param {string} cost */
  function headline(plan, cost) {
    const { scenario, before } = plan;
    const isStale = !project.hasEdits && essence(scenario) !== essence(project.saved.scenario);
    const hasSameData = keyOf(scenario.data) === keyOf(project.saved.scenario.data);
    const compare = before && plans.some((it) => it.number === before.number) && plan.totals;
    return [
      h(
        "div.split",
        null,
        h("p.eyebrow", null, planTitle(plan), plan.synthetic && " · synthetic flights"),
        compare &&
          h(
            "a",
            { href: `${project.path}/compare/${before.number}/${plan.number}` },
            `Compare with plan ${before.number}`,
          ),
      ),
      h(
        "h2.decision",
        null,
        plan.figures?.decision ?? (plan.state === "searching" ? "Searching…" : "There is no plan"),
      ),
      isStale &&
        h(
          "p.notice",
          { id: "stale" },
          `The ${hasSameData ? "scenario" : "data"} has changed since this plan was made. Find a new plan to see what that does. `,
          hasSameData &&
            h("button.link", { onclick: () => project.edit(scenario.settings) }, "Or go back to this plan’s scenario"),
        ),
      cost && h("p.cost", { id: "cost" }, cost),
      cards(plan),
      proof(plan, steerSearch),
    ];
  }

  function draw() {
    const cost = plan ? pinCost(plan, traffic) : "";
    const waiting =
      !plan && !isEmpty && h("h2.decision", null, outage ? "This plan cannot be shown" : "Opening the plan…");
    fill(
      top,
      outage && h("p.problem", { role: "alert" }, outage),
      plan ? headline(plan, cost) : waiting || invitation(project.review.flights, project.isReviewed),
    );
    files.show(plan?.totals ? `${project.path}/plans/${plan.number}` : "");
    const pins = plan && { rules: plan.scenario.settings.rules, change: find };
    const outcome = () => (refusal ? h("p.problem", { role: "alert" }, refusal) : cost && h("p.cost", null, cost));
    routes.show(
      traffic && (!plan || plan.totals) ? { traffic, timetable: plan?.timetable ?? null, pins, outcome } : null,
    );
    fill(burden, plan?.figures && burdenCharts(plan.figures.burdens));
    curve.show(plan);
    fill(history, planHistory(project.path, plans, plan, removePlan));
  }

  function drawForm() {
    form.draw();
    draw();
    if (!isEmpty || !project.isReviewed) return;
    const own = ++turn;
    Promise.resolve(project.review.flights ? project.traffic() : null).then((open) => {
      if (own !== turn) return;
      traffic = open;
      draw();
    }, alert);
  }

  project.addEventListener("change", drawForm, { signal: life.signal });
  drawForm();
  return {
    root: h("div.workspace", null, form.root, pane),
    leave: () => life.abort(),
    async visit([number]) {
      refusal = "";
      if (number) {
        isEmpty = false;
        return follow(Number(number)).catch((failure) => {
          [plan, traffic, outage] = [null, null, failure.message];
          return listPlans().then(() => {});
        });
      }
      const latest = (await listPlans()).findLast((it) => !it.problem);
      if (life.signal.aborted) return;
      if (latest) return go(`${project.path}/plans/${latest.number}`, true);
      [plan, traffic, outage, isEmpty] = [null, null, "", true];
      drawForm();
    },
  };
}
