/** Results made by hand, for the modules that only read one. */
import { Run } from "../../../client/web/static/app/run/run.js";

/** A gas at rest in 2D. @param {number} time @param {number[]} temperatures @param {object} [rest] */
export function record(time, [x, y], rest = {}, mass = 1) {
    const tensor = [[4 * mass * x, 0], [0, 4 * mass * y]];
    return {
        time, density: 4, momentum: [0, 0], energy: 2 * mass * (x + y), momentum_flux: tensor, velocity: [0, 0],
        temperature: (x + y) / 2, pressure_tensor: tensor, heat_flux: [0, 0], excess_kurtosis: 0,
        collision_frequency: 2, ...rest,
    };
}

/** @param {object[]} moments @param {object} [rest] Of the result. */
export function runOf(moments, rest = {}) {
    const result = { task: "evolve", dimension: 2, job: {}, moment_error_estimate: 1e-6, moments, ...rest };
    return new Run(Object({ job: { state: "succeeded" }, result }));
}
