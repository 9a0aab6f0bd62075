/** What can be done with a job in the dashboard, beside looking at it. */
import { hasEnded } from "../../boltz.js";
import { announce, element } from "../dom.js";
import { client } from "../session.js";
import { actionButton, confirmed, copyButton } from "../widgets.js";
import { jobName } from "./common.js";

/** @typedef {import("../../boltz.js").Job} Job */

/** @param {string} id */
export async function cancelJob(id) {
    await client.cancel(id);
    announce("jobs-changed");
}

/** @param {Job} job */
async function deleteJob(job) {
    const detail = `“${jobName(job)}” and its results will be gone for good.`;
    if (!await confirmed("Delete this job?", detail, "Delete")) return;
    await client.delete(job.id);
    announce("jobs-changed");
    location.hash = "#/new";
}

export class JobActions {
    /**
     * @param {Job} job
     * @param {{reload: () => void, editCopy: (id: string) => Promise<void>, link: () => string}} dashboard
     */
    constructor(job, { reload, editCopy, link }) {
        this.cancel = actionButton("Cancel job", () => cancelJob(job.id));
        this.retry = actionButton("Retry", () => client.retry(job.id).then(reload), "primary");
        this.retry.title = "Queue it again, from its last checkpoint";
        this.node = element("div", { class: "row" }, this.cancel, this.retry,
            actionButton("Edit a copy", () => editCopy(job.id)), copyButton("Copy link", link),
            actionButton("Delete", () => deleteJob(job), "danger"));
    }

    /** @param {Job} job */
    update(job) {
        this.cancel.hidden = hasEnded(job);
        this.retry.hidden = !hasEnded(job) || job.state === "succeeded";
    }
}
