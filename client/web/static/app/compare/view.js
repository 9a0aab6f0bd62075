/** The page of several jobs: their lines overlaid, and the difference of two fields. */
import { hasEnded } from "../../boltz.js";
import { announce, element, fill } from "../dom.js";
import { FieldView } from "../field/view.js";
import { formatNumber } from "../format.js";
import { isMissing, jobName, linkFaults, StateBadge } from "../job/common.js";
import { prepareLines } from "../moments/catalogue.js";
import { MomentsView } from "../moments/view.js";
import { DASHES } from "../plot/look.js";
import { opening } from "../run/opening.js";
import { Run } from "../run/run.js";
import { letterOf, speciesAmong } from "../run/sources.js";
import { loadJob } from "../run/watch.js";
import { TransportView } from "../transport/view.js";
import { asOptions, failure, notice, placeholder, select } from "../widgets.js";
import { castOf } from "./cast.js";

/** @typedef {import("../run/run.js").Source} Source */

/** Jobs that run are polled: a browser allows only six open streams to one host. */
const POLL_MS = 2000;

/** @param {import("../settings.js").Settings} settings @param {Source[]} sources */
function pairMenus(settings, sources) {
    const letters = asOptions(sources.map(({ entry }) => entry.key));
    const menus = ["Field to subtract from", "Field to subtract"].map((title, side) => {
        const menu = select(title, letters, () => settings.set({ pair: menus.map(({ value }) => value).join("") }));
        menu.value = settings.view.pair[side];
        if (menu.selectedIndex < 0) menu.selectedIndex = side;
        return menu;
    });
    return element("span", { class: "row tight" }, menus[0], "−", menus[1]);
}

export class CompareView {
    /** @type {import("../context.js").Keys} */
    keys = {};
    #roster = element("ul", { class: "roster" });
    #remarks = element("div", { class: "stack tight" });
    #body = element("div", { class: "stack" }, placeholder("Loading…"));
    /** @type {(Run | null | undefined)[]} Null if it does not exist, and undefined until it is loaded. */
    #runs = [];
    /** @type {{letters: string, field: FieldView | null, charts: MomentsView | TransportView | null} | null} */
    #parts = null;
    #leaveParts = new AbortController();

    /**
     * @param {import("../context.js").Context} context @param {string[]} ids
     * @param {{actions?: HTMLElement, linkTo?: (id: string) => string}} [extras] Those of the dashboard.
     */
    constructor(context, ids, { actions, linkTo } = {}) {
        this.context = context;
        this.ids = ids;
        this.linkTo = linkTo;
        const title = `Comparison of ${ids.length} jobs`;
        Object.assign(context.subject, { title, stem: "comparison" });
        context.signal.addEventListener("abort", () => this.#leaveParts.abort());
        context.settings.watch(["species"], () => this.#draw());
        this.node = element("div", { class: "stack job" },
            element("div", { class: "job-title" }, element("h1", {}, title), actions),
            this.#roster, linkFaults(context.settings), this.#remarks, this.#body);
        this.#poll();
    }

    /** @param {string} id @param {Run | null | undefined} before */
    async #load(id, before) {
        const { client, signal } = this.context;
        if (before === null || (before && hasEnded(before.job))) return before;
        try {
            const job = await client.job(id, {}, { signal });
            const same = job.state === before?.job.state && job.progress.time === before.job.progress.time;
            if (same) return before;
            const run = new Run(await loadJob(client, id, signal));
            if (run.result.task === "evolve") prepareLines(run);
            return run;
        } catch (error) {
            if (isMissing(error)) return null;
            throw error;
        }
    }

    async #poll() {
        const { signal } = this.context;
        try {
            const runs = await Promise.all(this.ids.map((id, index) => this.#load(id, this.#runs[index])));
            if (signal.aborted) return;
            const changed = runs.some((run, index) => run !== this.#runs[index]);
            this.#runs = runs;
            if (changed || this.#remarks.querySelector(".error")) this.#draw();
            if (runs.some((run) => run && !hasEnded(run.job))) setTimeout(() => this.#poll(), POLL_MS);
        } catch (error) {
            if (signal.aborted) return;
            fill(this.#remarks, failure(error, () => this.#poll()));
        }
    }

    /** @param {Run | null} run @param {number} index */
    #member(run, index) {
        const badge = new StateBadge();
        const name = element("bdi", {}, run ? jobName(run.job) : `No such job: ${this.ids[index].slice(0, 36)}`);
        if (run) badge.update(run.job);
        if (run) announce("job-seen", run.job);
        const error = run?.result.error_estimate;
        return element("li", {},
            element("strong", { class: `sample series-${index} dash-${index % DASHES.length}` }, letterOf(index)),
            run && this.linkTo ? element("a", { href: this.linkTo(run.job.id), title: jobName(run.job) }, name) : name,
            run?.job.state === "succeeded"
                ? element("span", { class: "muted" }, `error ${formatNumber(error, 2)}`)
                : badge.node);
    }

    #draw() {
        const runs = this.#runs.map((run) => run ?? null);
        const { settings } = this.context;
        const { charted, pictured, remarks } = castOf(runs, settings.view.species);
        fill(this.#roster, ...runs.map((run, index) => this.#member(run, index)));
        fill(this.#remarks, ...remarks.map((text) => notice("warning", text)));
        if (charted.length === 0) {
            fill(this.#body, placeholder("Nothing to compare"));
            return;
        }
        settings.suggest(opening(charted[0].run));
        const letters = charted.map(({ entry }) => entry.key).join("");
        if (letters !== this.#parts?.letters) this.#parts = { letters, ...this.#build(charted, pictured) };
        this.#parts.field?.update(pictured);
        this.#parts.charts?.update(charted);
    }

    /** @param {Source[]} charted @param {Source[]} pictured */
    #build(charted, pictured) {
        this.#leaveParts.abort();
        this.#leaveParts = new AbortController();
        const context = { ...this.context, signal: this.#leaveParts.signal };
        const { task } = charted[0].run.result;
        const names = speciesAmong(pictured.map(({ run }) => run));
        const tools = [
            pictured.length > 2 && pairMenus(context.settings, pictured),
            names.length > 0 && context.settings.select("species", "Species", asOptions(names)),
        ];
        const field = task === "transport" ? null : new FieldView(context, pictured, { comparing: true, tools });
        const charts = task === "collide"
            ? null
            : new (task === "evolve" ? MomentsView : TransportView)(context, charted);
        Object.assign(this.keys, field?.keys);
        fill(this.#body, field?.node, charts?.node);
        return { field, charts };
    }
}
