/** Writing a job: examples, files, a check and an estimate while typing, and submission. */
import { BoltzError } from "../../boltz.js";
import { element, fill } from "../dom.js";
import { formatBytes } from "../format.js";
import { jobLink } from "../job/common.js";
import { client, recall, remember } from "../session.js";
import { actionButton, button, messageOf, select, toast } from "../widgets.js";
import { CodeBox } from "./code-box.js";
import { exampleData, loadExamples, readJobFile, snapshot } from "./files.js";
import { locate, prettyJson, syntaxFault } from "./json-text.js";
import { Verdict } from "./verdict.js";

const TYPING_PAUSE_MS = 500;
const FIRST_EXAMPLE = "two-beams";

/** @param {unknown} error */
const report = (error) => toast(messageOf(error), "error");

export class EditorView {
    #code = new CodeBox(() => this.#changed(TYPING_PAUSE_MS));
    #verdict = new Verdict(this.#code);
    #attachment = element("div", { class: "row" });
    #chooser = select("Example", [["", "Examples…"]], () => this.#loadExample(this.#chooser.value).catch(report));
    #submit = actionButton("Submit", () => this.#send(), "primary");
    /** @type {Map<string, import("./files.js").Example>} */
    #examples = new Map();
    /** @type {File | undefined} */
    #data;
    #revision = 0;
    #timer = 0;
    #estimating = Promise.resolve();
    #visible = AbortSignal.abort();

    constructor() {
        this.node = element("div", { class: "editor" },
            element("h1", {}, "New job"),
            element("div", { class: "row tools" }, this.#chooser,
                this.#fileButton("Open job…", ".json"), this.#fileButton("Attach data…", ""),
                button("Tidy", () => this.#tidy()), this.#submit),
            element("div", { class: "source" }, this.#code.node, this.#attachment),
            this.#verdict.node);
        this.node.addEventListener("keydown", (event) => {
            if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.#submit.click();
        });
        this.node.addEventListener("dragover", (event) => {
            if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
        });
        this.node.addEventListener("drop", (event) => {
            if (!event.dataTransfer?.files.length) return;
            event.preventDefault();
            this.#takeFiles([...event.dataTransfer.files]).catch(report);
        });
        this.#code.input.value = recall("draft") ?? "";
        this.#attach(undefined);
    }

    /** @param {AbortSignal} visible Aborts when another view takes over. */
    async open(visible) {
        this.#visible = visible;
        if (this.#code.input.value) this.#changed();
        if (this.#examples.size) return;
        try {
            this.#examples = await loadExamples();
            this.#chooser.length = 1;
            for (const [stem, { name }] of this.#examples) this.#chooser.add(new Option(name, stem));
            const { input } = this.#code;
            const begun = input.value || this.#data || document.activeElement === input;
            if (!begun) await this.#loadExample(FIRST_EXAMPLE);
        } catch (error) {
            report(error);
        }
    }

    /** @param {string} text @param {File} [data] */
    load(text, data) {
        this.#code.input.value = text.trimEnd();
        this.#attach(data);
    }

    /** @param {string} stem */
    async #loadExample(stem) {
        const example = this.#examples.get(stem);
        if (!example) return;
        this.load(example.text, await exampleData(example));
        this.#chooser.value = stem;
    }

    /** @param {string} label @param {string} accept */
    #fileButton(label, accept) {
        const input = element("input", { type: "file", accept, hidden: true });
        input.addEventListener("change", () => {
            this.#takeFiles([...input.files ?? []]).catch(report);
            input.value = ""; // or the same file, saved again, would raise no event
        });
        return element("span", {}, button(label, () => input.click()), input);
    }

    /** @param {File[]} files */
    async #takeFiles(files) {
        const job = files.find((file) => /\.json$/i.test(file.name));
        const samples = files.find((file) => file !== job);
        const data = samples && await snapshot(samples);
        if (job) this.load(await readJobFile(job), data ?? this.#data);
        else if (data) this.#attach(data);
    }

    /** @param {File | undefined} data */
    #attach(data) {
        this.#data = data;
        if (data) {
            fill(this.#attachment, "Data:", element("bdi", { class: "file" }, data.name), formatBytes(data.size),
                button("Remove", () => this.#attach(undefined), "small"));
        } else {
            fill(this.#attachment, "Drop a job (JSON) or its data (NPY, CSV, a dump) here. Ctrl+Enter submits.");
        }
        this.#changed();
    }

    #tidy() {
        if (!this.#showSyntaxFault()) this.load(prettyJson(JSON.parse(this.#code.input.value)), this.#data);
    }

    #changed(pause = 0) {
        const revision = ++this.#revision;
        this.#chooser.value = "";
        this.#code.paint([]);
        this.#verdict.showPending();
        remember("draft", this.#code.input.value, "tab");
        clearTimeout(this.#timer);
        if (this.#visible.aborted) return;
        // An estimate can cost the daemon seconds, so only one runs at a time.
        this.#timer = window.setTimeout(() => {
            if (!this.#showSyntaxFault()) this.#estimating = this.#estimating.then(() => this.#estimate(revision));
        }, pause);
    }

    #showSyntaxFault() {
        const fault = syntaxFault(this.#code.input.value);
        if (fault) this.#verdict.showFaults([fault]);
        return fault !== null;
    }

    /** @param {number} revision */
    async #estimate(revision) {
        if (revision !== this.#revision || this.#visible.aborted) return;
        try {
            const text = this.#code.input.value;
            const estimate = await client.estimate(text, { data: this.#data });
            if (revision === this.#revision) this.#verdict.showEstimate(estimate, JSON.parse(text).gas ? "m/s" : "");
        } catch (error) {
            if (revision === this.#revision) this.#showRefusal(error);
        }
    }

    async #send() {
        const revision = ++this.#revision;
        try {
            const job = await client.submit(this.#code.input.value, { data: this.#data });
            location.hash = jobLink(job.id);
        } catch (error) {
            if (revision === this.#revision && !this.#showSyntaxFault()) this.#showRefusal(error);
            this.#verdict.node.firstElementChild?.scrollIntoView({ block: "nearest" });
            toast("The job was not submitted.", "error");
        }
    }

    /** @param {unknown} error */
    #showRefusal(error) {
        if (error instanceof BoltzError && error.errors.length) {
            this.#verdict.showFaults(locate(this.#code.input.value, error.errors));
        } else {
            this.#verdict.showError(error, () => this.#changed());
        }
    }
}
