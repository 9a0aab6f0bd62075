/** What the header of a column says: which moment it holds, of which species, and in what unit. */
import { halfWidth } from "./numerals.js";
import { isUnit, unitSize } from "./units.js";

/**
 * @typedef {{id: string | null, unit: string, species: string | null}} Meaning `id` is a line's, "time" or
 *     "collisions".
 */

/** @type {[string, string[], string][]} A moment's key, its other names, and the pattern of its components. */
const NAMES = [
    ["time", ["times", "simtime", "simulationtime"], ""],
    ["collisions", ["collisiontimes", "t/tau", "t/τ", "t/tc", "nut", "νt", "collisionsperparticle"], ""],
    ["temperature", ["temp", "t", "ttr", "ttrans"], "([xyz])\\2?|"],
    ["pressure_tensor", ["pressure", "p", "press"], "[xyz]{2}"],
    ["heat_flux", ["q"], "[xyz]"],
    ["velocity", ["u", "v", "vel", "meanvelocity"], "[xyz]"],
    ["anisotropy", ["‖ppi‖/p"], ""],
    ["excess_kurtosis", ["a2"], ""],
    ["energy", ["e"], ""],
    ["momentum", ["ρu", "rhou"], "[xyz]"],
    ["momentum_flux", ["π"], "[xyz]{2}"],
    ["energy_flux", ["f"], "[xyz]"],
    ["entropy", ["s", "∫flogfdv"], ""],
    ["collision_frequency", ["nu", "ν", "collisionrate"], ""],
    ["thermostat_friction", ["γ"], ""],
    ["density", ["n", "numberdensity", "nrho"], ""],
];

const LONGEST_NAME = 100;

const PATTERNS = NAMES.map(([key, others, components]) => {
    return { key, pattern: new RegExp(`^(?:${[key.replace("_", ""), ...others].join("|")})(${components})$`) };
});

/** @param {string} name @returns {string | null} */
function idOf(name) {
    const word = name.normalize("NFKC").toLowerCase().replace(/[\s_.*·{}$\\<>−-]/g, "");
    for (const { key, pattern } of PATTERNS) {
        const axes = pattern.exec(word)?.[1];
        if (axes === undefined) continue;
        return axes ? `${key}_${key === "temperature" ? axes[0] : [...axes].sort().join("")}` : key;
    }
    return null;
}

/** "T (K)", "T [K]", "T / K", "T, K", "T in K" and "T_K". @param {string} text */
function nameAndUnit(text) {
    const [, name, unit] = /^([^([]*)[([](.*)[)\]]$/.exec(text) ?? [];
    if (name !== undefined) return { name: name.replace(/[\s/]+$/, ""), unit: unit.trim() };
    const cuts = idOf(text) ? [] : [...text.matchAll(/\s+in\s+|[/,_ ]/g)];
    const parts = cuts.map(({ 0: mark, index }) => ({
        name: text.slice(0, index), unit: text.slice(index + mark.length).trim(),
    }));
    return parts.find((part) => idOf(part.name) && isUnit(part.unit)) ?? { name: text, unit: "" };
}

/** @param {string} header @param {string[]} species The job's. @returns {Meaning & {name: string}} */
function read(header, species) {
    const own = species.find((name) => header.includes(`[${name}]`) && !header.includes(` [${name}]`)) ?? null;
    const rest = own === null ? header : header.replace(`[${own}]`, "");
    const { name, unit } = nameAndUnit(halfWidth(rest).trim().slice(0, LONGEST_NAME));
    const id = idOf(name);
    const counted = idOf(unit) === "collisions" && (id === "time" || /^t$/i.test(name));
    return counted ? { id: "collisions", unit: "", species: own, name: "" } : { id, unit, species: own, name };
}

/** @param {string} header */
export function isKnownName(header) {
    return read(header, []).id !== null;
}

/** @param {string | null} id */
export const isClock = (id) => id === "time" || id === "collisions";

/**
 * A bare "t" or "T" may be the time or the temperature. Its unit tells, or else the other columns do.
 * @param {string[]} headers @param {string[]} species @returns {Meaning[]} Of two that mean the same, the first counts.
 */
export function meaningsOf(headers, species) {
    const meanings = headers.map((header) => read(header, species));
    const bare = meanings.filter(({ name, unit, species: own }) => {
        return /^t$/i.test(name) && own === null && (unit === "" || unitSize("temperature", unit) === undefined);
    });
    if (!meanings.some(({ id }) => id === "time")) {
        const counts = meanings.some(({ id }) => id === "collisions");
        const time = bare.find(({ name }) => name === "t")
            ?? (!counts && bare.find((one) => one === meanings[0] || bare.length > 1));
        if (time) time.id = "time";
    }
    const taken = new Set();
    return meanings.map(({ id, unit, species: own }) => {
        const claim = JSON.stringify([isClock(id) || id, own]);
        const free = !taken.has(claim);
        taken.add(claim);
        return { id: free ? id : null, unit, species: own };
    });
}
