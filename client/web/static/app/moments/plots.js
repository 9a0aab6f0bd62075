/** What the charts of an evolution show, worked out from its moments. */
import { clamp } from "../format.js";
import { label, symbol } from "../label.js";
import { DASHES } from "../plot/look.js";
import { commonClock } from "../run/run.js";
import { unitOf } from "../units.js";
import { catalogue, sizesOver, valuesOver } from "./catalogue.js";
import { drifts, ROUNDED_DRIFT } from "./drift.js";

/**
 * @typedef {import("../run/run.js").Source} Source
 * @typedef {import("../plot/line-chart.js").Plot} Plot
 * @typedef {import("./catalogue.js").Moment} Moment
 * @typedef {import("./catalogue.js").Line} Line
 * @typedef {{source: Source, line: Line, entry: import("../plot/render.js").Entry}} Curve
 * @typedef {{key: string, title: import("../label.js").Label, name: string, moment: Moment, curves: Curve[]}} Chart
 * @typedef {import("../overlay/overlay.js").Marks} Marks
 */

/** An axis spans at least so many times the error, so that a constant does not look like noise. */
const LEAST_SPAN = 10;
/** It ends the key and the title of a chart that has every species. */
export const BY_SPECIES = " by species";
/** However rough a run is, a change of this share of a moment's size is charted. */
const VISIBLE = 1e-3;

/** @param {Source} source */
const errorOf = ({ run }) => clamp(run.momentError, ROUNDED_DRIFT, VISIBLE);

/** One chart with every component. @param {Moment} moment @param {Source} source @returns {Chart} */
function componentChart(moment, source) {
    const curves = moment.lines.map((line, colour) => ({
        source, line, entry: { key: line.id, name: symbol(line.symbol), colour, dash: colour % DASHES.length },
    }));
    return { key: moment.key, title: [moment.title], name: moment.symbol, moment, curves };
}

/**
 * A chart for each component, with every source.
 * @param {Moment} moment @param {Source[]} sources @returns {Chart[]}
 */
function sourceCharts(moment, sources, suffix = "") {
    return moment.lines.map((line) => ({
        key: line.id + suffix,
        title: line.id === moment.key
            ? [moment.title + suffix]
            : label`${moment.title} ${symbol(line.symbol)}${suffix}`,
        name: line.symbol,
        moment,
        curves: sources.map((source) => ({ source, line, entry: source.entry })),
    }));
}

/** Whether each component keeps one value in all its sources, to within their errors. @param {Chart} chart */
function isConstant({ moment, curves }) {
    return curves.every(({ source, line }) => {
        const [lead] = curves.filter((other) => other.line === line);
        const start = valuesOver(lead.source, moment, line)[0];
        const sizes = sizesOver(source);
        const error = Math.max(errorOf(source), errorOf(lead.source));
        return valuesOver(source, moment, line).every((value, at) => {
            const size = Math.max(sizes[0][moment.key], sizes[at][moment.key]);
            return Object.is(value, start) || Math.abs(value - start) <= error * size;
        });
    });
}

/**
 * @param {Chart} chart @param {Plot["x"]} x @param {string} clock @param {boolean} logValues @param {Marks[]} marks
 * @returns {Plot}
 */
function plotOf({ title, name, moment, curves }, x, clock, logValues, marks) {
    const log = moment.log === "always" || (moment.log === "may" && logValues);
    const lines = curves.map(({ source, line, entry }) => {
        const sizes = sizesOver(source);
        const floor = (/** @type {number} */ at) => errorOf(source) * sizes[at][moment.key] / LEAST_SPAN;
        const values = valuesOver(source, moment, line);
        const y = log ? values.map((value, at) => (Math.abs(value) > floor(at) ? value : NaN)) : values;
        return { ...entry, x: source.run.clock(clock), y };
    }).filter(({ y }) => y.some(Number.isFinite));
    const points = marks.flatMap(({ id, species, ...series }) => {
        const curve = curves.find(({ source, line }) => {
            return line.id === id && (source.species === species || source.run.species.length < 2);
        });
        return curve ? [{ ...series, colour: curve.entry.key === id ? curve.entry.colour : series.colour }] : [];
    });
    const series = [...lines, ...points];
    const magnitudes = log && series.some(({ y }) => y.some((value) => value < 0));
    const [{ source, line }] = curves;
    const start = valuesOver(source, moment, line)[0];
    const span = LEAST_SPAN * errorOf(source) * sizesOver(source)[0][moment.key];
    return {
        title,
        x,
        y: {
            name: symbol(magnitudes ? `|${name}|` : name),
            unit: unitOf(source.run.result, moment.key),
            log,
            covers: log ? [] : [start - span, start + span],
        },
        series: magnitudes ? series.map((one) => ({ ...one, y: one.y.map(Math.abs) })) : series,
    };
}

/** @param {Source} source @param {Plot["x"]} x @param {string} clock @returns {Plot} */
function driftPlot({ run }, x, clock) {
    const series = drifts(run).map(([name, values], colour) => ({
        key: name, name: [name], colour, dash: colour, x: run.clock(clock),
        y: values.map((value) => Math.max(value, 1e-16)),
    }));
    return { title: ["Conservation drift"], x, y: { name: ["relative change"], unit: "", log: true }, series };
}

/** @param {Source[]} sources @param {Source[]} species @param {string} kind @returns {Chart[]} */
function chartsOf(sources, species, kind) {
    const all = catalogue(Math.max(...sources.map(({ run }) => run.dimension)));
    const moments = all.filter((moment) => [kind, "both"].includes(moment.kind));
    if (sources.length > 1) return moments.flatMap((moment) => sourceCharts(moment, sources));
    const bySpecies = moments.filter(({ key }) => species.length > 1 && ["temperature", "velocity"].includes(key))
        .flatMap((moment) => sourceCharts(moment, species, BY_SPECIES).slice(0, moment.key === "velocity" ? 3 : 1));
    return [...bySpecies, ...moments.map((moment) => componentChart(moment, sources[0]))];
}

/**
 * @param {Source[]} sources One gas, whose components share a chart; or compared jobs, which do.
 * @param {Source[]} species Those of the one gas, if they are to be charted side by side.
 * @param {import("../settings.js").View} view @param {Marks[]} marks The user's own numbers.
 * @param {boolean} complete No more outputs will come, so what has not changed needs no chart.
 * @returns {{plots: Map<string, Plot>, notes: string[]}} The notes say what has no chart, and why.
 */
export function momentPlots(sources, species, view, marks, complete) {
    const [{ run }] = sources;
    const clock = commonClock(sources.map((source) => source.run), view.clock);
    const unit = clock === "time" ? unitOf(run.result, "time") : "collision times";
    const x = { name: ["t"], unit, log: view.x === "log" };
    const whose = sources.find((source) => source.species !== null)?.species ?? "";
    /** @type {Map<string, Plot>} */
    const plots = new Map();
    /** @type {Record<string, Set<string>>} */
    const left = { constant: new Set(), missing: new Set(), drawn: new Set() };
    for (const chart of chartsOf(sources, species, view.moments)) {
        const { moment, curves } = chart;
        const plot = plotOf(chart, x, clock, view.y === "log", marks);
        const exists = curves.some(({ source, line }) => valuesOver(source, moment, line).some(Number.isFinite));
        const wanted = plot.series.some((series) => series.marks)
            || (chart.key === "temperature" && sources.length === 1);
        const settled = complete || moment.key === "density";
        let fate = "drawn";
        if (!wanted && !exists) fate = "missing";
        else if (!wanted && settled && isConstant(chart)) fate = "constant";
        else if (plot.series.length > 0) plots.set(chart.key, plot);
        if (!chart.key.endsWith(BY_SPECIES)) plot.note = whose;
        // A job without a thermostat has no such key at all.
        if (exists || Object(run.record(0, null))[moment.key] === null) left[fate].add(moment.title.toLowerCase());
    }
    /** @param {string} text @param {Set<string>} titles */
    const note = (text, titles) => {
        const list = [...titles].filter((title) => !left.drawn.has(title));
        return list.length > 0 ? [`${text}: ${list.join(", ")}.`] : [];
    };
    const notes = [
        ...note("Constant to within the error", left.constant), ...note("Not defined for this job", left.missing),
    ];
    if (sources.length === 1) {
        const drift = driftPlot(sources[0], x, clock);
        if (drift.series.some(({ y }) => y.some((value) => value > ROUNDED_DRIFT))) plots.set("drift", drift);
        else notes.push(`Conserved to rounding: ${drift.series.map(({ key }) => key).join(", ")}.`);
    }
    return { plots, notes };
}
