/** The natural size of each moment, against which its rounding and its error are measured. */

/** @typedef {import("./run.js").Record} Moments @typedef {Record<string, number>} Sizes */

const ROUNDING = 1e-13;
/** What lies this far below the error estimate means no more than rounding does. */
const FAR_BELOW_ERROR = 1e-4;

/** @param {Moments} record */
export function pressure({ pressure_tensor: tensor }) {
    return tensor ? tensor.reduce((sum, row, axis) => sum + row[axis], 0) / tensor.length : NaN;
}

/** The norm of the pressure tensor's traceless part, over the pressure. @param {Moments} record */
export function anisotropy(record) {
    const mean = pressure(record);
    let sum = 0;
    record.pressure_tensor?.forEach((row, i) => row.forEach((p, j) => (sum += (p / mean - Number(i === j)) ** 2)));
    return Math.sqrt(sum);
}

/** Of the moments about zero. @param {number} density @param {number} mass Its density. @param {number} speed */
export function rawSizes(density, mass, speed) {
    const energy = mass * speed ** 2;
    return {
        density, mass_density: mass, momentum: mass * speed, energy, momentum_flux: energy, energy_flux: energy * speed,
    };
}

/** @param {Moments} record Of f. @param {number} mass Its density. @returns {Sizes} */
export function sizesOf(record, mass) {
    const stress = pressure(record);
    const speed = Math.sqrt(2 * record.energy / mass);
    const rate = record.collision_frequency ?? 0;
    return Object.assign(rawSizes(record.density, mass, speed), {
        velocity: speed,
        temperature: record.temperature ?? 0,
        pressure_tensor: stress,
        heat_flux: stress * Math.sqrt(stress / mass),
        entropy: record.density,
        anisotropy: 1,
        excess_kurtosis: 1,
        collision_frequency: rate,
        thermostat_friction: rate,
    });
}

/**
 * @param {import("../../boltz.js").Result} result
 * @returns {(value: number | null | undefined, size: number | undefined) => number} Gives 0 for rounding, NaN for null.
 */
export function withoutRounding(result) {
    const share = Math.max(ROUNDING, FAR_BELOW_ERROR * (result.moment_error_estimate ?? 0));
    return (value, size = 0) => (Math.abs(value ?? NaN) < share * size ? 0 : value ?? NaN);
}
