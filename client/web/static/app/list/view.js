/** The live list of jobs, a page at a time. It polls: a browser allows only six open streams to one host. */
import { BoltzError, hasEnded } from "../../boltz.js";
import { announce, arrange, element, fill, setText } from "../dom.js";
import { humanise } from "../format.js";
import { comparisonLink, MOST_COMPARED } from "../job/common.js";
import { client } from "../session.js";
import { button, messageOf, notice, placeholder, select } from "../widgets.js";
import { JobRow, SweepRow } from "./rows.js";
import { groupSweeps } from "./sweeps.js";

/** @typedef {import("../../boltz.js").Job} Job */

const PAGE_SIZE = 100;
const BUSY_POLL_MS = 1000;
const IDLE_POLL_MS = 3000;
const TYPING_PAUSE_MS = 200;
/** @type {[string, string][]} */
const STATES = ["queued", "running", "succeeded", "failed", "cancelled"].map((state) => [state, humanise(state)]);

export class JobList {
    /** @type {Map<string, JobRow>} */
    #rows = new Map();
    /** @type {Map<string, SweepRow>} By the id of each of its jobs. */
    #sweeps = new Map();
    /** @type {string[]} Where each page up to the one shown begins, but for the first. */
    #pages = [];
    /** @type {string | null} */
    #next = null;
    /** @type {Set<string>} In the order of ticking. */
    #ticked = new Set();
    /** @type {Map<string, Job>} Unfinished jobs as the open page shows them, which the list must agree with. */
    #followed = new Map();
    #round = 0;
    #timer = 0;
    #running = false;
    #selected = "";
    #list = element("ul");
    #message = element("div");
    #newer = button("Newer jobs", () => this.#turnTo(this.#pages.slice(0, -1)), "quiet");
    #older = button("Older jobs", () => this.#turnTo([...this.#pages, String(this.#next)]), "quiet");
    #filter = select("Show jobs that are", [["", "All states"], ...STATES], () => this.#turnTo([]));
    search = element("input", { "type": "search", "placeholder": "Search by name", "aria-label": "Search by name" });
    #compare = element("a", { class: "button primary" });
    #hint = element("span", { class: "muted" }, "Tick another job");
    #bar = element("div", { class: "row spread ticked", hidden: true }, this.#compare, this.#hint,
        button("Clear", () => this.tick([]), "quiet"));

    /** @param {HTMLElement} parent */
    constructor(parent) {
        this.parent = parent;
        this.#older.hidden = this.#newer.hidden = true;
        this.search.addEventListener("input", () => this.#turnTo([], TYPING_PAUSE_MS));
        fill(parent, element("div", { class: "row spread" }, element("h2", {}, "Jobs"), this.#filter), this.search,
            this.#message, this.#newer, this.#list, this.#older, this.#bar);
        addEventListener("jobs-changed", () => this.#refresh());
        addEventListener("job-seen", (event) => this.#follow(/** @type {CustomEvent<Job>} */ (event).detail));
        document.addEventListener("visibilitychange", () => this.#refresh());
    }

    start() {
        this.#running = true;
        this.#refresh();
    }

    stop() {
        this.#running = false;
        this.#round++;
        this.#show([]);
    }

    /** @param {string} id Of the open job. */
    select(id) {
        this.#selected = id;
        this.#followed.clear();
        this.#mark();
        this.#rows.get(id)?.node.closest("details")?.setAttribute("open", "");
    }

    /** @param {string[]} ids The jobs to compare. */
    tick(ids) {
        this.#ticked = new Set(ids);
        this.#mark();
    }

    /** Opens the job `offset` rows below the open one. @param {number} offset */
    move(offset) {
        const rows = [...this.#list.querySelectorAll("li.job-row > a")];
        const link = rows[Math.max(rows.findIndex((row) => row.ariaCurrent) + offset, 0)];
        if (link instanceof HTMLElement) link.click();
        link?.scrollIntoView({ block: "nearest" });
    }

    /** @param {Job} job */
    #follow(job) {
        if (hasEnded(job)) this.#followed.delete(job.id);
        else this.#followed.set(job.id, job);
        this.#rows.get(job.id)?.update(job);
    }

    /** @param {string[]} pages */
    #turnTo(pages, pause = 0) {
        this.#pages = pages;
        this.#round++;
        this.#older.disabled = true; // until it is known where the next page begins
        clearTimeout(this.#timer);
        this.#timer = window.setTimeout(() => this.#refresh().then(() => this.parent.scrollTo(0, 0)), pause);
    }

    async #refresh() {
        clearTimeout(this.#timer);
        if (!this.#running || document.hidden) return;
        const round = ++this.#round;
        let pause = IDLE_POLL_MS;
        try {
            const { jobs, next } = await client.list({
                state: this.#filter.value || null, q: this.search.value.trim() || null, limit: PAGE_SIZE,
                after: this.#pages.at(-1),
            });
            if (round !== this.#round) return;
            this.#next = next;
            this.#show(jobs);
            Object.assign(this.#older, { hidden: !next, disabled: false });
            this.#newer.hidden = this.#pages.length === 0;
            fill(this.#message, jobs.length === 0 && this.#emptyMessage());
            if (!jobs.every(hasEnded)) pause = BUSY_POLL_MS;
        } catch (error) {
            if (round !== this.#round) return;
            if (error instanceof BoltzError && error.status === 401) announce("token-refused");
            if (!this.#message.querySelector(".notice")) fill(this.#message, notice("warning"));
            setText(this.#message.children[0], `${messageOf(error)} Trying again…`);
        }
        this.#timer = window.setTimeout(() => this.#refresh(), pause);
    }

    #emptyMessage() {
        if (this.search.value.trim()) {
            return placeholder("No such name", "Capital and small letters count as different.");
        }
        if (this.#filter.value) return placeholder(`No ${this.#filter.value} jobs`);
        return placeholder("No jobs yet", "Jobs from this page, curl and boltz all appear here.");
    }

    /** Rows stay in place between polls, so that they keep the focus. @param {Job[]} jobs */
    #show(jobs) {
        const [rows, sweeps] = [this.#rows, this.#sweeps];
        [this.#rows, this.#sweeps] = [new Map(), new Map()];
        /** @param {Job} job @param {boolean} grouped */
        const rowOf = (job, grouped) => {
            const row = rows.get(job.id) ?? new JobRow(job, (ticked) => {
                this.tick(ticked ? [...this.#ticked, job.id] : [...this.#ticked].filter((id) => id !== job.id));
            });
            this.#rows.set(job.id, row);
            row.update(hasEnded(job) ? job : this.#followed.get(job.id) ?? job);
            return row.nodeIn(grouped);
        };
        arrange(this.#list, groupSweeps(jobs).map((entry) => {
            if (!("jobs" in entry)) return rowOf(entry, false);
            // A sweep that is still being sent gains jobs at one end, and loses them off the page at the other.
            const known = entry.jobs.map(({ id }) => sweeps.get(id)).find(Boolean);
            const row = known ?? new SweepRow(entry);
            for (const { id } of entry.jobs) this.#sweeps.set(id, row);
            if (!known) row.details.open = entry.jobs.some(({ id }) => id === this.#selected);
            row.update(entry, entry.jobs.map((job) => rowOf(job, true)));
            return row.node;
        }));
        this.#mark();
    }

    #mark() {
        const { size } = this.#ticked;
        for (const [id, { link, tick }] of this.#rows) {
            link.ariaCurrent = id === this.#selected ? "page" : null;
            tick.checked = this.#ticked.has(id);
            tick.disabled = size >= MOST_COMPARED && !tick.checked;
        }
        this.#bar.hidden = size === 0;
        this.#compare.hidden = size < 2;
        this.#hint.hidden = size > 1;
        this.#compare.href = comparisonLink([...this.#ticked]);
        setText(this.#compare, `Compare ${size} jobs`);
    }
}
