/** The part of velocity space that suits a gas at one time. */
import { roundWithin } from "../format.js";
import { Maxwellian, shellArea } from "./maxwellian.js";

/** @typedef {{centre: number[], reach: number}} Box A cube, so that an isotropic state looks round. */

/** The share of the particles that a linear picture may leave out. */
const UNSEEN = 7e-3;
const PROBE_POINTS = 257;
/** Reaches are rounded up to these, so that the box holds still while little changes. */
const LADDER = [1, 1.2, 1.4, 1.7, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10];

/** @param {number[]} centre @param {number} reach @returns {Box} */
function roundBox(centre, reach) {
    const decade = 10 ** Math.floor(Math.log10(reach));
    const step = LADDER.find((factor) => factor * decade >= reach * (1 - 1e-9)) ?? 10;
    return {
        centre: centre.map((value) => roundWithin(value, reach / 10)),
        reach: Number((step * decade).toPrecision(2)),
    };
}

/** @param {number[][]} ranges The ends of each axis. */
function boxOver(ranges) {
    return roundBox(ranges.map(([low, high]) => (low + high) / 2),
        Math.max(...ranges.map(([low, high]) => (high - low) / 2)));
}

/** @param {number[]} speeds @param {number[]} values Their distribution. */
function bulkSpeed(speeds, values) {
    let left = (1 - UNSEEN) * values.reduce((sum, value) => sum + value, 0);
    return speeds[values.findIndex((value) => (left -= value) <= 0)] ?? 0;
}

/**
 * @param {import("./frames.js").Frames} frames @param {import("../run/run.js").Source} source @param {number} index
 * @param {boolean} withTail Out to where f falls below its error, for a logarithmic picture.
 */
export async function suitedBox(frames, source, index, withTail) {
    const { run, species } = source;
    if (run.result.task === "collide") return boxOver((await frames.get(source, index, { points: 2 })).axes);
    const { axes: [speeds], values } = await frames.get(source, index, {
        marginal: "directions", points: PROBE_POINTS,
    });
    const maxwellian = new Maxwellian(source, index);
    const means = values.map((value, at) => (at > 0 ? value / shellArea(run.dimension, speeds[at]) : 0));
    const floor = run.fieldError(species) * Math.max(maxwellian.value(run.dimension), ...means);
    const tail = withTail ? Math.max(...speeds.filter((_, at) => means[at] >= floor)) : 0;
    // The probe may pass between narrow beams, which the temperature cannot miss.
    const spread = 1.3 * Math.sqrt(run.dimension * maxwellian.variance);
    return roundBox(maxwellian.velocity,
        Math.max(bulkSpeed(speeds, values.map((value) => Math.max(value, 0))), 1.05 * tail, spread, speeds[2]));
}

/** The box that holds them all. @param {Box[]} boxes */
export function unitedBox(boxes) {
    return boxOver(boxes[0].centre.map((_, axis) => [
        Math.min(...boxes.map(({ centre, reach }) => centre[axis] - reach)),
        Math.max(...boxes.map(({ centre, reach }) => centre[axis] + reach)),
    ]));
}

/** @param {Box} box @param {import("../settings.js").View} view */
export function zoomedBox(box, { zoom, centre }) {
    if (zoom === 0) return box;
    const middle = box.centre.map((value, axis) => (zoom > 0 ? centre?.[axis] : undefined) ?? value);
    return roundBox(middle, box.reach / Math.SQRT2 ** zoom);
}

/** The `min` and `max` of a field's query. @param {Box} box @param {number[]} axes */
export function boundsOf({ centre, reach }, axes) {
    /** @param {number} side */
    const ends = (side) => axes.map((axis) => roundWithin(centre[axis] + side * reach, reach / 1000));
    return { min: ends(-1), max: ends(1) };
}
