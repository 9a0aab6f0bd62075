/** The page of one job. */
import { BoltzError, hasEnded } from "../../boltz.js";
import { element, fill } from "../dom.js";
import { prettyJson } from "../editor/json-text.js";
import { client } from "../session.js";
import { button, card, copyButton, messageOf, notice, placeholder } from "../widgets.js";
import { jobName } from "./common.js";
import { curlCommand, hasUpload } from "./curl.js";
import { JobHeader } from "./header.js";
import { Outputs } from "./outputs.js";
import { transportView } from "./transport.js";
import { watchJob } from "./watch.js";

/** @typedef {import("./watch.js").Snapshot} Snapshot */

const LEAST_PAUSE_MS = 150;
/** Events may come far faster than charts can be drawn, so drawing gets only this share of the time. */
const DRAWING_SHARE = 0.2;

/** @param {import("../../boltz.js").Job} job */
function awaitedOutput(job) {
    if (hasEnded(job)) return placeholder("No output", "The job ended before its first output.");
    if (job.state === "queued") return placeholder("Waiting for a worker", "This page follows the job once it starts.");
    return placeholder("Setting up", "The solver is choosing its resolution.");
}

export class JobView {
    node = element("div", { class: "stack job" }, placeholder("Loading…"));
    /** @type {import("../main.js").Keys} */
    keys = {};
    #body = element("div");
    #command = element("div");
    /** @type {JobHeader | null} */
    #header = null;
    /** @type {Outputs | null} */
    #outputs = null;
    /** @type {import("../../boltz.js").Result | null} */
    #drawn = null;
    #drawPending = false;
    #pause = 0;

    /** @param {string} id @param {AbortSignal} signal @param {(text: string, data?: File) => void} loadEditor */
    constructor(id, signal, loadEditor) {
        this.id = id;
        this.signal = signal;
        this.loadEditor = loadEditor;
        watchJob(id, (snapshot) => this.#scheduleDraw(snapshot), signal).catch((error) => this.#showFailure(error));
    }

    /** @param {Snapshot} snapshot */
    #scheduleDraw(snapshot) {
        if (this.#drawPending) return;
        this.#drawPending = true;
        setTimeout(() => {
            this.#drawPending = false;
            const start = performance.now();
            if (!this.signal.aborted) this.#draw(snapshot);
            this.#pause = Math.max((performance.now() - start) / DRAWING_SHARE, LEAST_PAUSE_MS);
        }, this.#pause);
    }

    /** @param {Snapshot} snapshot */
    #draw(snapshot) {
        const { job, result, link } = snapshot;
        if (link === "deleted") {
            fill(this.node, placeholder("This job was deleted"));
            return;
        }
        if (!this.#header) {
            this.#header = new JobHeader(job, () => this.#editCopy());
            document.title = `${jobName(job)} · boltzd`;
            fill(this.node, this.#header.node, this.#body, this.#command);
            this.#showCommand().catch((error) => fill(this.#command, notice("error", messageOf(error))));
        }
        this.#header.update(snapshot);
        if (result.transport?.length) {
            fill(this.#body, transportView(snapshot));
            return;
        }
        if (!result.box || result.moments.length === 0) {
            fill(this.#body, awaitedOutput(job));
            return;
        }
        if (!this.#outputs) {
            this.#outputs = new Outputs(snapshot, result.box, this.signal);
            Object.assign(this.keys, this.#outputs.field.keys);
            fill(this.#body, this.#outputs.node);
        }
        if (result !== this.#drawn) this.#outputs.update(result);
        this.#drawn = result;
    }

    async #showCommand() {
        const request = await client.request(this.id, { signal: this.signal });
        const command = curlCommand({ url: client.url, id: this.id, request, withToken: client.token !== "" });
        fill(this.#command, card("The same job with curl",
            element("div", { class: "row tools" }, copyButton("Copy command", () => command)),
            element("pre", { tabindex: 0 }, command)));
    }

    async #editCopy() {
        const request = await client.request(this.id);
        const data = hasUpload(request) ? await client.download(this.id, "data") : undefined;
        this.loadEditor(prettyJson(request), data && new File([data], `upload of ${this.id.slice(0, 8)}`));
        location.hash = "#/new";
    }

    /** @param {unknown} error */
    #showFailure(error) {
        if (error instanceof BoltzError && error.status === 404) {
            fill(this.node, placeholder("No such job", "It may have been deleted, or the link may be cut short."));
        } else {
            const retry = button("Try again", () => dispatchEvent(new Event("hashchange")), "small");
            fill(this.node, notice("error", `${messageOf(error)} `, retry));
        }
    }
}
