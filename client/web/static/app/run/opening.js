/** The view that shows best what a job is about, worked out from the job and its result. */
import { extremes } from "../plot/scale.js";
import { nearestIndex } from "./run.js";
import { anisotropy } from "./sizes.js";

/** @typedef {import("./run.js").Run} Run @typedef {import("../settings.js").Changes} Changes */

/** An excess kurtosis above this comes from a tail, which only a logarithmic scale shows. */
const HEAVY_TAIL = 0.25;
/** Between these anisotropies f looks round, and only its ratio to the Maxwellian shows what relaxes. */
const SLIGHT = [0.01, 0.25];
const SLIGHT_KURTOSIS = 0.05;
/** Values that span this factor are charted on a logarithmic axis. */
const WIDE = 100;

/** @param {number[]} values */
function isWide(values) {
    const [low, high] = extremes([values], true);
    return high > WIDE * low;
}

/** The plane in which the pressure is least isotropic. @param {number[][] | undefined} tensor */
function tellingPlane(tensor) {
    if (tensor?.length !== 3) return "xy";
    const strengths = [[0, 1], [0, 2], [1, 2]].map(([i, j]) => {
        return Math.hypot(tensor[i][i] - tensor[j][j], 2 * tensor[i][j]) / (tensor[i][i] + tensor[j][j]) || 0;
    });
    return ["xy", "xz", "yz"][strengths.findIndex((strength) => strength >= Math.max(...strengths) - 0.02)] ?? "xy";
}

/** @param {Run} run @param {number} index */
const kurtosisAt = (run, index) => run.record(index, null).excess_kurtosis ?? 0;

/** @param {Run} run Of an evolution. @returns {Changes} */
function evolutionOpening(run) {
    const { result, times, collisions } = run;
    const last = times.length - 1;
    const first = run.record(0, null);
    const finished = run.job.state === "succeeded";
    const isOpen = run.isForced || run.isInelastic;
    // The kurtosis of a mixture tells of unlike species, and rough data is too uncertain to have a tail.
    const isPlain = run.species.length < 2 && !result.smoothing;
    const hasTail = isPlain && (isOpen || result.solver?.mapping === "algebraic" || kurtosisAt(run, 0) > HEAVY_TAIL);
    const isSlight = anisotropy(first) > SLIGHT[0] && anisotropy(first) < SLIGHT[1]
        && Math.abs(kurtosisAt(run, 0)) < SLIGHT_KURTOSIS;
    // A closed gas ends as a Maxwellian. When half of its particles have collided, both its data and their work show.
    const halfCollided = collisions ? nearestIndex(collisions, Math.LN2) : Math.floor(last / 4);
    return {
        t: isOpen || !finished ? Infinity : times[hasTail ? 0 : halfCollided],
        scale: hasTail ? "log" : "linear",
        show: isPlain && isSlight && !hasTail ? "ratio" : "f",
        plane: tellingPlane(run.record(isOpen ? last : 0, null).pressure_tensor),
        x: finished && isWide(times) && times[last >> 1] < times[last] / 8 ? "log" : "linear",
        y: isWide(result.moments.map((record) => record.temperature ?? NaN)) ? "log" : "linear",
    };
}

/** @param {Run} run With an output. @returns {Changes} */
export function opening(run) {
    const { task, transport = [] } = run.result;
    if (task === "evolve") return evolutionOpening(run);
    const axis = isWide(transport.map(({ temperature }) => temperature)) ? "log" : "linear";
    return { x: axis, y: axis };
}
