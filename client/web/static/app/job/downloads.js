/** Saving a job's results, and its field at the chosen time. */
import { element, fill, withSubscripts } from "../dom.js";
import { AXES } from "../field/viewpoint.js";
import { client } from "../session.js";
import { actionButton, card, Switch } from "../widgets.js";

const FORMATS = ["npy", "csv", "json", "vtk"];
const WHOLE_FIELD_POINTS = 49;
const BLOB_LIFE_MS = 60000;

/** @param {Blob} blob @param {string} name */
function save(blob, name) {
    const href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS);
}

/** Letters and digits alone, for a file's name. @param {string | null | undefined} name */
function plainWords(name) {
    const words = (name ?? "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
    return [...words.join("-")].slice(0, 40).join("");
}

/** @param {import("../../boltz.js").Job} job */
function fileStem({ name, id }) {
    return `${plainWords(name) || "job"}-${id.slice(0, 8)}`;
}

/** @param {import("../../boltz.js").Job} job @param {string} rows What the CSV holds. */
export function resultButtons(job, rows) {
    /** @param {string} name @param {import("../../boltz.js").Query} query */
    const saveResult = async (name, query) => {
        save(await client.download(job.id, "result", { ...query, partial: true }), `${fileStem(job)}-${name}`);
    };
    return element("div", { class: "row" },
        actionButton("Result (JSON)", () => saveResult("result.json", {})),
        actionButton(`${rows} (CSV)`, () => saveResult(`${rows.toLowerCase()}.csv`, { format: "csv" })));
}

export class Downloads {
    #extent = new Switch("Extent", [["shown", "As shown"], ["whole", "All of 3D"]], () => {
        this.#points.valueAsNumber = this.#whole ? WHOLE_FIELD_POINTS : this.field.viewpoint.query().points;
        this.update();
    });

    #points = element("input", { type: "number", min: 2, step: 1, required: true });
    #grid = element("p", { class: "muted" });

    /** @param {import("../../boltz.js").Job} job @param {import("../field/view.js").FieldView} field */
    constructor(job, field) {
        this.id = job.id;
        this.stem = fileStem(job);
        this.field = field;
        this.#points.valueAsNumber = field.viewpoint.query().points;
        this.node = card("Downloads",
            resultButtons(job, "Moments"),
            element("h3", {}, "Field"),
            element("div", { class: "row" }, field.result.dimension === 3 && this.#extent.node,
                element("label", { class: "check" }, this.#points, "points per axis")),
            element("div", { class: "row" },
                ...FORMATS.map((format) => actionButton(format.toUpperCase(), () => this.#saveField(format)))),
            this.#grid);
    }

    get #whole() {
        return this.#extent.value === "whole";
    }

    get #axes() {
        return this.#whole ? [0, 1, 2] : this.field.viewpoint.shown;
    }

    /** An NPY file has no axes, so they are spelt out in full. */
    update() {
        const { min, max } = this.field.viewpoint.query(this.#axes);
        const ranges = this.#axes.map((axis, index) => `v_${AXES[axis]} from ${min[index]} to ${max[index]}`);
        fill(this.#grid, ...withSubscripts(`${ranges.join(", ")}; ends included, last axis fastest.`));
    }

    /** @param {string} format */
    async #saveField(format) {
        if (!this.#points.reportValidity()) return;
        const { time } = this.field.record;
        const query = { ...this.field.viewpoint.query(this.#axes), points: this.#points.valueAsNumber, time, format };
        const name = this.field.result.task === "collide" ? "Q" : `f-t${Number(time.toPrecision(6))}`;
        const stem = [this.stem, plainWords(query.species), name].filter(Boolean).join("-");
        save(await client.download(this.id, "field", query), `${stem}.${format}`);
    }
}
