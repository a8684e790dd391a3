// Reads the data that chart/data.go writes into the page.

/**
 * @typedef {object} Line One series. A missing value is NaN.
 * @property {string} name
 * @property {string} colour
 * @property {boolean} dashed
 * @property {boolean} faint
 * @property {Float64Array} high the highest value of each span
 * @property {Float64Array} low the lowest, which is the same array where a span is one slot
 * @property {{low: Float64Array, high: Float64Array} | null} band the edges of a shade around the line
 */

/**
 * @typedef {object} Chart Lines over the first slots of the run.
 * @property {string} title
 * @property {string} yLabel
 * @property {string} unit
 * @property {number} decimals
 * @property {number[]} edges the first slot of each span, and then the number of slots
 * @property {boolean} isReduced whether a span can hold more than one slot
 * @property {Line[]} lines
 */

/**
 * @param {string} id that of a script element which holds JSON
 * @returns {any}
 */
function embeddedJSON(id) {
  return JSON.parse(find(`#${id}`).textContent ?? "");
}

/**
 * Undoes chart.Packer.
 * @param {string} packed
 * @returns {Promise<any>}
 */
function unpack(packed) {
  const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) {
    bytes[i] = binary.charCodeAt(i);
  }

  const decompressor = new DecompressionStream("gzip");
  const writer = decompressor.writable.getWriter();
  writer.write(bytes);
  writer.close();
  return new Response(decompressor.readable).json();
}

/**
 * @param {any} data a chart.Data
 * @returns {Chart}
 */
function decodeChart(data) {
  /** @type {Line[]} */
  const lines = [];
  let longest = 0;
  for (const line of data.lines) {
    const high = sumDifferences(line.y, data.decimals);
    longest = Math.max(longest, high.length);
    lines.push({
      name: line.name,
      colour: line.colour,
      dashed: Boolean(line.dashed),
      faint: Boolean(line.faint),
      high,
      low: line.low ? sumDifferences(line.low, data.decimals) : high,
      band: line.spread ? bandAround(high, sumDifferences(line.spread, data.decimals)) : null,
    });
  }

  return {
    title: data.title,
    yLabel: data.yLabel,
    unit: data.unit,
    decimals: data.decimals,
    edges: data.edges ?? Array.from({ length: longest + 1 }, (_, slot) => slot),
    isReduced: Boolean(data.edges),
    lines,
  };
}

/**
 * @param {Float64Array} values
 * @param {Float64Array} spreads
 */
function bandAround(values, spreads) {
  return {
    low: values.map((value, slot) => value - spreads[slot]),
    high: values.map((value, slot) => value + spreads[slot]),
  };
}

/**
 * @param {(number | null)[]} differences in units of the last decimal
 * @param {number} decimals
 */
function sumDifferences(differences, decimals) {
  const scale = 10 ** decimals;
  const values = new Float64Array(differences.length);
  let sum = 0;
  for (let i = 0; i < differences.length; i++) {
    const difference = differences[i];
    if (difference === null) {
      values[i] = NaN;
      continue;
    }
    sum += difference;
    values[i] = sum / scale;
  }
  return values;
}
