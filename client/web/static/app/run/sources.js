/** The gases of a run, as plots name them. */
import { DASHES } from "../plot/look.js";

/** @typedef {import("./run.js").Run} Run @typedef {import("./run.js").Source} Source */

/** Each species, or the one gas. @param {Run} run @returns {Source[]} */
export function gasesOf(run) {
    if (run.species.length < 2) {
        const name = [run.result.task === "collide" ? "Q" : "f"];
        return [{ run, species: run.species[0] ?? null, entry: { key: "f", name, colour: 0 } }];
    }
    return run.species.map((species, colour) => ({
        run, species, entry: { key: `s${colour}`, name: [species], colour },
    }));
}

/** The names of the species of any mixture among them. @param {Run[]} runs */
export function speciesAmong(runs) {
    return [...new Set(runs.flatMap((run) => (run.species.length > 1 ? run.species : [])))];
}

/** The letter of a compared job. @param {number} index */
export function letterOf(index) {
    return String.fromCharCode("A".charCodeAt(0) + index);
}

/**
 * @param {number} index Of a compared job. @param {string} name @param {string} short For the page's legends.
 * @returns {Source["entry"]}
 */
export function comparedEntry(index, name, short) {
    const key = letterOf(index);
    return { key, name: [`${key}: ${name}`], short, colour: index, dash: index % DASHES.length };
}
