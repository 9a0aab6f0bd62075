/** Fetches all that the distribution's plots show of some gases at one time. */
import { roundWithin } from "../format.js";
import { commonClock, nearestIndex } from "../run/run.js";
import { boundsOf, suitedBox, unitedBox, zoomedBox } from "./box.js";

/**
 * @typedef {import("../run/run.js").Source} Source
 * @typedef {import("../settings.js").View} View
 * @typedef {import("./frames.js").Frame} Frame
 *
 * @typedef {object} Plane
 * @property {number[]} shown The axes across and up.
 * @property {number | null} normal The third, in 3D.
 * @property {number[]} kept The axes that are not integrated over.
 *
 * @typedef {object} Panel One gas.
 * @property {Source} source
 * @property {number} index Of its output.
 * @property {number} scaleIndex Of the output that sets its box and colours.
 * @property {import("./box.js").Box} whole Its box before zooming.
 * @property {import("./box.js").Box} box
 * @property {Frame} map
 * @property {Frame} scaleMap
 *
 * @typedef {{plane: Plane, point: number[], panels: Panel[]}} Scene The slice and the cuts pass through `point`.
 * @typedef {{speeds: Frame, cuts: Frame[]}} Lines
 */

export const AXES = ["x", "y", "z"];
export const MAP_POINTS = 129;
const LINE_POINTS = 193;
/** Where f at the mean velocity is below this share of its peak, as between two beams, the cuts go through the peak. */
const HOLLOW = 0.35;
/** Of peaks that are alike the first is taken, or the cuts would jump between them as time goes on. */
const TILT = 0.03;

/** @param {View} view @param {number} dimension @returns {Plane} */
function planeOf(view, dimension) {
    if (dimension === 2) return { shown: [0, 1], normal: null, kept: [0, 1] };
    const shown = [...view.plane].map((name) => AXES.indexOf(name));
    return { shown, normal: 3 - shown[0] - shown[1], kept: view.reduce === "marginal" ? shown : [0, 1, 2] };
}

/**
 * The query for a field over some axes. Each other axis is held at the point, or integrated over.
 * @param {Pick<Scene, "plane" | "point">} scene @param {import("./box.js").Box} box @param {number[]} axes
 * @param {number} points
 */
export function gridQuery({ plane, point }, box, axes, points) {
    const others = point.map((_, axis) => axis).filter((axis) => !axes.includes(axis));
    const reductions = others.map((axis) => {
        return plane.kept.includes(axis) ? [`v${AXES[axis]}`, point[axis]] : ["marginal", `v${AXES[axis]}`];
    });
    return { ...boundsOf(box, axes), points, ...Object.fromEntries(reductions) };
}

/** The output of each that is nearest to a time of the first. @param {Source[]} sources @param {View} view */
function outputsAt(sources, view, time = view.t) {
    const [{ run: lead }] = sources;
    const clock = commonClock(sources.map(({ run }) => run), view.clock);
    const reading = lead.clock(clock)[nearestIndex(lead.times, time)];
    return sources.map(({ run }) => nearestIndex(run.clock(clock), reading));
}

/** @param {Panel} panel @param {Plane} plane @param {number[]} mean */
function tellingPoint({ map: { axes, values, peak }, box }, { shown }, mean) {
    const [column, row] = axes.map((axis, side) => nearestIndex(axis, mean[shown[side]]));
    const height = axes[1].length;
    if (Math.abs(values[column * height + row]) >= HOLLOW * peak) return mean;
    const tilted = values.map((value, at) => Math.abs(value) * (1 - TILT * at / values.length));
    const top = tilted.indexOf(tilted.reduce((a, b) => Math.max(a, b)));
    const place = [axes[0][Math.floor(top / height)], axes[1][top % height]];
    return mean.map((value, axis) => roundWithin(place[shown.indexOf(axis)] ?? value, box.reach / 100));
}

/**
 * @param {import("./frames.js").Frames} frames @param {Source[]} sources Of one task and dimension. @param {View} view
 * @param {{shared: boolean, points?: number}} options With `shared`, one box serves all.
 * @returns {Promise<Scene>}
 */
export async function loadScene(frames, sources, view, { shared, points = MAP_POINTS }) {
    const plane = planeOf(view, sources[0].run.dimension);
    const indices = outputsAt(sources, view);
    const scaleIndices = outputsAt(sources, view, view.lock ?? view.t);
    const withTail = view.scale !== "linear";
    const own = await Promise.all(sources.map((source, at) => suitedBox(frames, source, scaleIndices[at], withTail)));
    const boxes = shared ? own.map(() => unitedBox(own)) : own;

    // Cuts through the narrowest gas meet the others too.
    const anchor = shared ? 0 : own.findIndex(({ reach }) => own.every((other) => other.reach >= reach));
    const { velocity = own[anchor].centre } = sources[anchor].run.record(indices[anchor], sources[anchor].species);
    const mean = velocity.map((value, axis) => view.at?.[axis] ?? roundWithin(value, own[anchor].reach / 100));

    const panels = await Promise.all(sources.map(async (source, at) => {
        const [index, scaleIndex, whole] = [indices[at], scaleIndices[at], boxes[at]];
        const box = zoomedBox(whole, view);
        const query = gridQuery({ plane, point: mean }, box, plane.shown, points);
        const map = await frames.get(source, index, query);
        return { source, index, scaleIndex, whole, box, map, scaleMap: await frames.get(source, scaleIndex, query) };
    }));
    return { plane, panels, point: view.at ? mean : tellingPoint(panels[anchor], plane, mean) };
}

/** @param {import("./frames.js").Frames} frames @param {Scene} scene @returns {Promise<Lines[]>} For each panel. */
export function loadLines(frames, scene) {
    return Promise.all(scene.panels.map(async ({ source, index, whole, box }) => {
        const queries = [
            { marginal: "directions", max: Math.max(whole.reach, box.reach), points: LINE_POINTS },
            ...scene.plane.shown.map((axis) => gridQuery(scene, box, [axis], LINE_POINTS)),
        ];
        const [speeds, ...cuts] = await Promise.all(queries.map((query) => frames.get(source, index, query)));
        return { speeds, cuts };
    }));
}
