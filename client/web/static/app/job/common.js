/** What the list and the pages of jobs share. */
import { BoltzError } from "../../boltz.js";
import { element, setText } from "../dom.js";
import { plainWords } from "../save.js";
import { notice } from "../widgets.js";

/** @typedef {import("../../boltz.js").Job} Job */

export const MOST_COMPARED = 8;

/** @param {Job} job */
export function jobName(job) {
    return job.name?.trim() || `Job ${job.id.slice(0, 8)}`;
}

/** @param {Job} job */
export function fileStem({ name, id }) {
    return `${plainWords(name) || "job"}-${id.slice(0, 8)}`;
}

/** @param {string} id */
export function jobLink(id) {
    return `#/jobs/${id}`;
}

/** @param {string[]} ids */
export function comparisonLink(ids) {
    return ids.length === 1 ? jobLink(ids[0]) : `#/compare/${ids.join(",")}`;
}

/** @param {unknown} error */
export function isMissing(error) {
    return error instanceof BoltzError && error.status === 404;
}

/** @param {import("../settings.js").Settings} settings */
export function linkFaults({ faults }) {
    return faults.length > 0 && notice("warning", `A part of the link was ignored: ${faults.slice(0, 5).join("; ")}.`);
}

export class StateBadge {
    node = element("span");

    /** @param {Job} job */
    update(job) {
        const percent = job.state === "running" ? ` ${Math.floor(100 * job.progress.fraction)}%` : "";
        this.node.className = `badge ${job.state}`;
        setText(this.node, job.state + percent);
    }
}
