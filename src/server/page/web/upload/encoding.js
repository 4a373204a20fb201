// A file's bytes as text, with a remark if its encoding had to be assumed.

/** @param {Uint8Array} bytes */
export function decode(bytes) {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (start === "PK\x03\x04" || start === "\xd0\xcf\x11\xe0") {
    throw new Error(
      "This is a workbook or an archive. Save the sheet as CSV, or use the command line.",
    );
  }
  const isLittle = start.startsWith("\xff\xfe") || bytes[1] === 0;
  const isBig = start.startsWith("\xfe\xff") || bytes[0] === 0;
  try {
    const encoding = isLittle ? "utf-16le" : isBig ? "utf-16be" : "utf-8";
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes), remark: "" };
  } catch {
    const remark = " It is not UTF-8, so it was read as Windows-1252: check the ids.";
    return { text: new TextDecoder("windows-1252").decode(bytes), remark };
  }
}
