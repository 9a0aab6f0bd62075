/** The user's table above the charts: its name, what is wrong with it, and what each column is taken for. */
import { element, fill, setText } from "../dom.js";
import { counted } from "../format.js";
import { catalogue } from "../moments/catalogue.js";
import { button, fileButton, messageOf, notice, select } from "../widgets.js";

/** @typedef {import("../run/run.js").Run} Run */

/** @param {number} dimension @returns {[string, string][]} */
function meanings(dimension) {
    const lines = catalogue(dimension).flatMap(({ key, title, lines: all }) => {
        return all.map(/** @returns {[string, string]} */ ({ id }) => {
            return [id, title + id.slice(key.length).replace("_", " ")];
        });
    });
    return [["", "Not used"], ["time", "Time"], ["collisions", "Time in collision times"], ...lines];
}

export class OverlayPanel {
    #refusal = element("div");
    #title = element("div", { class: "row" });
    #faults = element("div", { class: "stack tight" });
    #summary = element("summary");
    #columns = element("div", { class: "columns" });
    #details = element("details", {}, this.#summary, this.#columns);
    #loaded = element("div", { class: "overlay stack tight", hidden: true }, this.#title, this.#faults, this.#details);
    /** @type {import("./table.js").Table | null} */
    #listed = null;
    #shownFaults = "";
    node = element("div", { class: "stack tight overlay-slot" }, this.#refusal, this.#loaded);
    button = fileButton("Overlay a CSV…", (files) => this.take(files));

    /** @param {import("./overlay.js").Overlay} overlay @param {() => void} onChange */
    constructor(overlay, onChange) {
        this.overlay = overlay;
        this.onChange = onChange;
    }

    /** @param {File[]} files */
    async take([file]) {
        await this.overlay.load(file).then(() => fill(this.#refusal), (error) => {
            fill(this.#refusal, notice("error", messageOf(error)));
        });
        this.onChange();
    }

    /** Also brings the panel up to date. @param {Run} run @param {string} clock */
    marksFor(run, clock) {
        const { table } = this.overlay;
        const { marks, faults } = this.overlay.marksFor(run, clock);
        this.#loaded.hidden = !table;
        if (!table) return marks;
        const columns = this.overlay.columnsFor(run);
        if (table !== this.#listed) this.#list(table, columns, run);
        this.#columns.querySelectorAll("select").forEach((menu, index) => {
            menu.value = columns[index].id ?? "";
            menu.selectedIndex = Math.max(menu.selectedIndex, 0);
        });
        const unconverted = !run.result.units && columns.some(({ id, unit }) => id && unit);
        const notes = [
            ...table.notes, ...unconverted ? ["The job has no units, so the file's are not converted."] : [],
        ];
        const key = JSON.stringify([faults, notes]); // alerts are read aloud each time they are put on the page
        if (key !== this.#shownFaults) {
            fill(this.#faults, ...faults.map((text) => notice("error", text)),
                ...notes.map((text) => notice("warning", text)));
        }
        this.#shownFaults = key;
        this.#details.open ||= marks.length === 0;
        setText(this.#summary, `${marks.length} of ${counted(columns.length - 1, "column")} drawn against time`);
        return marks;
    }

    /** @param {import("./table.js").Table} table @param {import("./overlay.js").Column[]} columns @param {Run} run */
    #list(table, columns, run) {
        const options = meanings(run.dimension);
        const remove = () => {
            this.overlay.table = null;
            this.onChange();
        };
        this.#listed = table;
        fill(this.#title, element("bdi", { class: "file" }, this.overlay.name),
            element("span", { class: "muted" }, counted(columns[0].values.length, "row")),
            button("Remove", remove, "small"));
        fill(this.#columns, ...columns.map(({ header }, index) => {
            const menu = select(`Column ${header}`, options, () => {
                this.overlay.choices.set(index, menu.value);
                this.onChange();
            });
            return element("label", { class: "stacked" }, element("bdi", { title: header }, header), menu);
        }));
    }
}
