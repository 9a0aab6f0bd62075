/** The margin beside the editor: the job's faults, each level with its line, or else what the job would cost. */
import { element, fill } from "../dom.js";
import { describe, formatBytes, formatDuration } from "../format.js";
import { button, card, facts, figures, messageOf, notice, placeholder } from "../widgets.js";

/** @typedef {import("./json-text.js").Note & {pointer?: string}} Note */

const NOTE_GAP = 6;

export class Verdict {
    node = element("div", { "class": "verdict", "aria-live": "polite" });
    /** @type {{node: HTMLElement, start: number}[]} */
    #notes = [];

    /** @param {import("./code-box.js").CodeBox} code */
    constructor(code) {
        this.code = code;
        new ResizeObserver(() => requestAnimationFrame(() => this.#align())).observe(code.node);
    }

    /** What is shown no longer describes the text. */
    showPending() {
        if (!this.node.hasChildNodes()) fill(this.node, placeholder("Checking the job…"));
        this.node.ariaBusy = "true";
    }

    /** @param {Note[]} notes */
    showFaults(notes) {
        this.#show(notes, ...notes.map((note) => element("button", {
            type: "button", class: "fault", onclick: () => this.code.select(note),
        }, element("code", {}, [`line ${this.code.lineAt(note.start).number}`, note.pointer].join("  ").trim()),
        messageOf(note.detail))));
        this.#align();
    }

    /** @param {import("../../boltz.js").Estimate} estimate @param {string} speedUnit */
    showEstimate({ seconds, memory_bytes: bytes, solver, quadrature, warnings, faster }, speedUnit) {
        this.#show([], card("Estimate",
            figures([["Time", `≈ ${formatDuration(seconds)}`], ["Memory", formatBytes(bytes)]]),
            faster && notice("info", `"${faster.algorithm}" would take about ${formatDuration(faster.seconds)}.`),
            ...warnings.map((warning) => notice("warning", messageOf(warning))),
            facts(describe([solver, quadrature], speedUnit))));
    }

    /** @param {unknown} error @param {() => void} retry */
    showError(error, retry) {
        this.#show([], notice("error", element("p", {}, messageOf(error)), button("Check again", retry, "small")));
    }

    /** @param {Note[]} notes @param {...HTMLElement} children One for each note, if there are any. */
    #show(notes, ...children) {
        this.code.paint(notes);
        this.#notes = notes.map(({ start }, index) => ({ node: children[index], start }));
        this.node.ariaBusy = null;
        fill(this.node, ...children);
    }

    #align() {
        let bottom = -NOTE_GAP;
        for (const { node, start } of this.#notes) {
            const gap = Math.max(this.code.lineAt(start).top - bottom, NOTE_GAP) - NOTE_GAP;
            node.style.setProperty("--drop", `${gap}px`);
            bottom += NOTE_GAP + gap + node.offsetHeight;
        }
    }
}
