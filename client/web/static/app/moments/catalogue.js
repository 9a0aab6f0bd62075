/** The moments that can be charted, and their components. */
import { AXES } from "../field/scene.js";
import { anisotropy, pressure, sizesOf, withoutRounding } from "../run/sizes.js";

/**
 * @typedef {import("../run/run.js").Record} Moments
 * @typedef {{id: string, symbol: string, read: (record: Moments) => number | null | undefined}} Line `id` is its column
 *     in the daemon's CSV, where that has it.
 *
 * @typedef {object} Moment
 * @property {string} key Of its unit and its size.
 * @property {string} title
 * @property {string} symbol
 * @property {Line[]} lines
 * @property {"central" | "raw" | "both"} kind
 * @property {"always" | "may" | "never"} log Whether its axis is logarithmic.
 */

const TENSOR_ORDER = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

/** @param {number} dimension @returns {Moment[]} */
export function catalogue(dimension) {
    const axes = AXES.slice(0, dimension);
    /** @typedef {(key: string, symbol: string) => Line[]} Shape */
    /** @type {Shape} */
    const scalar = (key, symbol) => [{ id: key, symbol, read: (record) => Object(record)[key] }];
    /** @type {Shape} */
    const vector = (key, symbol) => axes.map((axis, i) => ({
        id: `${key}_${axis}`, symbol: `${symbol}_${axis}`, read: (record) => Object(record)[key]?.[i],
    }));
    /** @type {Shape} */
    const tensor = (key, symbol) => TENSOR_ORDER.filter(([, j]) => j < dimension).map(([i, j]) => ({
        id: `${key}_${axes[i]}${axes[j]}`,
        symbol: `${symbol}_${axes[i]}${axes[j]}`,
        read: (record) => Object(record)[key]?.[i]?.[j],
    }));
    /** @type {Shape} */
    const byAxis = (key, symbol) => [...scalar(key, symbol), ...vector(key, symbol).map((line, i) => ({
        ...line,
        read: (/** @type {Moments} */ record) =>
            (record.temperature ?? NaN) * ((record.pressure_tensor?.[i]?.[i] ?? NaN) / pressure(record)),
    }))];
    /** @type {Shape} */
    const stressNorm = (id, symbol) => [{ id, symbol, read: anisotropy }];
    /** @type {[string, string, string, Shape, Moment["kind"], Moment["log"]][]} */
    const rows = [
        ["temperature", "Temperature", "T", byAxis, "central", "may"],
        ["pressure_tensor", "Pressure tensor", "P", tensor, "central", "may"],
        ["heat_flux", "Heat flux", "q", vector, "central", "may"],
        ["velocity", "Velocity", "u", vector, "central", "never"],
        ["anisotropy", "Anisotropy", "‖P − pI‖ / p", stressNorm, "central", "always"],
        ["excess_kurtosis", "Excess kurtosis", "a₂", scalar, "central", "never"],
        ["energy", "Energy", "E", scalar, "raw", "may"],
        ["momentum", "Momentum", "ρu", vector, "raw", "never"],
        ["momentum_flux", "Momentum flux", "Π", tensor, "raw", "may"],
        ["energy_flux", "Energy flux", "F", vector, "raw", "may"],
        ["entropy", "Entropy", "−∫ f log f dv", scalar, "both", "never"],
        ["collision_frequency", "Collision frequency", "ν", scalar, "both", "may"],
        ["thermostat_friction", "Thermostat's friction", "γ", scalar, "both", "never"],
        ["density", "Density", "n", scalar, "both", "never"],
    ];
    return rows.map(([key, title, symbol, shape, kind, log]) => ({
        key, title, symbol, kind, log, lines: shape(key, symbol),
    }));
}

/** The natural sizes at each output. @param {Pick<import("../run/run.js").Source, "run" | "species">} source */
export function sizesOver({ run, species }) {
    return run.once(JSON.stringify(["sizes", species]), () => run.times.map((_, index) => {
        const record = run.record(index, species);
        return sizesOf(record, run.massDensity(record));
    }));
}

/**
 * A line's value at each output, with rounding as 0 and null as NaN.
 * @param {Pick<import("../run/run.js").Source, "run" | "species">} source @param {Moment} moment @param {Line} line
 */
export function valuesOver(source, moment, line) {
    const { run, species } = source;
    const clean = withoutRounding(run.result);
    return run.once(JSON.stringify([line.id, species]), () => {
        return sizesOver(source).map((sizes, index) => clean(line.read(run.record(index, species)), sizes[moment.key]));
    });
}

/**
 * Works out a run's lines ahead, so that long runs which are compared do not all take their turn at once.
 * @param {import("../run/run.js").Run} run
 */
export function prepareLines(run) {
    for (const moment of catalogue(run.dimension).filter(({ kind }) => kind !== "raw")) {
        for (const line of moment.lines) valuesOver({ run, species: null }, moment, line);
    }
}
