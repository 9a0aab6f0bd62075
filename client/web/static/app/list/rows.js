/** The entries of the job list: a job, or a sweep that folds its jobs away. */
import { hasEnded } from "../../boltz.js";
import { arrange, element, setText } from "../dom.js";
import { counted, formatInstant } from "../format.js";
import { cancelJob } from "../job/actions.js";
import { comparisonLink, jobLink, jobName, MOST_COMPARED, StateBadge } from "../job/common.js";
import { actionButton } from "../widgets.js";
import { memberOf, sampleOf, shortValues } from "./sweeps.js";

/** @typedef {import("../../boltz.js").Job} Job */

export class JobRow {
    #badge = new StateBadge();
    #name = element("bdi", { class: "name" });
    #progress = element("progress", { "max": 1, "aria-label": "Progress" });

    /** @param {Job} job @param {(ticked: boolean) => void} onTick */
    constructor(job, onTick) {
        this.job = job;
        this.tick = element("input", {
            "type": "checkbox", "aria-label": `Compare ${jobName(job)}`, "title": "Compare",
        });
        this.tick.addEventListener("change", () => onTick(this.tick.checked));
        this.cancel = actionButton("Cancel", () => cancelJob(job.id), "small");
        this.cancel.ariaLabel = `Cancel ${jobName(job)}`;
        this.link = element("a", { href: jobLink(job.id), title: jobName(job) }, this.#name,
            element("span", { class: "row" }, this.#badge.node,
                element("time", { datetime: job.created_at }, formatInstant(job.created_at))),
            this.#progress);
        this.node = element("li", { class: "job-row" }, this.link, this.cancel, this.tick);
    }

    /** @param {Job} job */
    update(job) {
        this.#badge.update(job);
        this.#progress.value = job.progress.fraction;
        this.#progress.hidden = job.state !== "running";
        this.cancel.hidden = hasEnded(job);
    }

    /** Under a sweep's heading, its values are name enough. @param {boolean} grouped */
    nodeIn(grouped) {
        const member = grouped && memberOf(this.job);
        setText(this.#name, member ? shortValues(member) : jobName(this.job));
        return this.node;
    }
}

export class SweepRow {
    #counts = element("span", { class: "muted" });
    #compare = element("a", { class: "button small" }, "Compare");
    #list = element("ul");

    /** @param {import("./sweeps.js").Sweep} sweep */
    constructor({ base, keys }) {
        const name = base || "Sweep";
        this.#compare.ariaLabel = `Compare the sweep ${name}`;
        this.details = element("details", {},
            element("summary", { title: `${name}, over ${keys.join(" and ")}` },
                element("bdi", { class: "name" }, name), this.#counts),
            this.#list);
        this.node = element("li", { class: "sweep" }, this.details, this.#compare);
    }

    /** @param {import("./sweeps.js").Sweep} sweep @param {HTMLElement[]} rows */
    update(sweep, rows) {
        const { jobs } = sweep;
        const counts = ["queued", "running", "failed", "cancelled"].flatMap((state) => {
            const count = jobs.filter((job) => job.state === state).length;
            return count > 0 ? [`${count} ${state}`] : [];
        });
        setText(this.#counts, [`sweep of ${counted(jobs.length, "job")}`, ...counts].join(", "));
        this.#compare.href = comparisonLink(sampleOf(sweep, MOST_COMPARED).map(({ id }) => id));
        arrange(this.#list, rows);
    }
}
