/** What the line charts of a scene show: the distribution of speeds, its ratio to the Maxwellian's, and two cuts. */
import { label, plain, symbol } from "../label.js";
import { MUTED } from "../plot/look.js";
import { extremes } from "../plot/scale.js";
import { fieldUnit } from "../units.js";
import { Maxwellian, shellArea } from "./maxwellian.js";
import { errorOf, TRUSTED } from "./trust.js";
import { RATIO, velocityName, wordingOf } from "./wording.js";

/**
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {import("./scene.js").Panel} Panel
 * @typedef {import("../plot/line-chart.js").Plot} Plot
 * @typedef {import("../plot/line-chart.js").Series} Series
 *
 * @typedef {object} Profile A gas along one line.
 * @property {Panel} panel
 * @property {number[]} x
 * @property {number[]} values
 * @property {number[]} maxwellian
 * @property {number[]} errors
 * @property {number} peak Of the whole field, since a cut may pass it by.
 *
 * @typedef {{ratio: boolean, log: boolean, signed: boolean, normalised: boolean}} Manner
 */

const MAXWELLIAN = { key: "maxwellian", name: ["Maxwellian"], colour: MUTED, dash: 1 };
/** Species whose peaks differ by more than this are each drawn over their own, or the lower would be a flat line. */
const UNLIKE_PEAKS = 4;
const LEAST_RATIOS = [0.99, 1.01];
/** A logarithmic axis of speeds starts at this share of the last. */
const SLOWEST = 1 / 40;

/** The gas's line, and its Maxwellian's. @param {Profile} profile @param {Manner} manner @returns {Series[]} */
function seriesOf(profile, { ratio, log, signed, normalised }) {
    const { panel: { source: { entry } }, x, values, maxwellian, errors } = profile;
    const sizes = signed && log ? values.map(Math.abs) : values;
    const cut = ratio || log;
    const factor = normalised ? 1 / profile.peak : 1;
    /** A gap, since a line along the floor would look like a tail. @param {number[]} line */
    const shown = (line) => line.map((value, at) => (cut && !(value > errors[at]) ? NaN : value * factor));
    const y = ratio ? shown(sizes).map((value, at) => value / maxwellian[at]) : shown(sizes);
    const own = { ...entry, x, y, doubtful: cut ? sizes.map((value, at) => value < TRUSTED * errors[at]) : undefined };
    if (signed || ratio) return [own];
    return [own, { ...MAXWELLIAN, x, y: shown(maxwellian), column: label`Maxwellian of ${entry.name}` }];
}

/**
 * @param {Profile[]} profiles @param {Pick<Plot["y"], "name" | "unit">} axis @param {Omit<Manner, "normalised">} manner
 * @param {boolean} ofSpecies @returns {Pick<Plot, "y" | "series">}
 */
function heights(profiles, { name, unit }, manner, ofSpecies) {
    const { ratio, log, signed } = manner;
    const [lowest, highest] = extremes([profiles.map(({ peak }) => peak)]);
    const normalised = ofSpecies && !ratio && !log && highest > UNLIKE_PEAKS * lowest;
    const series = profiles.flatMap((profile) => seriesOf(profile, { ...manner, normalised }))
        .sort((a, b) => Number(a.colour === MUTED) - Number(b.colour === MUTED));
    if (ratio) {
        const { x } = profiles.reduce((a, b) => (b.panel.box.reach > a.panel.box.reach ? b : a));
        const level = { ...MAXWELLIAN, x, y: x.map(() => 1) };
        return { y: { name: RATIO, unit: "", log: true, covers: LEAST_RATIOS }, series: [...series, level] };
    }
    if (normalised) return { y: { name: label`${name} / its peak`, unit: "", covers: [0] }, series };
    return { y: { name: signed && log ? label`|${name}|` : name, unit, log, covers: [0] }, series };
}

/** @param {Panel} panel @param {import("./frames.js").Frame} frame @param {Scene} scene @returns {Profile} */
function speedProfile(panel, { axes: [x], values, peak }, { plane }) {
    const { dimension } = panel.source.run;
    const maxwellian = new Maxwellian(panel.source, panel.index);
    const error = errorOf(panel, plane, dimension);
    const areas = x.map((speed) => shellArea(dimension, speed));
    return {
        panel,
        x,
        values,
        peak,
        maxwellian: x.map((speed, at) => areas[at] * maxwellian.value(dimension, speed)),
        errors: areas.map((area) => area * error),
    };
}

/**
 * @param {Panel} panel @param {import("./frames.js").Frame} frame @param {Scene} scene @param {number} along
 * @returns {Profile}
 */
function cutProfile(panel, { axes: [x], values }, { plane, point }, along) {
    const maxwellian = new Maxwellian(panel.source, panel.index);
    const error = errorOf(panel, plane);
    const velocities = x.map((velocity) => point.map((value, axis) => (axis === along ? velocity : value)));
    return {
        panel,
        x,
        values,
        peak: panel.map.peak,
        maxwellian: velocities.map((at) => maxwellian.at(at, plane.kept)),
        errors: x.map(() => error),
    };
}

/** @param {Profile} profile */
function withoutSlowest(profile) {
    const first = Math.ceil(SLOWEST * profile.x.length);
    const [x, values, maxwellian, errors] = [profile.x, profile.values, profile.maxwellian, profile.errors]
        .map((line) => line.slice(first));
    return { ...profile, x, values, maxwellian, errors };
}

/**
 * @param {Scene} scene @param {import("./scene.js").Lines[]} lines @param {import("../settings.js").View} view
 * @returns {Plot[]} Q has no ratio, and so one plot fewer.
 */
export function linePlots(scene, lines, view) {
    const { panels, plane } = scene;
    const { name, unit, quantity, speedUnit, place, depth, signed, ratio, time } = wordingOf(scene, view);
    const { run } = panels[0].source;
    const ofSpecies = panels.every(({ source }) => source.run === run);
    const manner = { ratio, signed, log: view.scale !== "linear" };
    const note = [time, plain(depth)].filter(Boolean).join(", ");

    const x = { name: symbol("speed c"), unit: speedUnit, log: view.scale === "loglog" };
    const speeds = panels.map((panel, at) => speedProfile(panel, lines[at].speeds, scene))
        .map((profile) => (x.log ? withoutSlowest(profile) : profile));
    const ofSpeeds = { name: [`${quantity}(c)`], unit: fieldUnit(run.result, run.dimension - 1) };
    /** @param {string} title @param {boolean} asRatio @returns {Plot} */
    const speedPlot = (title, asRatio) => ({
        title: [title], note: time, x, ...heights(speeds, ofSpeeds, { ...manner, ratio: asRatio }, ofSpecies),
    });
    const cuts = plane.shown.map((along, side) => ({
        title: label`Cut at ${place(plane.shown[1 - side])}`,
        note,
        x: { name: velocityName(along), unit: speedUnit },
        ...heights(panels.map((panel, at) => cutProfile(panel, lines[at].cuts[side], scene, along)),
            { name, unit }, manner, ofSpecies),
    }));
    return [speedPlot("Speeds", false), ...signed ? [] : [speedPlot("Over the Maxwellian", true)], ...cuts];
}
