/**
 * The dashboard's views, for a page of your own. Import this module from the daemon. Each view lives in a shadow root,
 * so its styles and the page's stay apart.
 *
 * @typedef {object} Options
 * @property {BoltzClient} [client] For a token. By default, one for the daemon that this module came from.
 * @property {string} [view] The settings, as they follow the "?" in a link of the dashboard.
 * @property {"light" | "dark" | "auto"} [theme]
 *
 * @typedef {{view: () => string, remove: () => void}} Embedded `view` gives the settings as the user has changed them.
 */
import { CompareView } from "./app/compare/view.js";
import { element } from "./app/dom.js";
import { MOST_COMPARED } from "./app/job/common.js";
import { JobView } from "./app/job/view.js";
import { actOnKey } from "./app/keys.js";
import { Overlay } from "./app/overlay/overlay.js";
import { Settings } from "./app/settings.js";
import { followTheme } from "./app/theme.js";
import { BoltzClient } from "./boltz.js";

const SHEETS = ["theme", "controls", "job", "plots"];

/**
 * @param {Element} parent @param {Options} options
 * @param {(context: import("./app/context.js").Context) => JobView | CompareView} make @returns {Promise<Embedded>}
 */
async function embed(parent, { client = new BoltzClient(), view = "", theme = "auto" }, make) {
    const host = element("div");
    const frame = element("div", { class: "embedded" });
    const links = SHEETS.map((name) => {
        return element("link", { rel: "stylesheet", href: new URL(`style/${name}.css`, import.meta.url).href });
    });
    host.attachShadow({ mode: "open" }).append(...links, frame);
    parent.append(host);
    await Promise.all(links.map((link) => new Promise((resolve) => (link.onload = link.onerror = resolve))));

    const leaving = new AbortController();
    const settings = new Settings(view);
    followTheme(frame, () => theme, leaving.signal);
    const { node, keys } = make({
        client, settings, overlay: new Overlay(), signal: leaving.signal, subject: { title: "", stem: "" },
    });
    frame.append(node, element("div", { "id": "toasts", "aria-live": "polite" }));
    frame.addEventListener("keydown", (event) => actOnKey(event, keys));
    return {
        view: () => String(settings),
        remove() {
            leaving.abort();
            host.remove();
        },
    };
}

/** Shows a job, and follows it while it runs. @param {Element} parent @param {string} id @param {Options} [options] */
export function showJob(parent, id, options = {}) {
    return embed(parent, options, (context) => new JobView(context, id));
}

/** Compares up to eight jobs. @param {Element} parent @param {string[]} ids @param {Options} [options] */
export async function showComparison(parent, ids, options = {}) {
    if (ids.length < 1 || ids.length > MOST_COMPARED) {
        throw new RangeError(`A comparison takes 1 to ${MOST_COMPARED} jobs.`);
    }
    return embed(parent, options, (context) => new CompareView(context, ids));
}
