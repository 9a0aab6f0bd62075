/** Jobs that come from files: the daemon's examples, and the user's own. */
import { client } from "../session.js";

/** @typedef {{name: string, text: string, dataName: string | undefined}} Example */

const LARGEST_FILE = 2 ** 30;

/** @param {string} name */
async function fetchExample(name) {
    const response = await fetch(new URL(`examples/${name}`, client.url));
    if (!response.ok) throw new Error(`The example ${name} could not be loaded.`);
    return response;
}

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

/** Reads UTF-8, or UTF-16 as Windows tools save it. @param {File} file */
export async function readJobFile(file) {
    const bytes = new Uint8Array(await (await snapshot(file)).arrayBuffer());
    let encoding = "utf-8";
    if (bytes[0] === 0xff || bytes[1] === 0) encoding = "utf-16le";
    else if (bytes[0] === 0xfe || bytes[0] === 0) encoding = "utf-16be";
    try {
        return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
        throw new Error(`${file.name} is not text in UTF-8 or UTF-16.`);
    }
}
