// Reads the files that packing.py writes.

const ARRAY_TYPES = { float32: Float32Array, int32: Int32Array, uint8: Uint8Array };

/** The file's facts and arrays by name, or null if it cannot be had. @param {string} url */
export async function fetchPacked(url) {
  // The server drops a file for a moment while it redraws the page.
  for (let attempt = 0; attempt < 8; attempt++) {
    const reply = await fetch(url).catch(() => null);
    if (reply?.ok) return unpack(await reply.arrayBuffer());
    await new Promise((resume) => setTimeout(resume, 100 * 2 ** attempt));
  }
  return null;
}

/** @param {ArrayBuffer} buffer */
function unpack(buffer) {
  let offset = 4 + new DataView(buffer).getUint32(0, true);
  const { arrays, ...contents } = JSON.parse(new TextDecoder().decode(buffer.slice(4, offset)));
  for (const [name, type, length] of /** @type {[string, keyof typeof ARRAY_TYPES, number][]} */ (arrays)) {
    const end = offset + length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
    contents[name] = new ARRAY_TYPES[type](buffer.slice(offset, end));
    offset = end;
  }
  return contents;
}
