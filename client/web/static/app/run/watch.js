/** Keeps a job's document and result up to date. */
import { hasEnded } from "../../boltz.js";
import { announce } from "../dom.js";

/**
 * @typedef {import("../../boltz.js").BoltzClient} Client
 * @typedef {object} Snapshot
 * @property {import("../../boltz.js").Job} job
 * @property {import("../../boltz.js").Result} result A new object whenever it changes.
 * @property {"connected" | "reconnecting" | "deleted"} link
 */

/** @param {AbortSignal} signal @returns {Promise<unknown>} */
function visibilityChange(signal) {
    return new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true, signal }));
}

/**
 * @param {Client} client @param {Snapshot} snapshot Changed in place. @param {() => void} onChange
 * @param {AbortSignal} signal
 */
async function follow(client, snapshot, onChange, signal) {
    const { id } = snapshot.job;
    let received = snapshot.result.moments.length;
    for await (const event of client.events(id, { skip: received, signal })) {
        snapshot.link = event.type === "reconnecting" || event.type === "deleted" ? event.type : "connected";
        const { job, result } = snapshot;
        const moved = event.type === "state" && event.data.state !== job.state;
        // The solver's choices, units and box come with the result, which the first output completes.
        if (moved || (event.type === "moments" && !result.box)) {
            snapshot.result = await client.result(id, { partial: true }, { signal });
        }
        if (event.type === "state") snapshot.job = event.data;
        if (event.type === "progress") snapshot.job = { ...job, progress: event.data };
        if (event.type === "moments" && ++received > snapshot.result.moments.length) {
            snapshot.result = { ...result, moments: [...result.moments, event.data] };
        }
        if (moved) announce("jobs-changed");
        onChange();
    }
}

/** @param {Client} client @param {string} id @param {AbortSignal} signal @returns {Promise<Snapshot>} */
export async function loadJob(client, id, signal) {
    const job = await client.job(id, {}, { signal });
    return { job, result: await client.result(id, { partial: true }, { signal }), link: "connected" };
}

/**
 * Reports the job now and after each change, until it ends. A hidden tab lets go of its stream, since a browser has
 * only six connections to a host for all tabs together.
 * @param {Client} client @param {string} id @param {(snapshot: Snapshot) => void} onChange @param {AbortSignal} signal
 */
export async function watchJob(client, id, onChange, signal) {
    const snapshot = await loadJob(client, id, signal);
    onChange(snapshot);
    while (!hasEnded(snapshot.job) && snapshot.link !== "deleted" && !signal.aborted) {
        if (document.hidden) await visibilityChange(signal);
        const stream = new AbortController();
        const stop = () => stream.abort();
        signal.addEventListener("abort", stop, { signal: stream.signal });
        visibilityChange(stream.signal).then(stop);
        await follow(client, snapshot, () => onChange(snapshot), stream.signal).catch((error) => {
            if (!stream.signal.aborted) throw error;
        }).finally(stop);
    }
}
