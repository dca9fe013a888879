// Reads off the cell under the pointer. HoverData.cs writes the values and describes their coding.
"use strict";
(() => {
  const { slices } = JSON.parse(document.getElementById("slices").textContent);
  const readout = document.getElementById("readout");
  const words = ["0", "missing", "failed", "inf"];
  let latest = null;

  async function decode(layer, columns, count) {
    const packed = Uint8Array.from(atob(layer.cells.replaceAll("-", "+")), letter => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const codes = new Int32Array(count);
    for (let cell = 0, at = 0; cell < count; cell++) {
      let zigzag = 0;
      for (let shift = 0, more = true; more; shift += 7) {
        zigzag |= (bytes[at] & 127) << shift;
        more = bytes[at++] > 127;
      }
      const below = cell < columns ? 0 : codes[cell - columns];
      const belowLeft = cell < columns ? 0 : codes[cell - columns - 1];
      const guess = cell % columns === 0 ? below : below + codes[cell - 1] - belowLeft;
      codes[cell] = guess + ((zigzag >>> 1) ^ -(zigzag & 1));
    }
    return codes;
  }

  function describe(layer, code) {
    const sign = code < 0 ? "-" : "";
    const size = Math.abs(code);
    if (size > 0 && size < words.length) return sign + words[size];
    const value = size === 0 ? 0 : Number(`${sign}${10000 + size % 90000}e${Math.floor(size / 90000) - 304}`);
    if (layer.categories.length > 0) return layer.categories[value];
    if (layer.percent) return `${Number((100 * value).toPrecision(5))}%`;
    const plain = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e5);
    return plain ? String(value) : value.toExponential().replace("e+", "e");
  }

  function addRow(table, name, value, style) {
    const row = table.insertRow();
    row.className = style;
    row.insertCell().textContent = name;
    row.insertCell().textContent = value;
  }

  async function show(event) {
    latest = event;
    const area = event.currentTarget;
    const slice = slices[area.dataset.slice];
    const [columns, rows] = [slice.x.cells.length, slice.y.cells.length];
    slice.decoded ??= Promise.all(slice.layers.map(layer => decode(layer, columns, columns * rows)));
    const codes = await slice.decoded;
    if (latest !== event) return;

    const box = area.getBoundingClientRect();
    const index = (share, count) => Math.max(0, Math.min(count - 1, Math.floor(share * count)));
    const column = index((event.clientX - box.left) / box.width, columns);
    const row = index((box.bottom - event.clientY) / box.height, rows);
    const table = document.createElement("table");
    addRow(table, slice.x.name, slice.x.cells[column], "input");
    addRow(table, slice.y.name, slice.y.cells[row], "input");
    slice.layers.forEach((layer, i) => {
      const text = describe(layer, codes[i][row * columns + column]);
      addRow(table, layer.name, text, i === Number(area.dataset.layer) ? "shown" : "");
    });
    readout.replaceChildren(table);
    readout.hidden = false;

    const beside = (pointer, size, room) =>
      `${Math.max(0, pointer + 16 + size > room ? pointer - 16 - size : pointer + 16)}px`;
    readout.style.left = beside(event.clientX, readout.offsetWidth, document.documentElement.clientWidth);
    readout.style.top = beside(event.clientY, readout.offsetHeight, window.innerHeight);
  }

  function hide() {
    latest = null;
    readout.hidden = true;
  }

  for (const area of document.querySelectorAll("[data-slice]")) {
    area.addEventListener("pointermove", show);
    area.addEventListener("click", show);
    area.addEventListener("pointerleave", hide);
  }
  window.addEventListener("scroll", hide, { passive: true });
})();
