/**
 * All that a view of jobs takes from its surroundings, which are the dashboard or a page that embeds it.
 *
 * @typedef {object} Context
 * @property {import("../boltz.js").BoltzClient} client
 * @property {import("./settings.js").Settings} settings
 * @property {import("./overlay/overlay.js").Overlay} overlay
 * @property {AbortSignal} signal Aborts when the view goes.
 * @property {{title: string, stem: string}} subject For the heading and the name of a saved plot.
 *
 * @typedef {Record<string, () => unknown>} Keys What each key of the keyboard does.
 */
export {};
