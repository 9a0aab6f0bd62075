/** The live list of jobs. It polls: a browser allows only six open streams to one host. */
import { BoltzError, hasEnded } from "../boltz.js";
import { element, fill, setText } from "./dom.js";
import { formatInstant, humanise } from "./format.js";
import { cancelJob, jobName, jobLink, StateBadge } from "./job/common.js";
import { announce, client } from "./session.js";
import { actionButton, button, messageOf, notice, placeholder, select } from "./widgets.js";

/** @typedef {import("../boltz.js").Job} Job */

const PAGE_SIZE = 50;
const BUSY_POLL_MS = 1000;
const IDLE_POLL_MS = 3000;
const STATES = ["queued", "running", "succeeded", "failed", "cancelled"];

class Row {
    /** @param {Job} job */
    constructor(job) {
        this.badge = new StateBadge();
        this.progress = element("progress", { "max": 1, "aria-label": "Progress" });
        this.cancel = actionButton("Cancel", () => cancelJob(job.id), "small");
        this.cancel.setAttribute("aria-label", `Cancel ${jobName(job)}`);
        this.link = element("a", { href: jobLink(job.id), title: jobName(job) },
            element("bdi", { class: "name" }, jobName(job)),
            element("span", { class: "row" }, this.badge.node,
                element("time", { datetime: job.created_at }, formatInstant(job.created_at))),
            this.progress);
        this.node = element("li", {}, this.link, this.cancel);
    }

    /** @param {Job} job */
    update(job) {
        this.badge.update(job);
        this.progress.value = job.progress.fraction;
        this.progress.hidden = job.state !== "running";
        this.cancel.hidden = hasEnded(job);
    }
}

export class JobList {
    /** @type {Map<string, Row>} */
    #rows = new Map();
    #pages = 1;
    #round = 0;
    #timer = 0;
    #running = false;
    #selected = "";
    #list = element("ul");
    #message = element("div");
    #more = button("Show older jobs", () => this.#showPages(this.#pages + 1), "quiet");
    #filter = select("Show jobs that are", [["", "All states"], ...STATES.map(option)], () => this.#showPages(1));

    /** @param {HTMLElement} parent */
    constructor(parent) {
        this.#more.hidden = true;
        fill(parent, element("div", { class: "row spread" }, element("h2", {}, "Jobs"), this.#filter),
            this.#message, this.#list, this.#more);
        addEventListener("jobs-changed", () => this.#refresh());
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

    /** @param {string} id */
    select(id) {
        this.#selected = id;
        for (const [rowId, row] of this.#rows) row.link.ariaCurrent = rowId === id ? "page" : null;
    }

    /** Opens the job `offset` rows below the open one. @param {number} offset */
    move(offset) {
        const ids = [...this.#rows.keys()];
        const row = this.#rows.get(ids[Math.max(ids.indexOf(this.#selected) + offset, 0)]);
        row?.link.click();
        row?.node.scrollIntoView({ block: "nearest" });
    }

    /** @param {number} count */
    #showPages(count) {
        this.#pages = count;
        this.#refresh();
    }

    async #refresh() {
        clearTimeout(this.#timer);
        if (!this.#running || document.hidden) return;
        const round = ++this.#round;
        let pause = IDLE_POLL_MS;
        try {
            const { jobs, next } = await this.#fetchPages();
            if (round !== this.#round) return;
            this.#show(jobs);
            this.#more.hidden = !next;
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

    async #fetchPages() {
        const query = { state: this.#filter.value || null, limit: PAGE_SIZE };
        let { jobs, next } = await client.list(query);
        for (let count = 1; count < this.#pages && next; count++) {
            const page = await client.list({ ...query, after: next });
            jobs = jobs.concat(page.jobs);
            next = page.next;
        }
        return { jobs, next };
    }

    #emptyMessage() {
        if (this.#filter.value) return placeholder(`No ${this.#filter.value} jobs`);
        return placeholder("No jobs yet", "Jobs from this page, curl and boltz all appear here.");
    }

    /** Rows stay in place between polls, so that they keep the focus. @param {Job[]} jobs */
    #show(jobs) {
        const rows = new Map(jobs.map((job) => [job.id, this.#rows.get(job.id) ?? new Row(job)]));
        for (const [id, row] of this.#rows) if (!rows.has(id)) row.node.remove();
        [...rows.values()].forEach((row, index) => {
            row.update(jobs[index]);
            const occupant = this.#list.children.item(index);
            if (occupant !== row.node) this.#list.insertBefore(row.node, occupant);
        });
        this.#rows = rows;
        this.select(this.#selected);
    }
}

/** @param {string} state @returns {[string, string]} */
function option(state) {
    return [state, humanise(state)];
}
