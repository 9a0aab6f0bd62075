/** The frame of the dashboard: which view the address shows, the token, and the keys. */
import { readAddress } from "./address.js";
import { CompareView } from "./compare/view.js";
import { announce, byId, element, fill } from "./dom.js";
import { EditorView } from "./editor/view.js";
import { JobActions } from "./job/actions.js";
import { jobLink, jobName } from "./job/common.js";
import { curlCard } from "./job/curl.js";
import { JobView } from "./job/view.js";
import { actOnKey } from "./keys.js";
import { JobList } from "./list/view.js";
import { Overlay } from "./overlay/overlay.js";
import { client, recall, remember } from "./session.js";
import { Settings } from "./settings.js";
import { followTheme } from "./theme.js";
import { forgetToken, tokenForm } from "./token.js";
import { copyButton, messageOf, notice, placeholder } from "./widgets.js";

/** @typedef {import("./context.js").Keys} Keys */

/** Browsers refuse a page that rewrites its address much more often. */
const ADDRESS_PAUSE_MS = 400;

const main = byId("view");
const signOut = byId("forget-token");
const help = /** @type {HTMLDialogElement} */ (byId("help"));
const list = new JobList(byId("jobs"));
const editor = new EditorView();
/** It stays from job to job, as one simulation is often held against several. */
const overlay = new Overlay();

let locked = false;
let leaving = new AbortController();
/** @type {Keys} */
let viewKeys = {};

/** @type {Keys} */
const globalKeys = {
    "n": () => (location.hash = "#/new"),
    "j": () => list.move(1),
    "k": () => list.move(-1),
    "/": () => list.search.focus(),
    "?": () => help.showModal(),
};

/** @param {string} name @param {{node: HTMLElement, keys?: Keys}} view */
function show(name, view) {
    document.body.dataset.view = name;
    viewKeys = view.keys ?? {};
    fill(main, view.node);
    scrollTo(0, 0);
}

/**
 * @param {Settings} settings @param {string} path @param {AbortSignal} signal @returns {() => string} The whole link.
 */
function keepInAddress(settings, path, signal) {
    const link = () => new URL([path, String(settings)].filter(Boolean).join("?"), location.href).href;
    let timer = 0;
    settings.watch([], () => (timer ||= window.setTimeout(() => {
        timer = 0;
        if (!signal.aborted && location.hash.split("?")[0] === path) history.replaceState(null, "", link());
    }, ADDRESS_PAUSE_MS)));
    return link;
}

/** @param {{ids: string[], path: string, query: string}} address @param {AbortSignal} signal */
function jobsView({ ids, path, query }, signal) {
    const settings = new Settings(query);
    const link = keepInAddress(settings, path, signal);
    const context = { client, settings, overlay, signal, subject: { title: "", stem: "" } };
    if (ids.length > 1) {
        list.tick(ids);
        document.title = "Comparison · boltzd";
        return new CompareView(context, ids, { actions: copyButton("Copy link", link), linkTo: jobLink });
    }
    return new JobView(context, ids[0], (job) => {
        const footer = element("div");
        document.title = `${jobName(job)} · boltzd`;
        curlCard(client, job.id, signal)
            .then((node) => fill(footer, node), (error) => fill(footer, notice("error", messageOf(error))));
        return { footer, actions: new JobActions(job, { reload: route, editCopy: (id) => editor.copy(id), link }) };
    });
}

function route() {
    leaving.abort();
    leaving = new AbortController();
    document.title = "boltzd";
    const address = readAddress(location.hash);
    list.select(address.page === "job" ? address.ids[0] : "");
    if (locked) {
        show("token", { node: tokenForm(unlock) });
        main.querySelector("input")?.focus();
    } else if (address.page === "broken") {
        show("broken", { node: placeholder("This link does not work", address.cause) });
    } else if ("ids" in address) {
        show(address.page, jobsView(address, leaving.signal));
        announce("jobs-changed"); // the link may be newer than the list
    } else {
        show(address.page, editor);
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

const theme = Object.assign(/** @type {HTMLSelectElement} */ (byId("theme")), { value: recall("theme") ?? "auto" });
theme.addEventListener("change", followTheme(document.documentElement, () => theme.value));
theme.addEventListener("change", () => remember("theme", theme.value, "device"));
signOut.addEventListener("click", lock);
byId("skip").addEventListener("click", () => main.focus());
byId("show-help").addEventListener("click", () => help.showModal());
byId("close-help").addEventListener("click", () => help.close());

// If the daemon is away just now, the list finds out about the token when it returns.
const health = await client.health().catch(() => null);
byId("version").textContent = health?.version ?? "";
addEventListener("hashchange", route);
addEventListener("keydown", (event) => locked || actOnKey(event, { ...globalKeys, ...viewKeys }));
addEventListener("token-refused", lock);
if (health?.token_required && !client.token) lock();
else unlock();
