/** A job and its result at one moment, with what several views work out from them. */

/**
 * @typedef {import("../../boltz.js").Moments} Moments
 * @typedef {Omit<Moments, "time">} Record Of the whole gas, or of one species.
 *
 * @typedef {object} Source One gas whose lines or field are shown beside others: a species, or a compared job.
 * @property {Run} run
 * @property {string | null} species Null for the whole of a mixture, and in a job without species.
 * @property {import("../plot/render.js").Entry} entry How legends show it.
 */

/** The index of the value that is nearest. @param {number[]} rising @param {number} wanted */
export function nearestIndex(rising, wanted) {
    let [low, high] = [0, rising.length - 1];
    while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (rising[middle] <= wanted) low = middle;
        else high = middle;
    }
    return wanted - rising[low] <= rising[high] - wanted ? low : high;
}

/**
 * The integral of the collision frequency up to each time. Between two outputs its inverse is taken to be linear, which
 * is exact for a steady gas and for one that cools by Haff's law, however far apart they are.
 * @param {number[]} times @param {number[]} rates
 */
export function countCollisions(times, rates) {
    let sum = 0;
    return times.map((time, index) => {
        const [before, now] = [rates[Math.max(index - 1, 0)], rates[index]];
        const change = before / now - 1;
        const mean = Math.abs(change) > 1e-12 ? before * Math.log1p(change) / change : now;
        return sum += mean * (time - (times[index - 1] ?? 0));
    });
}

export class Run {
    /** @type {Map<string, any>} */
    #memory = new Map();

    /** @param {{job: import("../../boltz.js").Job, result: import("../../boltz.js").Result}} snapshot */
    constructor({ job, result }) {
        this.job = job;
        this.result = result;
        this.dimension = result.dimension ?? 2;
        this.times = result.moments.map(({ time }) => time);
        this.species = (result.moments[0]?.species ?? []).map(({ name }) => name);
        const rates = result.moments.map((record) => record.collision_frequency ?? NaN);
        /** Collisions per particle up to each output. Null where their frequency is unknown or infinite. */
        this.collisions = rates.length && rates.every((rate) => rate > 0) ? countCollisions(this.times, rates) : null;
    }

    /** Whether there is anything to show. */
    get hasOutput() {
        return Boolean(this.result.transport?.length || (this.result.box && this.times.length));
    }

    /** Whether anything but its own collisions acts on the gas. */
    get isForced() {
        const { job } = this.result;
        return [job, job?.species ?? []].flat().some((part) => part?.fixed || Object.values(part?.driving ?? {})
            .flat().some(Boolean));
    }

    get isInelastic() {
        const { job } = this.result;
        return [job, job?.pairs ?? []].flat().some((part) => (part?.restitution ?? 1) < 1);
    }

    /** The error of the moments, in thermal units; the accuracy while it is not known. */
    get momentError() {
        return this.result.moment_error_estimate ?? this.fieldError(null);
    }

    /** The same of a field, over its peak. @param {string | null} species */
    fieldError(species) {
        return Math.max(this.summary(species).error_estimate ?? Number(this.result.solver?.accuracy ?? 1e-4), 1e-15);
    }

    /** What the result says of one species, or of the whole. @param {string | null} species */
    summary(species) {
        return this.result.species?.find(({ name }) => name === species) ?? this.result;
    }

    /** Each output's time, in the job's unit or in collision times. @param {string} clock */
    clock(clock) {
        return clock === "collisions" ? this.collisions ?? this.times : this.times;
    }

    /** @param {number} index @param {string | null} species @returns {Record} */
    record(index, species) {
        const whole = this.result.moments[index];
        return whole.species?.[species === null ? -1 : this.species.indexOf(species)] ?? whole;
    }

    /** @param {Record} record Of f. */
    massDensity(record) {
        return record.mass_density ?? record.density * (this.result.particle_mass ?? 1);
    }

    /** Works something out once. @template T @param {string} key @param {() => T} compute @returns {T} */
    once(key, compute) {
        if (!this.#memory.has(key)) this.#memory.set(key, compute());
        return this.#memory.get(key);
    }
}

/** The clock that all of these runs can keep. @param {Run[]} runs @param {string} wanted */
export function commonClock(runs, wanted) {
    return runs.every((run) => run.collisions) ? wanted : "time";
}
