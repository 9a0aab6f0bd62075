/** A user's own table of moments, and the marks that it makes on a job's charts. It never leaves the browser. */
import { counted, formatBytes, quoted, textOf } from "../format.js";
import { catalogue } from "../moments/catalogue.js";
import { MUTED } from "../plot/look.js";
import { nearestIndex } from "../run/run.js";
import { isClock, meaningsOf } from "./names.js";
import { LARGEST_TABLE, readTable } from "./table.js";
import { unitSize } from "./units.js";

/**
 * @typedef {import("../run/run.js").Run} Run
 * @typedef {import("../plot/line-chart.js").Series & {id: string, species: string | null}} Marks
 * @typedef {import("./table.js").Column & import("./names.js").Meaning} Column
 */

/**
 * The same instant on another clock; past the ends, as it went on there.
 * @param {number[]} from @param {number[]} to
 */
function converter(from, to) {
    return (/** @type {number} */ value) => {
        const near = nearestIndex(from, value);
        const other = near === 0 || (value > from[near] && near + 1 < from.length) ? near + 1 : near - 1;
        return to[near] + (value - from[near]) * ((to[other] - to[near]) / (from[other] - from[near]) || 0);
    };
}

/** In the job's units. @param {Column} column @param {string} key @param {Run} run */
function converted({ values, unit, fault }, key, run) {
    const size = run.result.units && key !== "collisions" ? unitSize(key, unit) : 1;
    if (fault) throw new Error(fault);
    if (size === undefined) {
        throw new Error(`${quoted(unit)} is no unit of ${key.replace("_", " ")} that is known here. Use SI.`);
    }
    return values.map((value) => value * size);
}

/** @param {Column} column @param {Run} run @param {string} clock */
function instants(column, run, clock) {
    const own = String(column.id);
    const values = converted(column, own, run);
    if (own === clock) return values;
    if (!run.collisions) throw new Error("This job has no finite collision frequency to count time by.");
    return values.map(converter(run.clock(own), run.clock(clock)));
}

export class Overlay {
    name = "";
    /** @type {import("./table.js").Table | null} */
    table = null;
    /** @type {Map<number, string>} What the user said that a column holds; "" for nothing. */
    choices = new Map();

    /** A file that cannot be read leaves the one before in place. @param {File} file */
    async load(file) {
        try {
            if (file.size > LARGEST_TABLE) {
                throw new Error(`is over ${formatBytes(LARGEST_TABLE)}. Keep fewer of its rows.`);
            }
            this.table = readTable(new Uint8Array(await file.arrayBuffer()));
        } catch (error) {
            throw new Error(`${quoted(file.name)} ${textOf(error)}`);
        }
        this.name = file.name;
        this.choices.clear();
    }

    /** @param {Run} run @returns {Column[]} */
    columnsFor(run) {
        const columns = this.table?.columns ?? [];
        const meanings = meaningsOf(columns.map(({ header }) => header), run.species);
        const chosen = [...this.choices.values()];
        return columns.map((column, index) => {
            const { id, ...rest } = meanings[index];
            const guess = isClock(id) && chosen.some(isClock) ? null : id;
            return {
                ...column,
                ...rest,
                header: column.header || `column ${index + 1}`,
                id: (this.choices.get(index) ?? guess) || null,
            };
        });
    }

    /** @param {Run} run @param {string} clock @returns {{marks: Marks[], faults: string[]}} */
    marksFor(run, clock) {
        const columns = this.columnsFor(run);
        const moments = catalogue(run.dimension);
        const time = columns.find(({ id }) => isClock(id));
        /** @type {string[]} */
        const faults = [];
        /** @param {Column} column @param {() => number[]} read */
        function attempt(column, read) {
            try {
                return read();
            } catch (error) {
                faults.push(`Column ${quoted(column.header)}: ${textOf(error)}`);
                return [];
            }
        }
        if (!time) return { marks: [], faults: this.table ? ["No column is named as the time. Choose it below."] : [] };
        const times = attempt(time, () => instants(time, run, clock));
        const order = times.map((_, row) => row).filter((row) => !Number.isNaN(times[row]))
            .sort((a, b) => times[a] - times[b]);
        if (order.length < times.length) {
            faults.push(`Left out, for lack of a time: ${counted(times.length - order.length, "row")}.`);
        }
        const x = order.map((row) => times[row]);
        const marks = columns.flatMap((column) => {
            const { id, species, header } = column;
            const moment = moments.find(({ lines }) => lines.some((line) => line.id === id));
            const values = moment ? attempt(column, () => converted(column, moment.key, run)) : [];
            const y = order.map((row) => values[row]);
            const entry = { key: "file", name: [this.name], colour: MUTED, marks: true };
            if (!id || !y.some(Number.isFinite)) return [];
            return [{ ...entry, column: [`${header} of ${this.name}`], id, species, x, y }];
        });
        if (marks.length + faults.length === 0) {
            faults.push("No column is named as a moment. Say below what each holds.");
        }
        return { marks, faults };
    }
}
