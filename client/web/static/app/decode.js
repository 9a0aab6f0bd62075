/** The text of a user's file. */

/** @type {[RegExp, string][]} How files begin that are no text, and what to do about them. */
const NOT_TEXT = [
    [/^(504b0304|d0cf11e0)/, "is a workbook or an archive. Save it as CSV"],
    [/^1f8b/, "is compressed. Unpack it first"],
    [/^(fffe0000|0000feff|..000000|000000)/, "is in UTF-32. Save it as UTF-8"],
];

/** @param {Uint8Array} bytes */
function encodingOf(bytes) {
    if (bytes[0] === 0xff || bytes[1] === 0) return "utf-16le";
    return bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
}

/**
 * Reads UTF-8, or UTF-16 as Windows tools save it. An error's message goes on from the file's name.
 * @param {Uint8Array} bytes @param {string} [legacy] The code page to fall back on.
 */
export function decodeText(bytes, legacy) {
    const start = [...bytes.subarray(0, 4)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    const cause = NOT_TEXT.find(([pattern]) => pattern.test(start))?.[1];
    if (cause) throw new Error(`${cause}.`);
    let text = null;
    try {
        text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    } catch {
        if (legacy && encodingOf(bytes) === "utf-8") text = new TextDecoder(legacy).decode(bytes);
    }
    if (text === null || text.includes("\0")) throw new Error("is not text in UTF-8 or UTF-16.");
    return text;
}
