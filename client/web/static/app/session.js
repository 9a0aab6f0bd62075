/** What the browser remembers, and the one client that every view shares. */
import { BoltzClient } from "../boltz.js";

/** Daemons behind one proxy share an origin, so keys carry the path. @param {string} name */
const keyOf = (name) => `boltzd:${location.pathname}:${name}`;

/** @param {string} name */
export function recall(name) {
    try {
        return sessionStorage.getItem(keyOf(name)) ?? localStorage.getItem(keyOf(name));
    } catch {
        return null;
    }
}

/** @param {string} name @param {string | null} value @param {"tab" | "device"} scope */
export function remember(name, value, scope) {
    try {
        sessionStorage.removeItem(keyOf(name));
        localStorage.removeItem(keyOf(name));
        if (value !== null) (scope === "tab" ? sessionStorage : localStorage).setItem(keyOf(name), value);
    } catch {
        // Storage may be full or switched off; the page works without it.
    }
}

export const client = new BoltzClient({ token: recall("token") ?? "" });
