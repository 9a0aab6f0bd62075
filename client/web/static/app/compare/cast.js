/** Which of some jobs can be compared with which, and how the plots name them. */
import { hasEnded } from "../../boltz.js";
import { jobName } from "../job/common.js";
import { memberOf, shortValues } from "../list/sweeps.js";
import { comparedEntry, letterOf } from "../run/sources.js";

/** @typedef {import("../run/run.js").Run} Run @typedef {import("../run/run.js").Source} Source */

/** With more jobs than this, a legend has room for their letters alone. */
const MOST_NAMED = 3;

/** @param {Run} run @param {Run} lead @returns {string | null} Why it is left out of all plots. */
function objection(run, lead) {
    if (!run.hasOutput) return hasEnded(run.job) ? "ended without an output" : "has no output yet";
    if (run.result.task !== lead.result.task) return `has the task ${run.result.task}, not ${lead.result.task}`;
    if (Boolean(run.result.units) === Boolean(lead.result.units)) return null;
    return run.result.units ? "is in SI units, unlike the first" : "is not in SI units, unlike the first";
}

/**
 * The first job with an output leads, and those that are unlike it are left out.
 * @param {(Run | null)[]} runs Null for a job that does not exist.
 * @param {string | null} species Whose field to take of a mixture; by default, its first.
 * @returns {{charted: Source[], pictured: Source[], remarks: string[]}}
 */
export function castOf(runs, species) {
    const lead = runs.find((run) => run?.hasOutput);
    const members = runs.map((run) => run && memberOf(run.job));
    const swept = members.every((member) => member && member.base === members[0]?.base);
    /** @type {ReturnType<typeof castOf>} */
    const cast = { charted: [], pictured: [], remarks: [] };
    runs.forEach((run, index) => {
        const [letter, member] = [letterOf(index), members[index]];
        const reason = run ? objection(run, lead ?? run) : "does not exist. It may have been deleted";
        if (!run || reason) {
            cast.remarks.push(`${letter} is left out: it ${reason}.`);
            return;
        }
        const name = jobName(run.job);
        const short = runs.length > MOST_NAMED ? letter : `${letter}: ${swept && member ? shortValues(member) : name}`;
        const entry = comparedEntry(index, name, short);
        cast.charted.push({ run, species: null, entry });
        const own = run.species.find((other) => other === species) ?? run.species[0] ?? null;
        const named = run.species.length > 1 ? { ...entry, name: [`${letter}: ${own} of ${name}`] } : entry;
        if (run.dimension === lead?.dimension) cast.pictured.push({ run, species: own, entry: named });
        else cast.remarks.push(`${letter} is in ${run.dimension}D, so only its moments are compared.`);
    });
    return cast;
}
