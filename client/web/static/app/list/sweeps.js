/** Telling the jobs of a sweep by their names, to which `boltz sweep` adds the varied keys: "name (a=1 b.c=2)". */

/**
 * @typedef {import("../../boltz.js").Job} Job
 * @typedef {{base: string, keys: string[], values: string}} Member
 * @typedef {Member & {jobs: Job[]}} Sweep Its jobs come newest first.
 */

const KEY = /(?:^| )([/a-z_][\w./[\]]*)=/g;

/** @param {Job} job @returns {Member | null} */
export function memberOf({ name }) {
    const [, base, values] = /^(?:(.*) )?\(([/a-z_][\w./[\]]*=.*)\)$/s.exec(name ?? "") ?? [];
    return values ? { base: base ?? "", keys: [...values.matchAll(KEY)].map(([, key]) => key), values } : null;
}

/** "kernel.exponent=1" as "exponent=1". @param {Member} member */
export function shortValues({ values }) {
    return values.replace(KEY, (_, key) => ` ${/[a-z_]+[^a-z_]*$/.exec(key)?.[0] ?? key}=`).trim();
}

/** @param {Job[]} jobs Newest first. @returns {(Job | Sweep)[]} Each sweep stands where its newest job would. */
export function groupSweeps(jobs) {
    /** @type {Map<string, {sweep: Sweep, seen: Set<string>}>} */
    const open = new Map();
    const entries = jobs.flatMap(/** @returns {(Job | Sweep)[]} */ (job) => {
        const member = memberOf(job);
        if (!member) return [job];
        const kind = JSON.stringify([member.base, member.keys]);
        const begun = open.get(kind);
        if (begun && !begun.seen.has(member.values)) { // values that come again are from an earlier run of it
            begun.seen.add(member.values);
            begun.sweep.jobs.push(job);
            return [];
        }
        const sweep = { ...member, jobs: [job] };
        open.set(kind, { sweep, seen: new Set([member.values]) });
        return [sweep];
    });
    return entries.map((entry) => ("jobs" in entry && entry.jobs.length === 1 ? entry.jobs[0] : entry));
}

/** At most so many, evenly spread, oldest first. @param {Sweep} sweep @param {number} most */
export function sampleOf({ jobs }, most) {
    const count = Math.min(jobs.length, most);
    return Array.from({ length: count }, (_, at) => jobs[Math.round((jobs.length - 1) * (1 - at / (count - 1)))]);
}
