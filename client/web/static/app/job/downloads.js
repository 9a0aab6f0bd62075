/** Saving a job's results, its dataset, and its field at the chosen time. */
import { element, fill, labelNodes, setText } from "../dom.js";
import { gridQuery, MAP_POINTS } from "../field/scene.js";
import { velocityName } from "../field/wording.js";
import { clamp, formatBytes } from "../format.js";
import { label } from "../label.js";
import { plainWords, save } from "../save.js";
import { actionButton, asOptions, card, select, Switch } from "../widgets.js";
import { fileStem } from "./common.js";

/** @typedef {import("../run/run.js").Run} Run @typedef {import("../../boltz.js").BoltzClient} Client */

const FORMATS = ["npy", "csv", "json", "vtk"];
const VOLUME_POINTS = 49;
/** A dataset passes through the browser's memory, so by default it is made no larger. */
const USUAL_DATASET_BYTES = 2e8;

/** @param {Client} client @param {import("../../boltz.js").Job} job @param {string} rows What the CSV holds. */
export function resultButtons(client, job, rows) {
    /** @param {string} name @param {import("../../boltz.js").Query} query */
    const saveResult = async (name, query) => {
        save(await client.download(job.id, "result", { ...query, partial: true }), `${fileStem(job)}-${name}`);
    };
    return element("div", { class: "row" },
        actionButton("Result (JSON)", () => saveResult("result.json", {})),
        actionButton(`${rows} (CSV)`, () => saveResult(`${rows.toLowerCase()}.csv`, { format: "csv" })));
}

/** @param {string} name @param {number} value @param {() => void} oninput */
function pointsInput(name, value, oninput) {
    const input = element("input", {
        "type": "number", "min": 2, "step": 1, "required": true, value, oninput, "aria-label": name,
    });
    return { input, node: element("label", { class: "check" }, input, "points per axis") };
}

/** The bytes of a dataset for each point of its grid. @param {Run} run */
const bytesPerPoint = (run) => 8 * run.times.length * Math.max(run.species.length, 1);

export class Downloads {
    #extent = new Switch("Extent", [["shown", "As shown"], ["whole", "All of 3D"]], () => {
        this.#fieldPoints.input.valueAsNumber = this.#extent.value === "whole" ? VOLUME_POINTS : MAP_POINTS;
        this.#describe();
    });

    #fieldPoints = pointsInput("Points per axis of the field", MAP_POINTS, () => this.#describe());
    #datasetPoints = pointsInput("Points per axis of the dataset", 0, () => {
        this.#datasetChosen = true;
        this.#describe();
    });

    #datasetChosen = false;
    #datasetSize = element("span", { class: "muted" });
    #grid = element("p", { class: "muted" });
    /** @type {import("../field/scene.js").Scene | null} */
    #scene = null;

    /** @param {Client} client @param {Run} run */
    constructor(client, run) {
        this.client = client;
        this.species = select("Species of the field", asOptions(run.species), () => this.#describe());
        /** Their grids come from the picture, so they wait for it. */
        this.fields = element("div", { class: "stack", hidden: true },
            element("h3", {}, "Every output"),
            element("div", { class: "row" }, actionButton("Dataset (NetCDF)", () => this.#saveDataset(run)),
                this.#datasetPoints.node, this.#datasetSize),
            element("h3", {}, "The field that is shown"),
            element("div", { class: "row" }, run.species.length > 1 && this.species,
                run.dimension === 3 && this.#extent.node, this.#fieldPoints.node),
            element("div", { class: "row" },
                ...FORMATS.map((format) => actionButton(format.toUpperCase(), () => this.#saveField(format)))),
            this.#grid);
        this.node = card("Downloads", resultButtons(client, run.job, "Moments"), this.fields);
    }

    /** @param {import("../field/scene.js").Scene} scene */
    show(scene) {
        this.#scene = scene;
        this.fields.hidden = false;
        this.#describe();
    }

    /** @param {import("../field/scene.js").Scene} scene */
    #chosenField(scene) {
        const panel = scene.panels[Math.max(this.species.selectedIndex, 0)];
        const axes = this.#extent.value === "whole" ? [0, 1, 2] : scene.plane.shown;
        return { panel, axes, query: gridQuery(scene, panel.box, axes, this.#fieldPoints.input.valueAsNumber) };
    }

    /** An NPY file has no axes, so they are spelt out in full. */
    #describe() {
        if (!this.#scene) return;
        const { panel: { source: { run } }, axes, query: { min, max } } = this.#chosenField(this.#scene);
        const ranges = axes.flatMap((axis, at) => {
            return label`${velocityName(axis)} from ${String(min[at])} to ${String(max[at])}, `;
        });
        fill(this.#grid, ...labelNodes(label`${ranges}ends included, last axis fastest.`));
        const { input } = this.#datasetPoints;
        const fitting = Math.floor((USUAL_DATASET_BYTES / bytesPerPoint(run)) ** (1 / run.dimension));
        if (!this.#datasetChosen) {
            input.valueAsNumber = clamp(fitting, 2, run.dimension === 3 ? VOLUME_POINTS : MAP_POINTS);
        }
        const bytes = bytesPerPoint(run) * input.valueAsNumber ** run.dimension;
        setText(this.#datasetSize, bytes > 0 ? `≈ ${formatBytes(bytes)}` : "");
    }

    /** @param {Run} run */
    async #saveDataset({ job }) {
        const { input } = this.#datasetPoints;
        if (!input.reportValidity()) return;
        save(await this.client.download(job.id, "dataset", { points: input.valueAsNumber }), `${fileStem(job)}.nc`);
    }

    /** @param {string} format */
    async #saveField(format) {
        if (!this.#scene || !this.#fieldPoints.input.reportValidity()) return;
        const { panel: { source: { run, species }, index }, query } = this.#chosenField(this.#scene);
        const time = run.times[index];
        const name = run.result.task === "collide" ? "Q" : `f-t${Number(time.toPrecision(6))}`;
        const stem = [fileStem(run.job), plainWords(species), name].filter(Boolean).join("-");
        save(await this.client.download(run.job.id, "field", { ...query, species, time, format }), `${stem}.${format}`);
    }
}
