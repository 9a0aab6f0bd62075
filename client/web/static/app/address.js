/** What the address asks for: "#/new", "#/jobs", "#/jobs/ID?settings" or "#/compare/ID,ID?settings". */
import { MOST_COMPARED } from "./job/common.js";

/**
 * @typedef {{page: "editor" | "list"} | {page: "job" | "compare", ids: string[], path: string, query: string}
 *     | {page: "broken", cause: string}} Address
 */

const ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** @param {string} hash @returns {Address} */
export function readAddress(hash) {
    const [, path, query] = /^([^?]*)\??(.*)$/s.exec(hash) ?? [];
    const [, section = "", rest = ""] = /^#\/?([^/]*)\/?(.*?)\/?$/s.exec(path) ?? [];
    if (["", "new"].includes(section) && !rest) return { page: "editor" };
    if (section === "jobs" && !rest) return { page: "list" };
    if (section !== "jobs" && section !== "compare") {
        return { page: "broken", cause: "The dashboard has no such page." };
    }
    const ids = [...new Set(rest.toLowerCase().split(/,|%2c/))];
    if (!ids.every((id) => ID.test(id))) {
        return { page: "broken", cause: "It does not hold a job's whole id. It may be cut short." };
    }
    if (ids.length > MOST_COMPARED) return { page: "broken", cause: `At most ${MOST_COMPARED} jobs can be compared.` };
    return { page: ids.length > 1 ? "compare" : "job", ids, path, query };
}
