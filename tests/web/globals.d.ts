// Chart.js leaves this in the page, where tests read it.
declare const Chart: typeof import("chart.js").Chart;
