/** A job's numbers: the headline figures, the solver's choices, and the moments at one time. */
import { element } from "../dom.js";
import { axisTitle, describe, formatDuration, formatNumber, formatQuantity, humanise } from "../format.js";
import { unitOf } from "../units.js";
import { card, facts, figures } from "../widgets.js";

/** @typedef {import("../../boltz.js").Result} Result */

/** @param {import("./watch.js").Snapshot} snapshot */
export function headline({ job, result: { solver, dimension, error_estimate: error } }) {
    if (!solver) return null;
    /** @type {[string, string][]} */
    const rows = [solver.algorithm
        ? ["Algorithm", `${solver.algorithm}, ${dimension}D${solver.modes ? `, N = ${solver.modes}` : ""}`]
        : ["Task", `transport, ${dimension}D`]];
    if (typeof solver.accuracy === "number") rows.push(["Accuracy asked", formatNumber(solver.accuracy)]);
    rows.push(["Error estimate", error === null && !job.finished_at ? "at the end" : formatNumber(error, 2)]);
    if (job.started_at && job.finished_at) {
        rows.push(["Run time", formatDuration((Date.parse(job.finished_at) - Date.parse(job.started_at)) / 1000)]);
    }
    return figures(rows);
}

/** @param {Result} result */
export function solverCard(result) {
    const { solver, quadrature, stats, error_parts: parts } = result;
    const speedUnit = unitOf(result, "velocity");
    const settings = describe([solver, quadrature], speedUnit);
    /** @type {[string, string][]} */
    const errors = Object.entries(parts ?? {}).map(([key, size]) => [`${humanise(key)} error`, formatNumber(size, 2)]);
    const { moment_error_estimate: ofMoments, trusted_speed: trusted } = result;
    if (typeof ofMoments === "number") errors.push(["Error of the moments", formatNumber(ofMoments, 2)]);
    if (typeof trusted === "number") errors.push(["Trusted speed", formatQuantity(trusted, speedUnit, 3)]);
    return card("Solver", facts([...settings, ...errors, ...describe([stats])]));
}

/** @param {number | number[] | number[][] | null} value */
function components(value) {
    const rows = [value].flat().some(Array.isArray) ? /** @type {number[][]} */ (value) : [[value].flat(2)];
    return rows.map((row) => element("div", {}, ...row.map((entry) => element("span", {}, formatNumber(entry, 6)))));
}

/**
 * @param {Result} result @param {import("../../boltz.js").Moments} record
 * @param {string} [shown] The species of a mixture whose own moments follow those of the whole.
 */
export function momentsCard(result, { time, species = [], ...moments }, shown) {
    /** @param {Record<string, any>} record */
    const rowsOf = (record) => Object.entries(record).map(([key, value]) => element("tr", {},
        element("th", { scope: "row" }, axisTitle(humanise(key), unitOf(result, key))),
        element("td", {}, ...components(value))));
    /** @param {Record<string, any>} record */
    const table = (record) => element("table", { class: "moments" }, element("tbody", {}, ...rowsOf(record)));
    const { name, ...own } = species.find((record) => species.length > 1 && record.name === shown) ?? {};
    const when = formatQuantity(time, unitOf(result, "time"), 5);
    return card(result.task === "collide" ? "Moments of Q" : `Moments at t = ${when}`,
        table(moments), name !== undefined && element("h3", {}, `Of ${name}`), name !== undefined && table(own),
        !result.units && element("p", { class: "muted" },
            `Units: ${species.length ? "Boltzmann's constant is" : "particle mass and Boltzmann's constant are"} 1.`));
}
