import { createServer } from "node:http";

/**
 * A web server on a free port of loopback.
 * @param {import("node:http").RequestListener} listener @returns {Promise<{url: string, close: () => void}>}
 */
export function serve(listener) {
    const server = createServer(listener);
    return new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve({
        url: `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`,
        close() {
            server.close();
            server.closeAllConnections();
        },
    })));
}
