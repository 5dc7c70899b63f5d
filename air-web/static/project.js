// An open project. Edits show at once, and are saved in order; none overwrites another tab's unasked.

import { call, get, hasStatus, keyOf, server } from "./api.js";
import { alert, ask, h } from "./dom.js";

/** @import { Content, ProjectRecord, Reading, Review, Settings, Traffic } from "./types.js" */

/** @typedef {{settings: Partial<Settings>, reading: Partial<Reading>}} Edits */

/** @param {Settings} settings @param {Edits} edits @returns {Settings} */
function edited(settings, edits) {
  const changed = { ...settings, ...edits.settings };
  return { ...changed, reading: { ...changed.reading, ...edits.reading } };
}

/** Sends `change` whenever there is something new to draw. */
export class Project extends EventTarget {
  /** Those that the server has not confirmed. @type {Edits[]} */
  #edits = [];
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  #isReviewing = false;
  /** Those of the last flights that could be read, so that a wrong date does not empty the form. @type {string[]} */
  #objectives = [];
  /** @type {Map<string, Promise<Traffic>>} */
  #traffic = new Map();
  /** It may be of an earlier revision. @type {Review} */
  review = { revision: 0, problems: [] };
  isUnsaved = false;

  /** @param {string} id @param {ProjectRecord} saved */
  constructor(id, saved) {
    super();
    this.id = id;
    this.saved = saved;
    /** The address of its pages, and of its part of the API. */
    this.path = `/projects/${id}`;
  }

  /** @param {string} id */
  static async open(id) {
    const project = new Project(id, await get(`/projects/${id}`));
    project.#refresh();
    return project;
  }

  get settings() {
    return this.#edits.reduce(edited, this.saved.scenario.settings);
  }

  get files() {
    return this.saved.scenario.data.files;
  }

  get hasEdits() {
    return this.#edits.length > 0;
  }

  /** Whether the review is of what the page shows. */
  get isReviewed() {
    return !this.hasEdits && this.review.revision >= this.saved.revision;
  }

  /** The ranking, also where it is left to the data. */
  get ranking() {
    return this.settings.ranking.length ? this.settings.ranking : this.#objectives;
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }

  /** @param {ProjectRecord} saved */
  #adopt(saved) {
    this.saved = saved;
    this.#refresh();
    this.#changed();
  }

  async #refresh() {
    if (this.#isReviewing) return;
    this.#isReviewing = true;
    try {
      while (this.review.revision < this.saved.revision) {
        this.review = await get(`${this.path}/review`);
        this.#objectives = this.review.flights?.objectives ?? this.#objectives;
        this.#changed();
      }
    } catch (failure) {
      alert(failure);
    } finally {
      this.#isReviewing = false;
    }
  }

  /** @template T @param {() => Promise<T>} task */
  #inTurn(task) {
    const done = this.#queue.then(task);
    this.#queue = done.catch(() => {});
    return done;
  }

  /** @param {Partial<Settings>} settings @param {Partial<Reading>} [reading] */
  edit(settings, reading = {}) {
    this.#edits.push({ settings, reading });
    this.#changed();
    return this.save();
  }

  save() {
    return this.#inTurn(() => this.#saveEdits());
  }

  async #saveEdits() {
    while (this.hasEdits) {
      const sent = this.#edits.length;
      try {
        const saved = await call("PATCH", `${this.path}?revision=${this.saved.revision}`, { settings: this.settings });
        this.#edits.splice(0, sent);
        this.isUnsaved = false;
        this.#adopt(saved);
      } catch (failure) {
        if (hasStatus(failure, 409)) {
          await this.#settle();
          continue;
        }
        // What the server refuses would block every later edit. The rest is sent again.
        if (hasStatus(failure, 400, 413, 422)) this.#edits.splice(0, sent);
        this.isUnsaved = this.hasEdits;
        this.#changed();
        throw failure;
      }
    }
  }

  async #settle() {
    const text =
      "It was changed in another tab, or by someone else, since this page loaded it. Your last change is not saved yet.";
    const keeps = await ask("This project has changed", h("p", null, text), [
      "Drop my change",
      "Apply my change to it",
    ]);
    if (!keeps) this.#edits = [];
    this.#adopt(await get(this.path));
  }

  /**
   * A request that changes the project, after the edits before it.
   * @param {string} method
   * @param {string} path under the project's
   * @param {unknown} [body]
   * @param {Record<string, string>} [query]
   */
  request(method, path, body, query = {}) {
    return this.#inTurn(async () => {
      await this.#saveEdits();
      const search = new URLSearchParams({ ...query, revision: String(this.saved.revision) });
      try {
        const answer = await call(method, `${this.path}${path}?${search}`, body);
        if (answer.project || answer.scenario) this.#adopt(answer.project ?? answer);
        return answer;
      } catch (failure) {
        if (!hasStatus(failure, 409)) throw failure;
        this.#adopt(await get(this.path));
        throw new Error(
          "This project was changed in another tab, or by someone else. The page now shows that change, so check it and try again.",
        );
      }
    });
  }

  /** @param {File[]} files @param {(file: File) => void} [begins] */
  async upload(files, begins) {
    checkSizes(files);
    // A table with unknown headings is taken for flights if there are none yet, and those are seldom the smaller file.
    for (const file of files.toSorted((a, b) => b.size - a.size)) {
      begins?.(file);
      await this.request("PUT", "/file", file, { name: file.name });
    }
  }

  /** @param {string} name @param {Content} content */
  reassign(name, content) {
    return this.request("PATCH", "/file", undefined, { name, content });
  }

  /**
   * The connections of a plan, or of the saved scenario. The last few are kept.
   * @param {import("./types.js").Plan} [plan]
   * @returns {Promise<Traffic>}
   */
  traffic(plan) {
    const { data, settings } = (plan ?? this.saved).scenario;
    const key = keyOf([data, settings.reading]);
    const traffic = this.#traffic.get(key) ?? get(`${this.path}/traffic${plan ? `?plan=${plan.number}` : ""}`);
    traffic.catch(() => this.#traffic.delete(key));
    this.#traffic = new Map([[key, traffic], ...[...this.#traffic].filter(([other]) => other !== key).slice(0, 2)]);
    return traffic;
  }
}

/** Refuses before anything is sent. @param {File[]} files */
export function checkSizes(files) {
  const large = files.find((file) => file.size > server.limits.file_bytes);
  if (large) {
    throw new Error(
      `“${large.name}” is larger than ${server.limits.file_bytes >> 20} MiB. Cut it down to the days that you need.`,
    );
  }
}
