/** What the list and the page of a job share. */
import { element, setText } from "../dom.js";
import { announce, client } from "../session.js";

/** @typedef {import("../../boltz.js").Job} Job */

/** @param {Job} job */
export function jobName(job) {
    return job.name?.trim() || `Job ${job.id.slice(0, 8)}`;
}

/** @param {string} id */
export function jobLink(id) {
    return `#/jobs/${id}`;
}

/** @param {string} id */
export async function cancelJob(id) {
    await client.cancel(id);
    announce("jobs-changed");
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
