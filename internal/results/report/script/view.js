// Cuts out the part of a chart that the reader has zoomed to.

// Beyond this many days the swings of single days merge into a block, so each day is drawn by its extremes.
const MAX_DAYS_BY_SLOT = 10;

/** @typedef {{first: number, end: number}} Days The day end is not among them. */

/**
 * No value is ever skipped: where spans are joined, their lowest and their highest value are kept.
 * @param {Chart} chart
 * @param {Timeline} timeline
 * @param {Days} days
 * @returns {Chart | null} null if the chart ends before these days
 */
function viewOf(chart, timeline, days) {
  const firstSlot = timeline.dayStarts[days.first];
  const endSlot = Math.min(timeline.dayStarts[days.end], chart.edges[chart.edges.length - 1]);
  if (firstSlot >= endSlot) {
    return null;
  }
  const firstSpan = spanAt(chart.edges, firstSlot);
  const endSpan = spanAt(chart.edges, endSlot - 1) + 1;
  const isByDay = timeline.dayOf(endSlot - 1) - days.first >= MAX_DAYS_BY_SLOT;

  // Each cut is the chart's span with which a span of the view starts.
  const midnights = new Set(timeline.dayStarts);
  /** @type {number[]} */
  const cuts = [];
  for (let span = firstSpan; span <= endSpan; span++) {
    if (!isByDay || midnights.has(chart.edges[span])) {
      cuts.push(span);
    }
  }

  return {
    ...chart,
    edges: cuts.map((span) => chart.edges[span]),
    isReduced: chart.isReduced || isByDay,
    lines: chart.lines.map((line) => ({
      ...line,
      ...rangesOf(line, cuts),
      band: line.band && rangesOf(line.band, cuts),
    })),
  };
}

/**
 * @param {{low: Float64Array, high: Float64Array}} series
 * @param {number[]} cuts
 */
function rangesOf(series, cuts) {
  return { low: extremes(series.low, cuts, Math.min), high: extremes(series.high, cuts, Math.max) };
}

/**
 * @param {Float64Array} values
 * @param {number[]} cuts
 * @param {(a: number, b: number) => number} extreme
 * @returns {Float64Array} one value from each cut to the next, or NaN if all of those are missing
 */
function extremes(values, cuts, extreme) {
  const kept = new Float64Array(cuts.length - 1).fill(NaN);
  for (let span = 0; span < kept.length; span++) {
    const end = Math.min(cuts[span + 1], values.length);
    for (let i = cuts[span]; i < end; i++) {
      if (Number.isNaN(kept[span])) {
        kept[span] = values[i];
      } else if (!Number.isNaN(values[i])) {
        kept[span] = extreme(kept[span], values[i]);
      }
    }
  }
  return kept;
}

/**
 * A line's value in a span of a view, with its unit. It is empty if the line has none there.
 * @param {Chart} view
 * @param {Line} line
 * @param {number} span
 */
function describeValue(view, line, span) {
  if (Number.isNaN(line.high[span])) {
    return "";
  }

  let text = line.high[span].toFixed(view.decimals);
  if (line.low[span] < line.high[span]) {
    text = `${line.low[span].toFixed(view.decimals)} to ${text}`;
  }
  if (line.band && !view.isReduced) {
    const spread = line.band.high[span] - line.high[span];
    text += ` ± ${spread.toFixed(view.decimals)}`;
  }
  return `${text} ${view.unit}`.trim();
}
