/** The frame of the dashboard: which view the address shows, the token, and the keys. */
import { byId, fill } from "./dom.js";
import { EditorView } from "./editor/view.js";
import { JobList } from "./job-list.js";
import { JobView } from "./job/view.js";
import { announce, client } from "./session.js";
import { startTheme } from "./theme.js";
import { forgetToken, tokenForm } from "./token.js";

/** @typedef {Record<string, () => unknown>} Keys */

const main = byId("view");
const signOut = byId("forget-token");
const help = /** @type {HTMLDialogElement} */ (byId("help"));
const list = new JobList(byId("jobs"));
const editor = new EditorView();

let locked = false;
let leaving = new AbortController();
/** @type {Keys} */
let viewKeys = {};

/** @type {Keys} */
const globalKeys = {
    "n": () => (location.hash = "#/new"),
    "j": () => list.move(1),
    "k": () => list.move(-1),
    "?": () => help.showModal(),
};

/** @param {"token" | "editor" | "list" | "job"} name @param {{node: HTMLElement, keys?: Keys}} view */
function show(name, view) {
    document.body.dataset.view = name;
    viewKeys = view.keys ?? {};
    fill(main, view.node);
    scrollTo(0, 0);
}

function route() {
    leaving.abort();
    leaving = new AbortController();
    document.title = "boltzd";
    const id = /^#\/jobs\/([^/?]+)/.exec(location.hash)?.[1].toLowerCase() ?? "";
    list.select(id);
    if (locked) {
        show("token", { node: tokenForm(unlock) });
        main.querySelector("input")?.focus();
    } else if (id) {
        show("job", new JobView(id, leaving.signal, (text, data) => editor.load(text, data)));
        announce("jobs-changed"); // the link may be newer than the list
    } else {
        show(location.hash === "#/jobs" ? "list" : "editor", editor);
        editor.open(leaving.signal);
    }
}

function lock() {
    locked = signOut.hidden = true;
    forgetToken();
    list.stop();
    route();
}

function unlock() {
    locked = false;
    signOut.hidden = !client.token;
    list.start();
    route();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
    const target = /** @type {HTMLElement} */ (event.target);
    const typing = target.matches("textarea, select, input:not([type=range], [type=radio], [type=checkbox])");
    if (locked || typing || event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog")) return;
    const action = viewKeys[event.key] ?? globalKeys[event.key];
    if (!action) return;
    event.preventDefault();
    action();
}

startTheme(/** @type {HTMLSelectElement} */ (byId("theme")));
signOut.addEventListener("click", lock);
byId("skip").addEventListener("click", () => main.focus());
byId("show-help").addEventListener("click", () => help.showModal());
byId("close-help").addEventListener("click", () => help.close());

// If the daemon is away just now, the list finds out about the token when it returns.
const health = await client.health().catch(() => null);
byId("version").textContent = health?.version ?? "";
addEventListener("hashchange", route);
addEventListener("keydown", onKey);
addEventListener("token-refused", lock);
if (health?.token_required && !client.token) lock();
else unlock();
