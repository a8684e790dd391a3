// Shows a chart for the days that the reader has zoomed to.

const KEYS_HINT = "The left and right arrow keys read its numbers, and Enter zooms to that day.";

class ZoomingFigure {
  /**
   * @param {Chart} chart
   * @param {Zoom} zoom
   */
  constructor(chart, zoom) {
    this.chart = chart;
    this.zoom = zoom;
    /** @type {Set<number>} the lines that the reader has switched off */
    this.hiddenLines = new Set();
    /** @type {Drawing | null} null while the chart has nothing for the days that are shown */
    this.drawing = null;
    this.drawnWidth = 0;

    this.period = newElement("div", "period");
    this.plot = newElement("div", "plot");
    this.plot.tabIndex = 0;
    this.plot.setAttribute("role", "group");
    this.plot.setAttribute("aria-label", `${chart.title}. ${KEYS_HINT}`);
    const caption = newElement("figcaption", "", chart.title);
    this.element = newElement("figure", "", caption, this.period, this.plot, this.legend());

    this.redraw = () => this.draw();
    this.resizes = new ResizeObserver(() => {
      if (this.plot.clientWidth !== this.drawnWidth) {
        this.draw();
      }
    });
    new Pointing(this).listen();
  }

  /** Call it once the element is in the page, as the drawing needs its size. */
  start() {
    this.zoom.addEventListener("change", this.redraw);
    this.resizes.observe(this.plot);
    this.draw();
  }

  stop() {
    this.zoom.removeEventListener("change", this.redraw);
    this.resizes.disconnect();
  }

  legend() {
    const legend = newElement("ul", "");
    for (const [i, line] of this.chart.lines.entries()) {
      const button = newElement("button", "", sampleOf(line), newElement("bdi", "", line.name));
      button.setAttribute("aria-pressed", "true");
      button.addEventListener("click", () => {
        const wasHidden = this.hiddenLines.delete(i);
        if (!wasHidden) {
          this.hiddenLines.add(i);
        }
        button.setAttribute("aria-pressed", String(wasHidden));
        this.draw();
      });
      legend.append(newElement("li", "", button));
    }
    return legend;
  }

  draw() {
    hideReadout();
    this.drawnWidth = this.plot.clientWidth;
    const timeline = this.zoom.timeline;
    const lines = this.chart.lines.filter((_, i) => !this.hiddenLines.has(i));
    const view = viewOf({ ...this.chart, lines }, timeline, this.zoom.days);
    if (view === null) {
      this.showAbsence();
      return;
    }

    this.drawing = new Drawing(view, this.drawnWidth, this.plot.clientHeight);
    this.plot.replaceChildren(this.drawing.toSVG(timeline));
    this.period.textContent = timeline.describe(this.drawing.firstSlot, this.drawing.endSlot);
    if (view.isReduced) {
      const isByDay = view.edges.every((edge, span) => edge === timeline.dayStarts[this.zoom.days.first + span]);
      this.period.append(isByDay ? ": each day's lowest and highest" : ": the lowest and highest of each step");
    }
  }

  showAbsence() {
    const timeline = this.zoom.timeline;
    const lastDay = timeline.dayOf(this.chart.edges[this.chart.edges.length - 1] - 1);
    const text = `This page has these values only up to ${timeline.longDate(lastDay)}. The CSV files have the rest.`;
    this.drawing = null;
    this.period.textContent = "";
    this.plot.replaceChildren(newElement("p", "note", text));
  }

  /**
   * Shows the numbers of the span that holds a slot.
   * @param {number} slot
   */
  read(slot) {
    if (this.drawing === null) {
      return;
    }
    const view = this.drawing.view;
    const span = spanAt(view.edges, slot);
    const first = view.edges[span];
    const end = view.edges[span + 1];
    const readings = view.lines.map((line) => ({
      sample: sampleOf(line),
      name: line.name,
      value: describeValue(view, line, span),
    }));
    showReadout(this.plot, this.drawing.x((first + end) / 2), this.zoom.timeline.describe(first, end), readings);
  }
}

/**
 * A short piece of a line, to stand beside its name.
 * @param {Line} line
 */
function sampleOf(line) {
  const sample = newElement("i", "");
  sample.style.borderColor = line.colour;
  sample.classList.toggle("dashed", line.dashed);
  sample.classList.toggle("faint", line.faint);
  return sample;
}
