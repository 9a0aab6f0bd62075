/** A job's numbers: the headline figures, and the solver's choices. */
import { describe, formatDuration, formatInstant, formatNumber, formatQuantity, humanise } from "../format.js";
import { unitOf } from "../units.js";
import { card, facts, figures } from "../widgets.js";

/** @param {import("../run/watch.js").Snapshot} snapshot */
export function headline({ job, result: { solver, dimension, error_estimate: error, ...result } }) {
    if (!solver) return null;
    /** @type {[string, string][]} */
    const rows = [solver.algorithm
        ? ["Algorithm", `${solver.algorithm}, ${dimension}D${solver.modes ? `, N = ${solver.modes}` : ""}`]
        : ["Task", `transport, ${dimension}D`]];
    if (typeof solver.accuracy === "number") rows.push(["Accuracy asked", formatNumber(solver.accuracy)]);
    rows.push(["Error estimate", error === null && !job.finished_at ? "at the end" : formatNumber(error, 2)]);
    // Of rough data, the moments alone are held to the accuracy.
    if (result.smoothing && job.finished_at) {
        rows.push(["Of the moments", formatNumber(result.moment_error_estimate, 2)]);
    }
    if (job.started_at && job.finished_at) {
        rows.push(["Run time", formatDuration((Date.parse(job.finished_at) - Date.parse(job.started_at)) / 1000)]);
    }
    return figures(rows);
}

/** @param {import("../run/run.js").Run} run */
export function solverCard({ job, result }) {
    const { solver, quadrature, stats, error_parts: parts } = result;
    const speedUnit = unitOf(result, "velocity");
    const settings = describe([solver, quadrature], speedUnit);
    /** @type {[string, string][]} */
    const errors = Object.entries(parts ?? {}).map(([key, size]) => [`${humanise(key)} error`, formatNumber(size, 2)]);
    const { moment_error_estimate: ofMoments, trusted_speed: trusted } = result;
    if (typeof ofMoments === "number") errors.push(["Error of the moments", formatNumber(ofMoments, 2)]);
    if (typeof trusted === "number") errors.push(["Trusted speed", formatQuantity(trusted, speedUnit, 3)]);
    return card("Solver", facts([
        ["Job", job.id], ["Submitted", formatInstant(job.created_at)], ...settings, ...errors, ...describe([stats]),
    ]));
}
