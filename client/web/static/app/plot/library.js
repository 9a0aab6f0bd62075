/** Chart.js, which comes as a script that sets a global. A page that embeds a view keeps a Chart of its own. */
const page = /** @type {{Chart?: typeof import("chart.js").Chart}} */ (globalThis);
const before = page.Chart;
await import(new URL("../../vendor/chart.min.js", import.meta.url).href);

export const Chart = /** @type {typeof import("chart.js").Chart} */ (page.Chart);
page.Chart = before ?? Chart;
