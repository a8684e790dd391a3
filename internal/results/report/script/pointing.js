// Turns what a mouse, a finger or a keyboard does on a figure into readings and zooms.

// A mouse that moves less than this while its button is down has clicked, and not dragged.
const LEAST_DRAG_PX = 6;

class Pointing {
  /** @param {ZoomingFigure} figure */
  constructor(figure) {
    this.figure = figure;
    this.zoom = figure.zoom;
    /** The slot that was read last, or -1. */
    this.slot = -1;
    /** @type {number | null} where the mouse's button went down */
    this.dragStartX = null;
    this.selection = newElement("div", "selection");
  }

  listen() {
    const plot = this.figure.plot;
    plot.addEventListener("pointerdown", (event) => this.press(event));
    plot.addEventListener("pointermove", (event) => this.move(event));
    plot.addEventListener("pointerup", (event) => this.release(event));
    plot.addEventListener("pointercancel", () => this.cancel());
    plot.addEventListener("keydown", (event) => this.pressKey(event));
  }

  /** @param {PointerEvent} event */
  xOf(event) {
    return event.clientX - this.figure.plot.getBoundingClientRect().left;
  }

  /** @param {PointerEvent} event */
  press(event) {
    const isLeftButton = event.pointerType === "mouse" && event.button === 0;
    if (isLeftButton && this.zoom.days.end - this.zoom.days.first > 1) {
      this.dragStartX = this.xOf(event);
      this.figure.plot.setPointerCapture(event.pointerId);
    }
    this.move(event);
  }

  /** @param {PointerEvent} event */
  move(event) {
    const drawing = this.figure.drawing;
    if (drawing === null) {
      hideReadout();
      return;
    }
    const x = this.xOf(event);
    this.read(drawing.slotAt(x));

    const days = this.draggedDays(drawing, x);
    if (days === null) {
      this.selection.remove();
      return;
    }
    const left = drawing.x(this.zoom.timeline.dayStarts[days.first]);
    const right = drawing.x(this.zoom.timeline.dayStarts[days.end]);
    this.selection.style.left = `${left}px`;
    this.selection.style.width = `${right - left}px`;
    this.figure.plot.append(this.selection);
  }

  /** @param {PointerEvent} event */
  release(event) {
    const drawing = this.figure.drawing;
    const x = this.xOf(event);
    const days = drawing && this.draggedDays(drawing, x);
    this.endDrag();

    if (days) {
      this.zoom.zoomToDays(days);
    } else if (drawing) {
      this.zoom.choose(this.zoom.timeline.dayOf(drawing.slotAt(x)));
    }
  }

  /** The browser cancels a touch that turns out to scroll the page. */
  cancel() {
    this.endDrag();
    hideReadout();
  }

  endDrag() {
    this.dragStartX = null;
    this.selection.remove();
  }

  /**
   * @param {Drawing} drawing
   * @param {number} x
   * @returns {Days | null} null unless the mouse is being dragged
   */
  draggedDays(drawing, x) {
    if (this.dragStartX === null || Math.abs(x - this.dragStartX) < LEAST_DRAG_PX) {
      return null;
    }
    const firstSlot = drawing.slotAt(Math.min(x, this.dragStartX));
    const lastSlot = drawing.slotAt(Math.max(x, this.dragStartX));
    return { first: this.zoom.timeline.dayOf(firstSlot), end: this.zoom.timeline.dayOf(lastSlot) + 1 };
  }

  /** @param {KeyboardEvent} event */
  pressKey(event) {
    const drawing = this.figure.drawing;
    const isBrowserShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (drawing === null || isBrowserShortcut) {
      return;
    }

    if (event.key === "Enter") {
      this.zoom.zoomTo("day", this.zoom.chosenDay);
    } else if (event.key === "Escape") {
      hideReadout();
    } else {
      const slot = this.slotAfterKey(drawing, event.key);
      if (slot === null) {
        return;
      }
      this.read(slot);
      this.zoom.choose(this.zoom.timeline.dayOf(slot));
    }
    event.preventDefault();
  }

  /**
   * @param {Drawing} drawing
   * @param {string} key
   * @returns {number | null} null for a key that does not move the reading
   */
  slotAfterKey(drawing, key) {
    const edges = drawing.view.edges;
    const lastSpan = edges.length - 2;
    const isReading = this.slot >= drawing.firstSlot && this.slot < drawing.endSlot;
    const span = isReading ? spanAt(edges, this.slot) : -1;

    switch (key) {
      case "ArrowLeft":
        return edges[Math.max(span - 1, 0)];
      case "ArrowRight":
        return edges[Math.min(span + 1, lastSpan)];
      case "Home":
        return edges[0];
      case "End":
        return edges[lastSpan];
      default:
        return null;
    }
  }

  /** @param {number} slot */
  read(slot) {
    this.slot = slot;
    this.figure.read(slot);
  }
}
