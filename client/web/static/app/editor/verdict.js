/** What the daemon makes of the job so far: its faults, or else what it would cost. */
import { element, fill } from "../dom.js";
import { describe, formatBytes, formatDuration } from "../format.js";
import { facts, failure, figures, messageOf, notice } from "../widgets.js";

/** @typedef {import("./json-text.js").Note & {pointer?: string}} Note */

export class Verdict {
    node = element("section", { "class": "verdict", "aria-label": "Estimate", "aria-live": "polite" });

    /** @param {import("./code-box.js").CodeBox} code */
    constructor(code) {
        this.code = code;
    }

    /** What is shown no longer describes the job. */
    showPending() {
        if (!this.node.hasChildNodes()) fill(this.node, element("p", { class: "muted" }, "Checking the job…"));
        this.node.ariaBusy = "true";
    }

    /** A click on one selects it in the text. @param {Note[]} notes */
    showFaults(notes) {
        this.#show(notes, ...notes.map((note) => element("button", {
            type: "button", class: "fault", onclick: () => this.code.select(note),
        }, element("code", {}, [`line ${this.code.lineAt(note.start)}`, note.pointer].join("  ").trim()),
        messageOf(note.detail))));
    }

    /** @param {import("../../boltz.js").Estimate} estimate @param {string} speedUnit */
    showEstimate({ seconds, memory_bytes: bytes, solver, quadrature, warnings, faster }, speedUnit) {
        this.#show([],
            figures([["Estimated time", `≈ ${formatDuration(seconds)}`], ["Memory", formatBytes(bytes)]]),
            faster && notice("info", `"${faster.algorithm}" would take about ${formatDuration(faster.seconds)}.`),
            ...warnings.map((warning) => notice("warning", messageOf(warning))),
            element("details", {}, element("summary", {}, "The solver's choices"),
                facts(describe([solver, quadrature], speedUnit))));
    }

    /** @param {unknown} error @param {() => void} retry */
    showError(error, retry) {
        this.#show([], failure(error, retry));
    }

    /** @param {Note[]} notes @param {...import("../dom.js").Child} children */
    #show(notes, ...children) {
        this.code.paint(notes);
        this.node.ariaBusy = null;
        fill(this.node, ...children);
    }
}
