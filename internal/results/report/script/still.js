// Reads numbers off the figures that were drawn in Go, and that do not zoom.

/** @type {{figure: number, clientX: number} | null} */
let lastStillPointer = null;

/** It listens on the document, because a live page replaces its figures. */
function watchStillFigures() {
  document.addEventListener("pointerdown", pointAtPage);
  document.addEventListener("pointermove", pointAtPage);
}

/** @param {PointerEvent} event */
function pointAtPage(event) {
  const target = /** @type {Element} */ (event.target);
  lastStillPointer = null;
  if (target.closest(".plot")) {
    return; // A figure that zooms looks after itself.
  }

  const drawing = /** @type {HTMLElement | null} */ (target.closest(".still"));
  const figure = drawing?.closest("figure");
  if (!drawing || !figure) {
    hideReadout();
  } else if (figure.hasAttribute("data-pointer")) {
    lastStillPointer = { figure: stillFigures().indexOf(figure), clientX: event.clientX };
    readStill(figure, event.clientX);
  } else {
    readTip(drawing, target, event);
  }
}

function stillFigures() {
  return [...document.querySelectorAll("figure")];
}

/** Shows the numbers again once a live page has replaced the figure under the pointer. */
function restoreStillReadout() {
  if (lastStillPointer === null) {
    return;
  }
  const figure = stillFigures()[lastStillPointer.figure];
  if (figure?.hasAttribute("data-pointer")) {
    readStill(figure, lastStillPointer.clientX);
  }
}

/**
 * @param {HTMLElement} figure
 * @param {number} clientX
 */
function readStill(figure, clientX) {
  /** @type {[number, string, ...string[]][]} the rows of chart.Figure's Pointer */
  const rows = JSON.parse(figure.getAttribute("data-pointer") ?? "") ?? [];
  if (rows.length === 0) {
    hideReadout();
    return;
  }

  const box = find("svg", figure).getBoundingClientRect();
  const pointed = (clientX - box.left) / box.width;
  let nearest = rows[0];
  for (const row of rows) {
    if (Math.abs(row[0] - pointed) < Math.abs(nearest[0] - pointed)) {
      nearest = row;
    }
  }

  const [place, heading, ...values] = nearest;
  const readings = [...figure.querySelectorAll("li")].map((entry, line) => ({
    sample: find("i", entry).cloneNode(),
    name: find("bdi", entry).textContent ?? "",
    value: values[line],
  }));
  showReadout(find(".still", figure), place * box.width, heading, readings);
}

/**
 * Shows a shape's title, such as that of a bus on a map. A browser does so by itself only for a mouse.
 * @param {HTMLElement} drawing
 * @param {Element} shape
 * @param {PointerEvent} event
 */
function readTip(drawing, shape, event) {
  const title = shape.querySelector(":scope > title") ?? shape.parentElement?.querySelector(":scope > title");
  if (!title || event.pointerType === "mouse") {
    hideReadout();
    return;
  }
  const x = event.clientX - drawing.getBoundingClientRect().left;
  showReadout(drawing, x, title.textContent ?? "", []);
}
