/** The units that a column of moments may be in, as multiples of SI. */

/** @type {Record<string, number>} */
const PREFIXES = { "": 1, "f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "μ": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6 };

/** @param {string} unit @returns {Record<string, number>} */
const prefixed = (unit) => Object.fromEntries(Object.entries(PREFIXES).map(([prefix, size]) => [prefix + unit, size]));

const PRESSURES = {
    ...prefixed("Pa"), "hPa": 100, "N/m2": 1, "J/m3": 1, "bar": 1e5, "mbar": 100, "atm": 101325, "Torr": 101325 / 760,
};
const FLUXES = { ...prefixed("W/m2"), "Wm-2": 1, "W/cm2": 1e4 };
const DENSITIES = { "m-3": 1, "1/m3": 1, "/m3": 1, "cm-3": 1e6, "1/cm3": 1e6, "/cm3": 1e6 };
const RATES = { "s-1": 1, "1/s": 1, "/s": 1, ...prefixed("Hz") };
const NONE = { "1": 1, "-": 1 };

/** @type {Record<string, Record<string, number>>} By the key of a moment, in the spelling of `compact`. */
const UNITS = {
    time: { ...prefixed("s"), sec: 1, seconds: 1, min: 60 },
    temperature: { ...prefixed("K"), kelvin: 1, eV: 1.602176634e-19 / 1.380649e-23 },
    pressure_tensor: PRESSURES,
    momentum_flux: PRESSURES,
    energy: PRESSURES,
    heat_flux: FLUXES,
    energy_flux: FLUXES,
    velocity: { ...prefixed("m/s"), "ms-1": 1, "cm/s": 0.01 },
    momentum: { "kgm-2s-1": 1, "kg/(m2s)": 1 },
    density: DENSITIES,
    entropy: DENSITIES,
    collision_frequency: RATES,
    thermostat_friction: RATES,
    anisotropy: NONE,
    excess_kurtosis: NONE,
};

/** "m⁻³" and "m^-3" as "m-3". @param {string} unit */
function compact(unit) {
    return unit.normalize("NFKC").replaceAll("−", "-").replace(/[\s^*·{}]/g, "");
}

/**
 * Letter case counts only where it tells two units apart. "MS" and "MPA" are therefore not known.
 * @param {string} key Of a moment, or "time". @param {string} unit @returns {number | undefined}
 */
export function unitSize(key, unit) {
    const text = compact(unit);
    const known = Object.entries(UNITS[key] ?? {});
    const alike = known.filter(([name]) => name.toLowerCase() === text.toLowerCase());
    return text === "" ? 1 : (alike.length === 1 ? alike[0] : alike.find(([name]) => name === text))?.[1];
}

/** @param {string} text */
export function isUnit(text) {
    return Object.keys(UNITS).some((key) => unitSize(key, text) !== undefined);
}
