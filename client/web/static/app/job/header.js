/** The top of a job's page: its name, state, progress and warnings. */
import { element, fill, setText } from "../dom.js";
import { formatDuration, formatQuantity } from "../format.js";
import { unitOf } from "../units.js";
import { messageOf, notice } from "../widgets.js";
import { jobName, StateBadge } from "./common.js";
import { headline } from "./tables.js";

/**
 * @typedef {import("../../boltz.js").Job} Job
 * @typedef {import("../run/watch.js").Snapshot} Snapshot
 */

/** @param {Snapshot} snapshot */
function notices({ job, result, link }) {
    const kept = result.moments.length > 0 ? "The outputs up to then are shown below." : "";
    return [
        link === "reconnecting" && notice("warning", "The connection to the daemon is lost. Reconnecting…"),
        job.state === "failed" && notice("error",
            element("strong", {}, `Failed (${job.error?.kind.replaceAll("_", " ")}). `), messageOf(job.error?.detail)),
        job.state === "queued" && job.error && notice("warning", messageOf(job.error.detail)),
        job.state === "cancelled" && notice("info", `This job was cancelled. ${kept}`),
        ...result.warnings.map((warning) => notice("warning", messageOf(warning))),
    ];
}

export class JobHeader {
    #badge = new StateBadge();
    #progress = element("progress", { "max": 1, "aria-label": "Progress" });
    #status = element("span", { class: "reading" });
    #progressRow = element("div", { class: "row slider" }, this.#progress, this.#status);
    #summary = element("div", { class: "stack tight" });
    #figures = element("div");
    #summaryKey = "";
    /** @type {{at: number, fraction: number} | null} Progress is timed here, as the daemon's clock may differ. */
    #firstSeen = null;

    /** @param {Job} job @param {HTMLElement} [actions] */
    constructor(job, actions) {
        this.node = element("div", { class: "stack" },
            element("div", { class: "job-title" },
                element("div", {},
                    element("div", { class: "row" }, element("h1", { dir: "auto" }, jobName(job)), this.#badge.node),
                    this.#figures),
                actions),
            this.#progressRow, this.#summary);
    }

    /** @param {Snapshot} snapshot */
    update(snapshot) {
        const { job, result, link } = snapshot;
        this.#badge.update(job);
        this.#progressRow.hidden = job.state !== "running";
        this.#progress.value = job.progress.fraction;
        setText(this.#status, [
            result.task === "evolve" && `t = ${formatQuantity(job.progress.time, unitOf(result, "time"))}`,
            this.#timeLeft(job),
            job.attempts > 1 && `attempt ${job.attempts}`,
        ].filter(Boolean).join(" · "));
        // Alerts are read aloud each time they are put on the page.
        const key = JSON.stringify([job.state, job.error, link, result.solver, result.warnings, result.error_estimate]);
        if (key === this.#summaryKey) return;
        fill(this.#summary, ...notices(snapshot));
        fill(this.#figures, headline(snapshot));
        this.#summaryKey = key;
    }

    /** @param {Job} job */
    #timeLeft({ progress: { fraction } }) {
        if (fraction <= 0) return "";
        this.#firstSeen ??= { at: performance.now(), fraction };
        const elapsed = (performance.now() - this.#firstSeen.at) / 1000;
        const gained = fraction - this.#firstSeen.fraction;
        if (elapsed < 1 || gained <= 0) return "";
        return `about ${formatDuration(Math.ceil(elapsed * (1 - fraction) / gained))} left`;
    }
}
