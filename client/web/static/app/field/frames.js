/** The fields that were fetched lately, so that scrubbing back and forth is instant. */

/** @typedef {import("../../boltz.js").Field & {peak: number}} Frame */

const KEPT_VALUES = 4e6; // 32 MB

export class Frames {
    /** @type {Map<string, Frame>} */
    #kept = new Map();
    #values = 0;

    /** @param {Pick<import("../context.js").Context, "client" | "signal">} context */
    constructor({ client, signal }) {
        this.client = client;
        this.signal = signal;
    }

    /**
     * @param {Pick<import("../run/run.js").Source, "run" | "species">} source @param {number} index Of the output.
     * @param {import("../../boltz.js").Query} grid
     */
    async get({ run, species }, index, grid) {
        const query = { ...grid, species, time: run.times[index] };
        const key = JSON.stringify([run.job.id, query]);
        const kept = this.#kept.get(key);
        if (kept) return kept;
        const field = await this.client.field(run.job.id, query, { signal: this.signal });
        const frame = { ...field, peak: field.values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0) };
        if (!this.#kept.has(key)) this.#values += frame.values.length;
        this.#kept.set(key, frame);
        for (const [oldest, { values }] of this.#kept) {
            if (this.#values <= KEPT_VALUES) break;
            this.#kept.delete(oldest);
            this.#values -= values.length;
        }
        return frame;
    }
}
