// Shows the numbers under the pointer, in a box. The page has one, which moves from figure to figure.

// In a figure narrower than this the box would cover the lines, so it goes above the drawing, clear of the finger.
const NARROW_FIGURE_PX = 440;
const READOUT_GAP_PX = 14;

/** @typedef {{sample: Node, name: string, value: string}} Reading */

const readout = document.createElement("div");
readout.className = "readout";
readout.setAttribute("role", "status");

const cursor = document.createElement("div");
cursor.className = "cursor";

/**
 * @param {HTMLElement} drawing a child of a figure
 * @param {number} x the place that is read, in pixels from the figure's left edge
 * @param {string} heading
 * @param {Reading[]} readings those with no value are left out
 */
function showReadout(drawing, x, heading, readings) {
  readout.replaceChildren(newElement("strong", "", heading));
  for (const { sample, name, value } of readings) {
    if (value !== "") {
      readout.append(newElement("div", "", sample, newElement("bdi", "", name), newElement("b", "", value)));
    }
  }
  // A screen reader speaks of changes only in a box that stays where it is.
  if (readout.previousElementSibling !== drawing) {
    drawing.after(readout);
  }

  cursor.remove();
  if (readings.length > 0) {
    cursor.style.left = `${x}px`;
    drawing.append(cursor);
  }
  placeReadout(drawing, x);
}

/**
 * @param {HTMLElement} drawing
 * @param {number} x
 */
function placeReadout(drawing, x) {
  const width = drawing.offsetWidth;
  let left = x + READOUT_GAP_PX;
  let top = drawing.offsetTop + READOUT_GAP_PX;
  if (width < NARROW_FIGURE_PX) {
    left = x - readout.offsetWidth / 2;
    const fitsAbove = drawing.getBoundingClientRect().top >= readout.offsetHeight;
    top = drawing.offsetTop + (fitsAbove ? -readout.offsetHeight : drawing.offsetHeight);
  } else if (x > width / 2) {
    left = x - READOUT_GAP_PX - readout.offsetWidth;
  }
  readout.style.left = `${clamp(left, 0, width - readout.offsetWidth)}px`;
  readout.style.top = `${top}px`;
}

function hideReadout() {
  readout.remove();
  cursor.remove();
}
