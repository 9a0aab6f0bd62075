/**
 * Does what a single key is for, unless it is being typed.
 * @param {KeyboardEvent} event @param {import("./context.js").Keys} keys
 */
export function actOnKey(event, keys) {
    const target = /** @type {HTMLElement} */ (event.target);
    const typing = target.matches("textarea, select, input:not([type=range], [type=radio], [type=checkbox])");
    if (typing || event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog") || !keys[event.key]) {
        return;
    }
    event.preventDefault();
    keys[event.key]();
}
