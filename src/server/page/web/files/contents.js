// A chosen file, as the service takes it. Only a request in JSON is read here.

import { FileFault } from "../api.js";
import { isObject } from "../pointer.js";
import { parseJson } from "./json.js";

/** @import {Draft, UploadedFile} from "../types.js" */

/** The service has the real limit. A file far above it would only stall the tab. */
const LARGEST_FILE_MIB = 256;
/** A request has one of these, and a forecaster's JSON has none. */
const REQUEST_FIELDS = ["forecast", "stock", "items", "stores", "policies"];

/** @param {Blob} file @returns {Promise<string>} */
function toBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => resolve(String(reader.result).split(",").at(-1) ?? ""));
    reader.addEventListener("error", () => reject(reader.error));
    reader.readAsDataURL(file);
  });
}

/** The same bytes either way, but text is a quarter smaller.
 * @param {File} file @returns {Promise<UploadedFile>} */
export async function uploaded(file) {
  if (file.size > LARGEST_FILE_MIB * 2 ** 20) {
    throw new FileFault(
      `${file.name} is over ${LARGEST_FILE_MIB} MiB. Use the command line for it.`,
    );
  }
  const bytes = await file.arrayBuffer();
  try {
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    if (!text.includes("\0")) return { name: file.name, text };
  } catch {
    // It is a workbook, or text in another encoding.
  }
  return { name: file.name, base64: await toBase64(file) };
}

/** The request that a file holds, if it holds one. @param {File} file
 * @returns {Promise<Draft | undefined>} */
export async function requestIn(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isLittle = (first === 0xff && second === 0xfe) || second === 0;
  const isBig = (first === 0xfe && second === 0xff) || first === 0;
  const decoder = new TextDecoder(isLittle ? "utf-16le" : isBig ? "utf-16be" : "utf-8");
  const start = decoder.decode(await file.slice(0, 256).arrayBuffer());
  if (!/^\s*\{/.test(start) || file.size > LARGEST_FILE_MIB * 2 ** 20) return undefined;
  const text = decoder.decode(await file.arrayBuffer());
  if (!REQUEST_FIELDS.some((name) => text.includes(`"${name}"`))) return undefined;
  const json = parseJson(text);
  return isObject(json) && REQUEST_FIELDS.some((name) => name in json) ? json : undefined;
}
