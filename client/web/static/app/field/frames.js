/** The fields of one job that were fetched lately, so that scrubbing back and forth is instant. */
import { client } from "../session.js";

/** @typedef {import("../../boltz.js").Field & {peak: number}} Frame */

const KEPT_FRAMES = 256; // about 35 MB

export class Frames {
    /** @type {Map<string, Frame>} */
    #kept = new Map();

    /** @param {string} id @param {AbortSignal} signal */
    constructor(id, signal) {
        this.id = id;
        this.signal = signal;
    }

    /** @param {import("../../boltz.js").Query} query */
    async get(query) {
        const key = JSON.stringify(query);
        let frame = this.#kept.get(key);
        if (!frame) {
            const field = await client.field(this.id, query, { signal: this.signal });
            frame = { ...field, peak: field.values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0) };
            this.#kept.set(key, frame);
            const [oldest] = this.#kept.keys();
            if (this.#kept.size > KEPT_FRAMES) this.#kept.delete(oldest);
        }
        return frame;
    }
}
