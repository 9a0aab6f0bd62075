/** Which optional keys show even while a job lacks them. The others wait under "More". */
import { isGroup } from "./schema.js";

const OFTEN_SET = /^\/name$|\/(accuracy|end|outputs|exponent|model|velocity)$/;

/** @param {Record<string, any>} job */
export const hasGas = (job) => [job, job.species].flat().some((owner) => owner?.gas);

/** The job's own keys that it has no use for as it stands. @param {Record<string, any>} job */
function idleKeys(job) {
    return [
        job.species ? ["initial", "gas"] : ["pairs"],
        hasGas(job) ? ["kernel"] : [],
        job.task === "collide" ? ["time", "driving"] : [],
        job.task === "transport" ? ["initial", "time", "driving", "restitution"] : [],
    ].flat();
}

/** @param {import("./view.js").Slot} slot @param {Record<string, any>} job */
export function isProminent({ owner, key, pointer, schema }, job) {
    if (owner === job && (isGroup(schema) || "default" in schema)) return !idleKeys(job).includes(String(key));
    // A group of which nothing is set would otherwise look empty.
    return OFTEN_SET.test(pointer) || (Object.keys(owner).length === 0 && !pointer.startsWith("/solver/"));
}
