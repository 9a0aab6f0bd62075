/**
 * Runs a task for the latest wish alone. One run goes at a time, and all that is asked meanwhile becomes one more.
 * @param {(isStale: () => boolean) => Promise<void>} task It handles its own failures.
 * @param {HTMLElement} node Is marked as busy meanwhile.
 * @returns {() => Promise<void>} Settles once the latest wish is met.
 */
export function latestOnly(task, node) {
    /** @type {Promise<void> | null} */
    let running = null;
    let stale = false;
    async function runUntilCurrent() {
        node.setAttribute("aria-busy", "true");
        await Promise.resolve(); // wishes of one moment count as one
        try {
            while (stale) {
                stale = false;
                await task(() => stale);
            }
        } finally {
            node.removeAttribute("aria-busy");
            running = null;
        }
    }
    return () => {
        stale = true;
        return running ??= runUntilCurrent();
    };
}
