/** How well a run kept what its physics conserves. */

/** A relative change below this is rounding. */
export const ROUNDED_DRIFT = 1e-12;

/**
 * Relative changes since the first output. Momentum may be zero, so it is measured against the density of mass times
 * the root mean square speed.
 * @param {import("../run/run.js").Run} run @returns {[string, number[]][]}
 */
export function drifts(run) {
    const { moments } = run.result;
    const [first] = moments;
    const scale = Math.sqrt(2 * first.energy) * Math.sqrt(run.massDensity(first));
    /** @param {number[]} momentum */
    const distance = (momentum) => Math.hypot(...momentum.map((value, axis) => value - first.momentum[axis]));
    /** @type {[string, boolean, (record: typeof first) => number][]} */
    const laws = [
        ["mass", true, ({ density }) => Math.abs(density / first.density - 1)],
        ["momentum", !run.isForced, ({ momentum }) => distance(momentum) / scale],
        ["energy", !run.isForced && !run.isInelastic, ({ energy }) => Math.abs(energy / first.energy - 1)],
    ];
    return laws.filter(([, holds]) => holds).map(([name, , change]) => [name, moments.map(change)]);
}
