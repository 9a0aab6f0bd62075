/** The page of one job. */
import { hasEnded } from "../../boltz.js";
import { announce, element, fill } from "../dom.js";
import { opening } from "../run/opening.js";
import { Run } from "../run/run.js";
import { watchJob } from "../run/watch.js";
import { failure, placeholder } from "../widgets.js";
import { fileStem, isMissing, jobName, linkFaults } from "./common.js";
import { JobHeader } from "./header.js";
import { Outputs } from "./outputs.js";

/**
 * @typedef {import("../run/watch.js").Snapshot} Snapshot
 * @typedef {import("../../boltz.js").Job} Job
 * @typedef {{actions?: {node: HTMLElement, update: (job: Job) => void}, footer?: HTMLElement}} Extras
 */

const LEAST_PAUSE_MS = 250;
/** Events may come far faster than charts can be worked out, so that gets only this share of the time. */
const DRAWING_SHARE = 0.1;

/** @param {Job} job */
function awaitedOutput(job) {
    if (hasEnded(job)) return placeholder("No output", "The job ended before its first output.");
    if (job.state === "queued") return placeholder("Waiting for a worker", "This page follows the job once it starts.");
    return placeholder("Setting up", "The solver is choosing its resolution.");
}

export class JobView {
    node = element("div", { class: "stack job" }, placeholder("Loading…"));
    /** @type {import("../context.js").Keys} */
    keys = {};
    #body = element("div");
    /** @type {{header: JobHeader, extras: Extras} | null} */
    #top = null;
    /** @type {Outputs | null} */
    #outputs = null;
    /** @type {Run | null} */
    #drawn = null;
    #drawPending = false;
    #pause = 0;

    /**
     * @param {import("../context.js").Context} context @param {string} id
     * @param {(job: Job) => Extras} [onLoaded] Gives what the dashboard adds, and an embedded view lacks.
     */
    constructor(context, id, onLoaded = () => ({})) {
        this.context = context;
        this.id = id;
        this.onLoaded = onLoaded;
        this.#watch();
    }

    #watch() {
        const { client, signal } = this.context;
        watchJob(client, this.id, (snapshot) => this.#scheduleDraw(snapshot), signal).catch((error) => {
            this.#top = null;
            const missing = placeholder("No such job", "It may have been deleted, or it may be on another daemon.");
            fill(this.node, isMissing(error) ? missing : failure(error, () => this.#watch()));
        });
    }

    /** @param {Snapshot} snapshot */
    #scheduleDraw(snapshot) {
        if (this.#drawPending) return;
        this.#drawPending = true;
        setTimeout(() => {
            this.#drawPending = false;
            const start = performance.now();
            if (!this.context.signal.aborted) this.#draw(snapshot);
            this.#pause = Math.max((performance.now() - start) / DRAWING_SHARE, LEAST_PAUSE_MS);
        }, this.#pause);
    }

    /** @param {Job} job */
    #begin(job) {
        Object.assign(this.context.subject, { title: jobName(job), stem: fileStem(job) });
        const extras = this.onLoaded(job);
        const header = new JobHeader(job, extras.actions?.node);
        fill(this.node, header.node, linkFaults(this.context.settings), this.#body, extras.footer);
        return { header, extras };
    }

    /** @param {Snapshot} snapshot */
    #draw(snapshot) {
        const { job, result, link } = snapshot;
        if (link === "deleted") {
            fill(this.node, placeholder("This job was deleted"));
            return;
        }
        const { header, extras } = this.#top ??= this.#begin(job);
        header.update(snapshot);
        extras.actions?.update(job);
        announce("job-seen", job);
        if (result === this.#drawn?.result && job.state === this.#drawn.job.state) return;
        const run = this.#drawn = new Run(snapshot);
        if (!run.hasOutput) {
            fill(this.#body, awaitedOutput(job));
            return;
        }
        this.context.settings.suggest(opening(run));
        if (!this.#outputs) {
            this.#outputs = new Outputs(this.context, run);
            Object.assign(this.keys, this.#outputs.field?.keys);
            fill(this.#body, this.#outputs.node);
        }
        this.#outputs.update(run);
    }
}
