/** What the charts of an evolution show, worked out from its moments. */
import { AXES } from "../field/viewpoint.js";
import { unitOf } from "../units.js";

/**
 * @typedef {Required<import("../../boltz.js").Moments>} Moments
 * @typedef {import("./line-chart.js").Plot} Plot
 * @typedef {Record<string, (record: Moments) => number | null | undefined>} Lines
 */

const ROUNDING = 1e-16;
/** An axis spans at least this share of the quantity's natural size, so that a constant does not look like noise. */
const LEAST_SPAN = 1e-3;

/** @param {Moments} record */
function pressure({ pressure_tensor: tensor }) {
    return tensor.reduce((sum, row, axis) => sum + row[axis], 0) / tensor.length;
}

/** The norm of the pressure tensor's traceless part, over the pressure. @param {Moments} record */
function anisotropy(record) {
    const mean = pressure(record);
    return Math.hypot(...record.pressure_tensor.flatMap((row, i) => row.map((p, j) => p / mean - Number(i === j))));
}

/**
 * Relative changes of the conserved moments. Momentum may be zero, so it is measured against the density of mass
 * times the root mean square speed.
 * @param {Moments} first @param {number} particleMass @returns {Lines}
 */
function driftLines(first, particleMass) {
    const scale = Math.sqrt(2 * first.energy) * Math.sqrt(particleMass * first.density);
    return {
        mass: ({ density }) => Math.abs(density - first.density) / first.density,
        momentum: ({ momentum }) => Math.hypot(...momentum.map((value, i) => value - first.momentum[i])) / scale,
        energy: ({ energy }) => Math.abs(energy - first.energy) / first.energy,
    };
}

/** @param {string} symbol @param {"heat_flux" | "energy_flux"} key @param {string[]} axes @returns {Lines} */
function vectorLines(symbol, key, axes) {
    return Object.fromEntries(axes.map((axis, i) => [`${symbol}_${axis}`, (record) => record[key]?.[i]]));
}

/** @param {string} symbol @param {"pressure_tensor" | "momentum_flux"} key @param {string[]} axes @returns {Lines} */
function tensorLines(symbol, key, axes) {
    const pairs = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]].filter(([, j]) => j < axes.length);
    return Object.fromEntries(pairs.map(([i, j]) => [`${symbol}_${axes[i]}${axes[j]}`, (record) => record[key][i][j]]));
}

/** @param {string[]} axes @returns {Lines} */
function temperatureLines(axes) {
    /** @type {Lines} */
    const lines = { T: (record) => record.temperature };
    axes.forEach((axis, i) => {
        lines[`T_${axis}`] = (record) => record.temperature * record.pressure_tensor[i][i] / pressure(record);
    });
    return lines;
}

/**
 * @param {import("../../boltz.js").Result} result Of an evolution.
 * @param {boolean} central Fluxes about the mean velocity, or else about zero.
 * @returns {Plot[]} A moment that does not exist gives a plot without series.
 */
export function momentPlots(result, central) {
    const records = /** @type {Moments[]} */ (result.moments);
    const [first] = records;
    const axes = AXES.slice(0, first.momentum.length);
    const mass = first.mass_density ? first.mass_density / first.density : result.particle_mass ?? 1;
    const stress = pressure(first);
    const flux = stress * Math.sqrt(stress / (mass * first.density));
    const x = { name: "t", unit: unitOf(result, "time"), values: records.map(({ time }) => time) };

    /** @param {string} title @param {Plot["y"]} y @param {Lines} lines @returns {Plot} */
    const plot = (title, y, lines) => {
        const series = Object.entries(lines).map(([name, read]) => ({
            name, values: records.map((record) => read(record) ?? NaN),
        }));
        return { title, x, y, series: series.filter(({ values }) => values.some(Number.isFinite)) };
    };
    /** @param {string} title @param {string} name @param {string} key @param {number} size @param {Lines} lines */
    const linear = (title, name, key, size, lines) => {
        const start = Object.values(lines)[0](first) ?? 0;
        const range = [start - LEAST_SPAN * size, start + LEAST_SPAN * size];
        return plot(title, { name, unit: unitOf(result, key), range }, lines);
    };
    /** @param {string} title @param {string} name @param {number[]} range @param {Lines} lines */
    const logarithmic = (title, name, range, lines) => plot(title, { name, unit: "", logarithmic: true, range }, lines);
    const least = Math.max(records.reduce((low, record) => Math.min(low, anisotropy(record)), 0.1), ROUNDING);

    /** @param {(own: import("../../boltz.js").SpeciesMoments) => number | undefined} read @returns {Lines} */
    const bySpecies = (read) => Object.fromEntries((first.species ?? []).map(({ name }, index) =>
        [name, (/** @type {Moments} */ record) => (record.species ? read(record.species[index]) : NaN)]));
    const isMixture = (first.species?.length ?? 0) > 1;
    const ofMixture = () => [
        linear("Temperature of each species", "T", "temperature", first.temperature,
            bySpecies((own) => own.temperature)),
        linear("Drift of each species", "|u − u of the whole|", "velocity", Math.sqrt(stress / (mass * first.density)),
            bySpecies(({ velocity = [] }) => Math.hypot(...velocity.map((u, axis) => u - first.velocity[axis])))),
    ];

    return [
        ...(isMixture ? ofMixture() : []),
        linear("Temperature", "T", "temperature", first.temperature, temperatureLines(axes)),
        central
            ? linear("Pressure tensor", "P", "pressure_tensor", stress, tensorLines("P", "pressure_tensor", axes))
            : linear("Momentum flux", "Π", "momentum_flux", first.energy, tensorLines("Π", "momentum_flux", axes)),
        central
            ? linear("Heat flux", "q", "heat_flux", flux, vectorLines("q", "heat_flux", axes))
            : linear("Energy flux", "F", "energy_flux", flux, vectorLines("F", "energy_flux", axes)),
        logarithmic("Anisotropy", "‖P − pI‖ / p", [10 ** Math.floor(Math.log10(least)), 1], { anisotropy }),
        linear("Entropy", "−∫ f log f dv", "entropy", first.density, { entropy: ({ entropy }) => entropy }),
        logarithmic("Conservation drift", "relative change", [ROUNDING, 1e-12], driftLines(first, mass)),
        linear("Excess kurtosis", "a₂", "excess_kurtosis", 1, { "a₂": (record) => record.excess_kurtosis }),
        linear("Collision frequency", "ν", "collision_frequency", first.collision_frequency ?? 1,
            { ν: (record) => record.collision_frequency }),
    ];
}
