// Draws a view as SVG. It is drawn at the size at which it is shown, so that its text is as large on a phone.

// The room around the lines, in pixels, for the labels of the axes.
const MARGIN = { left: 48, right: 8, top: 24, bottom: 24 };
const LABEL_GAP_PX = 6;
// The left margin grows by this much for each digit that does not fit.
const DIGIT_PX = 7.5;
// No label of the time axis reaches further than this to the right of its tick.
const HALF_LABEL_PX = 20;
// The share of the lines' range that stays free above and below them.
const HEADROOM = 0.05;

const GRID_COLOUR = "#e6eaef";
const ZERO_COLOUR = "#8c96a3";
const LABEL_COLOUR = "#3d4856";
const LINE_WIDTH_PX = 1.8;
// A thin line keeps narrow steps from merging into a block.
const THIN_LINE_WIDTH_PX = 1;
const NARROW_STEP_PX = 1.5;
const DASHES = "5 3";
const FAINT_OPACITY = 0.6;
const BAND_OPACITY = 0.18;
const RANGE_OPACITY = 0.08;

class Drawing {
  /**
   * @param {Chart} view with only the lines that are shown
   * @param {number} width
   * @param {number} height
   */
  constructor(view, width, height) {
    this.view = view;
    this.width = width;
    this.height = height;
    this.right = width - MARGIN.right;
    this.bottom = height - MARGIN.bottom;
    this.firstSlot = view.edges[0];
    this.endSlot = view.edges[view.edges.length - 1];
    this.range = valueRange(view);

    this.valueTicks = valueTicks(this.range.low, this.range.high, this.bottom - MARGIN.top);
    const longestLabel = Math.max(...this.valueTicks.map((tick) => tick.label.length));
    this.left = Math.max(MARGIN.left, longestLabel * DIGIT_PX + LABEL_GAP_PX);
  }

  /** @param {number} slot */
  x(slot) {
    const share = (slot - this.firstSlot) / (this.endSlot - this.firstSlot);
    return this.left + share * (this.right - this.left);
  }

  /** @param {number} value */
  y(value) {
    const share = (value - this.range.low) / (this.range.high - this.range.low);
    return this.bottom - share * (this.bottom - MARGIN.top);
  }

  /**
   * The slot that is drawn at x, or the nearest one.
   * @param {number} x
   */
  slotAt(x) {
    const share = (x - this.left) / (this.right - this.left);
    const slot = this.firstSlot + Math.floor(share * (this.endSlot - this.firstSlot));
    return clamp(slot, this.firstSlot, this.endSlot - 1);
  }

  /** @param {Timeline} timeline */
  toSVG(timeline) {
    const viewBox = `0 0 ${this.width} ${this.height}`;
    const svg = newShape("svg", { viewBox, role: "img", "aria-label": this.view.title, fill: LABEL_COLOUR });
    svg.append(...this.valueAxis(), ...this.timeAxis(timeline));

    const faint = this.view.lines.filter((line) => line.faint);
    const strong = this.view.lines.filter((line) => !line.faint);
    for (const line of [...faint, ...strong]) {
      svg.append(this.lineShape(line));
    }
    return svg;
  }

  valueAxis() {
    const shapes = [newShape("text", { x: 0, y: MARGIN.top - 2 * LABEL_GAP_PX }, this.view.yLabel)];
    for (const tick of this.valueTicks) {
      const y = this.y(tick.at);
      const stroke = tick.at === 0 ? ZERO_COLOUR : GRID_COLOUR;
      const place = { x: this.left - LABEL_GAP_PX, y, "text-anchor": "end", "dominant-baseline": "middle" };
      shapes.push(newShape("line", { x1: this.left, x2: this.right, y1: y, y2: y, stroke }));
      shapes.push(newShape("text", place, tick.label));
    }
    return shapes;
  }

  /** @param {Timeline} timeline */
  timeAxis(timeline) {
    const shapes = [];
    for (const tick of timeTicks(timeline, this.firstSlot, this.endSlot, this.right - this.left)) {
      const x = this.x(tick.at);
      shapes.push(newShape("line", { x1: x, x2: x, y1: MARGIN.top, y2: this.bottom, stroke: GRID_COLOUR }));
      if (x + HALF_LABEL_PX <= this.width) {
        const place = { class: "time", x, y: this.height - LABEL_GAP_PX, "text-anchor": "middle" };
        shapes.push(newShape("text", place, tick.label));
      }
    }
    return shapes;
  }

  /** @param {Line} line */
  lineShape(line) {
    const group = newShape("g", { fill: line.colour, opacity: line.faint ? FAINT_OPACITY : 1 });
    if (line.band) {
      group.append(newShape("path", { d: this.area(line.band.low, line.band.high), "fill-opacity": BAND_OPACITY }));
    }

    let outline = this.steps(line.high);
    if (this.view.isReduced) {
      outline += this.steps(line.low);
    }
    // The shades of many lines would cover each other.
    if (this.view.isReduced && !line.faint) {
      group.append(newShape("path", { d: this.area(line.low, line.high), "fill-opacity": RANGE_OPACITY }));
    }

    const stepPx = (this.right - this.left) / line.high.length;
    const isThin = line.faint || stepPx < NARROW_STEP_PX;
    const stroke = {
      stroke: line.colour,
      "stroke-width": isThin ? THIN_LINE_WIDTH_PX : LINE_WIDTH_PX,
      "stroke-dasharray": line.dashed ? DASHES : "none",
      "stroke-linejoin": "round",
    };
    group.append(newShape("path", { class: "line", d: outline, fill: "none", ...stroke }));
    return group;
  }

  /**
   * A path that holds each value over its span, and breaks where one is missing.
   * @param {Float64Array} values
   */
  steps(values) {
    let path = "";
    for (const [span, value] of values.entries()) {
      if (Number.isNaN(value)) {
        continue;
      }
      const y = this.y(value).toFixed(1);
      const isJoined = span > 0 && !Number.isNaN(values[span - 1]);
      path += isJoined ? `V${y}` : `M${this.edgeX(span)} ${y}`;
      path += `H${this.edgeX(span + 1)}`;
    }
    return path;
  }

  /**
   * A path with a rectangle for each span.
   * @param {Float64Array} low
   * @param {Float64Array} high
   */
  area(low, high) {
    let path = "";
    for (const [span, value] of high.entries()) {
      if (Number.isNaN(value)) {
        continue;
      }
      const left = this.edgeX(span);
      const top = this.y(value).toFixed(1);
      const bottom = this.y(low[span]).toFixed(1);
      path += `M${left} ${top}H${this.edgeX(span + 1)}V${bottom}H${left}Z`;
    }
    return path;
  }

  /** @param {number} span */
  edgeX(span) {
    return this.x(this.view.edges[span]).toFixed(1);
  }
}

/**
 * A range that holds all lines. It is never empty.
 * @param {Chart} view
 */
function valueRange(view) {
  let low = Infinity;
  let high = -Infinity;
  for (const line of view.lines) {
    const band = line.band ?? line;
    for (const [span, value] of band.high.entries()) {
      if (!Number.isNaN(value)) {
        low = Math.min(low, band.low[span]);
        high = Math.max(high, value);
      }
    }
  }
  if (low > high) {
    return { low: 0, high: 1 };
  }

  // A flat line gets a range of which the data's decimals can label the parts.
  const leastHeadroom = 10 ** (1 - view.decimals) / 2;
  const headroom = Math.max(HEADROOM * (high - low), leastHeadroom);
  return { low: low - headroom, high: high + headroom };
}
