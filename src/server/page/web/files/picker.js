// Takes files from the chooser or a drop.

import { button, el } from "../dom.js";

const ENDINGS = ".csv,.tsv,.txt,.xlsx,.xlsm,.parquet,.gz,.json,.jsonl";

/** @param {string} label @param {HTMLElement} dropArea @param {(files: File[]) => void} take */
export function filePicker(label, dropArea, take) {
  const input = el("input", { type: "file", accept: ENDINGS, multiple: true, hidden: true });
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    // Otherwise the same file could not be chosen again once it is corrected.
    input.value = "";
    if (files.length) take(files);
  });
  dropArea.addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  dropArea.addEventListener("drop", (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    take(files);
  });
  return [button(label, () => input.click()), input];
}
