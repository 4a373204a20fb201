// Takes a file from the chooser or a drop, and says how it was read or why it was not.

import { button, chooser, el, fill, labelFor, messageOf } from "../dom.js";
import { decode } from "./encoding.js";
import { asRequest, parseJson } from "./json.js";

/** @import {Draft, Offer, View} from "../types.js" */

/** The service's default limit on a request. */
const LARGEST_FILE_MIB = 64;

export class Uploader {
  #input = el("input", { type: "file", accept: ".csv,.tsv,.txt,.json", hidden: true });
  #choice = el("div", { class: "field" });
  #note = el("p", { class: "hint", role: "status" });
  #fault = el("p", { class: "fault", role: "alert" });
  button = button("Upload a file", () => this.#input.click());
  element = el("div", { class: "upload" }, this.#input, this.#choice, this.#fault, this.#note);

  /**
   * @param {Pick<View<never>, "name" | "uploadHint" | "readTable" | "readJson">} view
   * @param {() => Draft} current
   * @param {(request: Draft) => void} load
   */
  constructor(view, current, load) {
    this.view = view;
    this.current = current;
    this.load = load;
    this.#input.addEventListener("change", () => {
      void this.#read(this.#input.files?.[0]);
      // Otherwise the same file could not be chosen again once it is corrected.
      this.#input.value = "";
    });
    this.clear();
  }

  clear() {
    fill(this.#choice, []);
    this.#fault.textContent = "";
    this.#note.textContent = this.view.uploadHint;
  }

  /** @param {HTMLElement} target */
  acceptDrops(target) {
    target.addEventListener("dragover", (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    });
    target.addEventListener("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      if (file) event.preventDefault();
      void this.#read(file);
    });
  }

  /** @param {File | undefined} file */
  async #read(file) {
    if (!file) return;
    this.clear();
    try {
      if (file.size > LARGEST_FILE_MIB * 2 ** 20) {
        throw new Error(`It is over ${LARGEST_FILE_MIB} MiB. Split it, or use the command line.`);
      }
      const { text, remark } = decode(new Uint8Array(await file.arrayBuffer()));
      const offers = this.#offers(text);
      /** @param {number} index */
      const take = (index) => this.#take(offers[index], file.name, remark);
      if (offers.length > 1) {
        const picker = chooser(
          offers.map(({ name }) => name),
          0,
          take,
        );
        fill(this.#choice, [labelFor(`From the file, one of ${offers.length}`, picker), picker]);
      }
      take(0);
    } catch (error) {
      this.#refuse(file.name, error);
    }
  }

  /** @param {string} text @returns {Offer[]} */
  #offers(text) {
    if (!/^\s*[[{]/.test(text)) return this.view.readTable(text);
    const json = parseJson(text);
    return (
      this.view.readJson?.(json) ?? [
        {
          name: "",
          apply: () => ({ request: asRequest(json, this.view.name), note: "the whole request." }),
        },
      ]
    );
  }

  /** The offer works on a copy, so a fault leaves the inputs as they were.
   * @param {Offer} offer @param {string} fileName @param {string} remark */
  #take(offer, fileName, remark) {
    try {
      const { request, note } = offer.apply(structuredClone(this.current()));
      this.#fault.textContent = "";
      this.#note.textContent = `${fileName} gave ${note}${remark}`;
      this.load(request);
    } catch (error) {
      this.#refuse(fileName, error);
    }
  }

  /** @param {string} fileName @param {unknown} error */
  #refuse(fileName, error) {
    this.#fault.textContent = `${fileName}: ${messageOf(error)}`;
    this.#note.textContent = "The inputs were not changed.";
  }
}
