/** What the heat maps of a scene show. */
import { clamp } from "../format.js";
import { label } from "../label.js";
import { DIVERGING, SEQUENTIAL } from "../plot/colours.js";
import { extremes, linearScale, logScale, signedLogScale } from "../plot/scale.js";
import { Maxwellian } from "./maxwellian.js";
import { errorOf, TRUSTED } from "./trust.js";
import { timeText, velocityName, wordingOf } from "./wording.js";

/**
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {import("./scene.js").Panel} Panel
 * @typedef {import("../settings.js").View} View
 * @typedef {import("../plot/colours.js").Colouring} Colouring
 * @typedef {import("../plot/heat-map.js").MapPlot} MapPlot
 */

/** The colours of a ratio reach from 1 by a factor between these. */
const RATIO_REACH = [1.01, 1e3];

/** The panel as it is at the output that sets its scales. @param {Panel} panel @returns {Panel} */
function atScaleTime(panel) {
    return { ...panel, index: panel.scaleIndex, map: panel.scaleMap };
}

/**
 * f or Q; or f over its Maxwellian, where it is trusted.
 * @param {Panel} panel @param {Scene} scene @param {boolean} ratio
 */
function valuesOf(panel, { plane, point }, ratio) {
    const { axes: [across, up], values } = panel.map;
    if (!ratio) return values;
    const maxwellian = new Maxwellian(panel.source, panel.index);
    const floor = TRUSTED * errorOf(panel, plane);
    const velocity = [...point];
    return values.map((value, at) => {
        velocity[plane.shown[0]] = across[Math.floor(at / up.length)];
        velocity[plane.shown[1]] = up[at % up.length];
        return value >= floor ? value / maxwellian.at(velocity, plane.kept) : NaN;
    });
}

/** @param {number[][]} lists */
function largestSize(lists) {
    const [low, high] = extremes(lists);
    return Math.max(-low, high, 0);
}

/** @param {number} peak @param {number} error @param {boolean} signed @param {View} view @returns {Colouring} */
function colouring(peak, error, signed, view) {
    // What is all below the error stays dim, where colours of its own would make much of noise.
    const top = Math.max(peak, error) || 1;
    const floor = clamp(error, 1e-15 * top, top / 10);
    const palette = signed ? DIVERGING : SEQUENTIAL;
    if (view.scale === "linear") return { palette, scale: linearScale(signed ? -top : 0, top) };
    return { palette, scale: signed ? signedLogScale(floor, top) : logScale(floor, top) };
}

/** One for all of these panels. @param {Panel[]} panels @param {Scene} scene @param {View} view @returns {Colouring} */
function sharedColouring(panels, scene, view) {
    const { signed, ratio } = wordingOf(scene, view);
    const scaled = panels.map(atScaleTime);
    const lists = scaled.map((panel) => valuesOf(panel, scene, ratio));
    const error = Math.max(...scaled.map((panel) => errorOf(panel, scene.plane)));
    if (!ratio) return colouring(largestSize(lists), error, signed, view);
    const [low, high] = extremes(lists, true);
    const reach = clamp(Math.max(1 / low, high), RATIO_REACH[0], RATIO_REACH[1]);
    return { palette: DIVERGING, scale: logScale(1 / reach, reach) };
}

/**
 * @param {Panel} panel @param {Scene} scene @param {View} view
 * @param {Panel[]} [peers] All that share its colours. @returns {MapPlot}
 */
export function mapPlot(panel, scene, view, peers = [panel]) {
    const { name, unit, quantity, speedUnit, depth, signed, ratio } = wordingOf(scene, view);
    const { shown } = scene.plane;
    const [across, up] = shown.map(velocityName);
    const lone = ratio ? name : label`${quantity}(${across}, ${up})`;
    const own = scene.panels.length > 1 ? panel.source.entry.name : lone;
    return {
        title: depth.length ? label`${own} ${depth}` : own,
        note: signed ? "" : timeText(panel.source.run, panel.index),
        grid: { axes: panel.map.axes, values: valuesOf(panel, scene, ratio) },
        colouring: sharedColouring(peers, scene, view),
        names: [across, up, name],
        units: [speedUnit, speedUnit, unit],
        point: shown.map((axis) => scene.point[axis]),
    };
}

/**
 * Two fields in the same colours, and their difference.
 * @param {Panel[]} pair @param {Scene} scene @param {View} view
 */
export function differencePlots(pair, scene, view) {
    const { ratio } = wordingOf(scene, view);
    const [first, second] = pair.map((panel) => mapPlot(panel, scene, view, pair));
    /** @param {Panel[]} panels */
    function difference(panels) {
        const [minuend, subtrahend] = panels.map((panel) => valuesOf(panel, scene, ratio));
        return minuend.map((value, at) => value - subtrahend[at]);
    }
    const scaled = pair.map(atScaleTime);
    const error = ratio ? 0 : scaled.reduce((sum, panel) => sum + errorOf(panel, scene.plane), 0);
    const [a, b] = pair.map(({ source }) => source.entry.key);
    return [first, second, {
        ...first,
        title: [`Difference ${a} − ${b}`],
        grid: { axes: first.grid.axes, values: difference(pair) },
        colouring: colouring(largestSize([difference(scaled)]), error, true,
            ratio ? { ...view, scale: "linear" } : view),
        names: first.names.map((name, index) => (index === 2 ? label`Δ ${name}` : name)),
    }];
}
