/** Jobs that come from files: the daemon's examples, and the user's own. */
import { decodeText } from "../decode.js";
import { textOf } from "../format.js";
import { client } from "../session.js";

/** @typedef {{name: string, text: string, dataName: string | undefined}} Example */

const LARGEST_FILE = 2 ** 30;
const BUNDLE = "\x89BZPARTS";

/** @param {string} path Of a file that is built into the daemon. */
export async function fetchBuiltIn(path) {
    const response = await fetch(new URL(path, client.url)).catch(() => null);
    if (!response?.ok) throw new Error(`${path} could not be loaded from the daemon.`);
    return response;
}

/** @param {string} name */
const fetchExample = (name) => fetchBuiltIn(`examples/${name}`);

/** NAME.csv or NAME.npy beside NAME.json is its upload. @returns {Promise<Map<string, Example>>} By file stem. */
export async function loadExamples() {
    /** @type {string[]} */
    const files = await (await fetchExample("index.json")).json();
    const stems = files.filter((file) => file.endsWith(".json")).map((file) => file.slice(0, -".json".length));
    return new Map(await Promise.all(stems.map(async (stem) => {
        const text = await (await fetchExample(`${stem}.json`)).text();
        const dataName = files.find((file) => file === `${stem}.csv` || file === `${stem}.npy`);
        return /** @type {const} */ ([stem, { name: JSON.parse(text).name ?? stem, text, dataName }]);
    })));
}

/** @param {Example} example */
export async function exampleData({ dataName }) {
    return dataName ? new File([await (await fetchExample(dataName)).blob()], dataName) : undefined;
}

/** A copy in memory: a browser refuses to send a file that was saved again after it was chosen. @param {File} file */
export async function snapshot(file) {
    if (file.size > LARGEST_FILE) throw new Error(`${file.name} is too large for the dashboard. Send it with boltz.`);
    return new File([await file.arrayBuffer()], file.name);
}

/** @param {File} file */
export async function readJobFile(file) {
    const bytes = new Uint8Array(await (await snapshot(file)).arrayBuffer());
    try {
        return decodeText(bytes);
    } catch (error) {
        throw new Error(`${file.name} ${textOf(error)}`);
    }
}

/**
 * The names of the form's parts that a job takes its data from.
 * @param {Record<string, any>} job @returns {string[]}
 */
export function wantedFiles(job) {
    const inline = { grid: "values", particles: "velocities" };
    const names = [job, job.species].flat().map((owner) => owner?.initial).flatMap((initial) => {
        const key = Object.entries(inline).find(([type]) => type === String(initial?.type).toLowerCase())?.[1];
        return key && !initial[key] ? [String(initial.file ?? "data")] : [];
    });
    return [...new Set(names)];
}

/**
 * The files that were sent with a job; several come as one bundle.
 * @param {Blob} upload @param {string} lone Its part.
 */
export async function unbundle(upload, lone) {
    const bytes = new Uint8Array(await upload.arrayBuffer());
    const numbers = new DataView(bytes.buffer);
    if (String.fromCharCode(...bytes.subarray(0, BUNDLE.length)) !== BUNDLE) return new Map([[lone, upload]]);
    /** @type {Map<string, Blob>} */
    const parts = new Map();
    let at = BUNDLE.length;
    const take = () => bytes.subarray(at + 8, at += 8 + Number(numbers.getBigUint64(at, true)));
    while (at < bytes.length) parts.set(new TextDecoder().decode(take()), new Blob([take()]));
    return parts;
}
