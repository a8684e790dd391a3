// Names slots and days in the community's local time, wherever the reader is.

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const MS_PER_SECOND = 1000;
const MS_PER_DAY = 24 * 3600 * MS_PER_SECOND;

/** @typedef {{firstSlot: number, offsetSeconds: number, zone: string}} Clock */

/**
 * Finds the span that holds a slot. A slot outside all spans gives the nearest.
 * @param {number[]} edges the first slot of each span, and then the end of the last
 * @param {number} slot
 */
function spanAt(edges, slot) {
  let first = 0;
  let last = edges.length - 2;
  while (first < last) {
    const middle = Math.ceil((first + last) / 2);
    if (edges[middle] <= slot) {
      first = middle;
    } else {
      last = middle - 1;
    }
  }
  return first;
}

class Timeline {
  /** @param {{startUnix: number, stepSeconds: number, dayStarts: number[], clocks: Clock[]}} data a chart.Timeline */
  constructor(data) {
    this.startUnix = data.startUnix;
    this.stepSeconds = data.stepSeconds;
    this.dayStarts = data.dayStarts;
    this.clocks = data.clocks;
    this.days = data.dayStarts.length - 1;
  }

  /** @param {number} slot */
  dayOf(slot) {
    return spanAt(this.dayStarts, slot);
  }

  /** @param {number} slot */
  clockAt(slot) {
    return this.clocks.findLast((clock) => clock.firstSlot <= slot) ?? this.clocks[0];
  }

  /**
   * What the local clocks show at the start of a slot, as the UTC fields of a Date.
   * @param {number} slot
   */
  wallTime(slot) {
    const seconds = this.startUnix + slot * this.stepSeconds + this.clockAt(slot).offsetSeconds;
    return new Date(seconds * MS_PER_SECOND);
  }

  /** @param {number} day */
  dateOf(day) {
    return this.wallTime(this.dayStarts[day]);
  }

  /**
   * @param {number} day
   * @returns {string} such as 2025-01-15
   */
  isoDate(day) {
    return this.dateOf(day).toISOString().split("T")[0];
  }

  /**
   * The inverse of isoDate. The day can lie outside the run.
   * @param {string} isoDate
   */
  dayOfDate(isoDate) {
    return (Date.parse(isoDate) - Date.parse(this.isoDate(0))) / MS_PER_DAY;
  }

  /**
   * @param {number} day
   * @returns {string} such as 15 Jan
   */
  shortDate(day) {
    const date = this.dateOf(day);
    return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
  }

  /**
   * @param {number} day
   * @returns {string} such as Wed 15 Jan 2025
   */
  longDate(day) {
    const date = this.dateOf(day);
    return `${WEEKDAYS[date.getUTCDay()]} ${this.shortDate(day)} ${date.getUTCFullYear()}`;
  }

  /**
   * @param {number} slot
   * @returns {string} such as 06:15
   */
  timeOfDay(slot) {
    const time = this.wallTime(slot);
    const hours = String(time.getUTCHours()).padStart(2, "0");
    const minutes = String(time.getUTCMinutes()).padStart(2, "0");
    return `${hours}:${minutes}`;
  }

  /**
   * Names whole days, or a part of one day. A part has its zone, which tells apart the hour that autumn repeats.
   * @param {number} first a slot
   * @param {number} end the slot after the last
   */
  describe(first, end) {
    const firstDay = this.dayOf(first);
    const lastDay = this.dayOf(end - 1);
    const date = this.longDate(firstDay);
    if (lastDay > firstDay) {
      return `${date} to ${this.longDate(lastDay)}`;
    }
    if (first === this.dayStarts[firstDay] && end === this.dayStarts[firstDay + 1]) {
      return date;
    }

    const firstZone = this.clockAt(first).zone;
    const endZone = this.clockAt(end).zone;
    let from = this.timeOfDay(first);
    if (firstZone !== endZone) {
      from += ` ${firstZone}`;
    }
    return `${date}, ${from} to ${this.timeOfDay(end)} ${endZone}`;
  }
}
