/** Writing a job, in a form and as JSON, with a check, a preview and an estimate while typing. */
import { BoltzError } from "../../boltz.js";
import { element, fill } from "../dom.js";
import { hasGas } from "../form/prominence.js";
import { isObject, jobSchema } from "../form/schema.js";
import { JobForm } from "../form/view.js";
import { jobLink } from "../job/common.js";
import { client, recall, remember } from "../session.js";
import { acceptDrops, actionButton, button, fileButton, messageOf, notice, select, toast } from "../widgets.js";
import { Attachments } from "./attachments.js";
import { CodeBox } from "./code-box.js";
import { exampleData, fetchBuiltIn, loadExamples, readJobFile, unbundle, wantedFiles } from "./files.js";
import { isJson, locate, prettyJson, syntaxFault } from "./json-text.js";
import { Preview } from "./preview.js";
import { Verdict } from "./verdict.js";

const TYPING_PAUSE_MS = 400;
const FIRST_EXAMPLE = "two-beams";

/** @param {unknown} error */
const report = (error) => toast(document, messageOf(error), "error");

/** @param {string} text @returns {Record<string, any> | null} */
function jobIn(text) {
    const value = isJson(text) ? JSON.parse(text) : null;
    return isObject(value) ? value : null;
}

export class EditorView {
    #code = new CodeBox(() => this.#textChanged(TYPING_PAUSE_MS));
    #verdict = new Verdict(this.#code);
    #preview = new Preview();
    #attachments = new Attachments(() => this.#changed());
    #chooser = select("Example", [["", "Examples…"]], () => this.#loadExample(this.#chooser.value).catch(report));
    #submit = actionButton("Submit", () => this.#send(), "primary");
    #formSlot = element("div", { class: "card" });
    #broken = notice("warning", "The form waits until the JSON is a whole object again.");
    /** @type {JobForm | null} */
    #form = null;
    /** @type {Record<string, any> | null} The text, if it is an object. */
    #job = null;
    /** @type {Map<string, import("./files.js").Example>} */
    #examples = new Map();
    #visible = AbortSignal.abort();
    /** Aborts once the job has changed or the editor is left, as an estimate can cost the daemon seconds. */
    #asking = new AbortController();

    constructor() {
        this.#broken.hidden = true;
        this.node = element("div", { class: "editor" },
            element("div", { class: "row top" }, element("h1", {}, "New job"), this.#chooser,
                fileButton("Open files…", (files) => this.#takeFiles(files)),
                element("span", { class: "muted hint" }, "or drop a job and its data here"), this.#submit),
            element("div", { class: "stack entry" }, this.#broken, this.#attachments.node, this.#formSlot),
            element("div", { class: "stack outcome" },
                element("div", { class: "card forecast" }, this.#preview.node, this.#verdict.node),
                element("div", { class: "row spread" }, element("h2", {}, "JSON"),
                    button("Tidy", () => this.#tidy(), "small")),
                this.#code.node));
        this.node.addEventListener("keydown", (event) => {
            if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.#submit.click();
        });
        acceptDrops(this.node, (files) => this.#takeFiles(files));
        this.#code.input.value = recall("draft") ?? "";
    }

    /** @param {AbortSignal} visible Aborts when another view takes over. */
    async open(visible) {
        this.#visible = visible;
        visible.addEventListener("abort", () => this.#asking.abort());
        if (this.#code.input.value) this.#textChanged();
        if (this.#form) return;
        try {
            const [examples, api] = await Promise.all([
                loadExamples(), fetchBuiltIn("v1/openapi.json").then((file) => file.json()),
            ]);
            this.#examples = examples;
            this.#chooser.length = 1;
            for (const [stem, { name }] of examples) this.#chooser.add(new Option(name, stem));
            this.#form = new JobForm(jobSchema(api), () => this.#formChanged());
            fill(this.#formSlot, this.#form.node);
            const { input } = this.#code;
            if (input.value) this.#textChanged();
            else if (document.activeElement !== input) await this.#loadExample(FIRST_EXAMPLE);
        } catch (error) {
            report(error);
        }
    }

    /** Opens a copy of a job, with its data. @param {string} id */
    async copy(id) {
        const request = await client.request(id);
        const [part] = wantedFiles(request);
        const parts = part === undefined ? [] : [...await unbundle(await client.download(id, "data"), part)];
        this.#attachments.files = new Map(parts.map(([name, blob]) => {
            return [name, new File([blob], `upload of ${id.slice(0, 8)}`)];
        }));
        this.#load(prettyJson(request));
        location.hash = "#/new";
    }

    /** @param {string} text */
    #load(text) {
        this.#code.input.value = text.trimEnd();
        this.#textChanged();
    }

    /** @param {string} stem */
    async #loadExample(stem) {
        const example = this.#examples.get(stem);
        if (!example) return;
        const data = await exampleData(example);
        this.#attachments.files = new Map(data ? [["data", data]] : []);
        this.#load(prettyJson(JSON.parse(example.text)));
        this.#chooser.value = stem;
    }

    /** @param {File[]} files */
    async #takeFiles(files) {
        const jobFile = files.find((file) => /\.json$/i.test(file.name));
        const samples = files.filter((file) => file !== jobFile);
        if (jobFile) this.#load(await readJobFile(jobFile));
        if (samples.length === 0) return;
        await this.#attachments.take(samples);
        if (this.#job && wantedFiles(this.#job).length === 0) await this.#startFrom(samples[0], this.#job);
        this.#changed();
    }

    /**
     * Makes a file the job's initial data. The daemon tells which kind it is.
     * @param {File} data @param {Record<string, any>} job
     */
    async #startFrom(data, job) {
        if (job.species) {
            throw new Error("Give a species initial data of the type grid or particles first, to take this file.");
        }
        /** @param {string} type */
        const reads = (type) => {
            const trial = { task: "collide", dimension: job.dimension, gas: job.gas, initial: { type } };
            return client.preview(trial, { data }).then(() => true, () => false);
        };
        const type = await reads("grid") || !await reads("particles") ? "grid" : "particles";
        if (job !== this.#job) return;
        this.#form?.changeType("initial", type);
        toast(document, `The initial data now comes from ${data.name}, with the type ${type}.`);
    }

    #tidy() {
        if (!this.#showSyntaxFault()) this.#load(prettyJson(JSON.parse(this.#code.input.value)));
    }

    #textChanged(pause = 0) {
        this.#job = jobIn(this.#code.input.value);
        if (this.#job) this.#form?.show(this.#job);
        this.#formSlot.inert = !this.#job;
        this.#broken.hidden = this.#job !== null;
        this.#changed(pause);
    }

    #formChanged() {
        this.#code.input.value = prettyJson(this.#job);
        this.#changed(TYPING_PAUSE_MS);
    }

    #changed(pause = 0) {
        this.#asking.abort();
        const { signal } = this.#asking = new AbortController();
        this.#chooser.value = "";
        this.#code.paint([]);
        this.#verdict.showPending();
        this.#preview.showStale();
        if (this.#job) this.#attachments.show(wantedFiles(this.#job));
        remember("draft", this.#code.input.value, "tab");
        setTimeout(() => {
            if (signal.aborted || this.#visible.aborted || this.#showSyntaxFault()) return;
            this.#askPreview(signal);
            this.#askEstimate(signal);
        }, pause);
    }

    #showSyntaxFault() {
        const fault = syntaxFault(this.#code.input.value);
        if (fault) this.#verdict.showFaults([fault]);
        return fault !== null;
    }

    /** Its faults are left to the estimate, which finds them too. @param {AbortSignal} signal */
    async #askPreview(signal) {
        const options = { data: this.#attachments.data, signal };
        const preview = await client.preview(this.#code.input.value, options).catch(() => null);
        if (preview && this.#job && !signal.aborted) {
            this.#preview.show(preview, this.#job.dimension, hasGas(this.#job));
        }
    }

    /** @param {AbortSignal} signal */
    async #askEstimate(signal) {
        try {
            const estimate = await client.estimate(this.#code.input.value, { data: this.#attachments.data, signal });
            if (signal.aborted) return;
            this.#form?.showFaults([]);
            this.#verdict.showEstimate(estimate, hasGas(this.#job ?? {}) ? "m/s" : "");
        } catch (error) {
            if (!signal.aborted) this.#showRefusal(error);
        }
    }

    async #send() {
        const { signal } = this.#asking;
        try {
            const job = await client.submit(this.#code.input.value, { data: this.#attachments.data });
            location.hash = jobLink(job.id);
        } catch (error) {
            if (!signal.aborted && !this.#showSyntaxFault()) this.#showRefusal(error);
            this.node.querySelector(".faults p, .fault")?.scrollIntoView({ block: "center" });
            toast(document, `The job was not submitted. ${messageOf(error)}`, "error");
        }
    }

    /** @param {unknown} error */
    #showRefusal(error) {
        const faults = error instanceof BoltzError ? error.errors : [];
        this.#form?.showFaults(faults);
        if (faults.length > 0) this.#verdict.showFaults(locate(this.#code.input.value, faults));
        else this.#verdict.showError(error, () => this.#changed());
    }
}
