// Chooses where the axes of a chart are labelled.

// The room in pixels that a label needs, so that it does not run into the next.
const TIME_TICK_PX = 58;
const VALUE_TICK_PX = 32;

// Each of these divides a day or a year, so that labels fall on the same hours or months again and again.
const HOURS_BETWEEN_TICKS = [1, 2, 3, 4, 6, 12];
const MONTHS_BETWEEN_TICKS = [1, 2, 3, 4, 6, 12];
// Up to the first number of days an axis shows hours, and up to the second dates. Beyond that it shows months.
const MAX_DAYS_BY_HOUR = 2;
const MAX_DAYS_BY_DATE = 92;

/** @typedef {{at: number, label: string}} Tick */

/**
 * Marks the multiples of 1, 2 or 5 times a power of ten.
 * @param {number} low
 * @param {number} high more than low
 * @param {number} heightPx
 * @returns {Tick[]}
 */
function valueTicks(low, high, heightPx) {
  const leastStep = (high - low) / (heightPx / VALUE_TICK_PX);
  const power = 10 ** Math.floor(Math.log10(leastStep));
  const factor = [1, 2, 5].find((candidate) => candidate * power >= leastStep) ?? 10;
  const step = factor * power;
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));

  const ticks = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) {
    ticks.push({ at: i * step, label: (i * step).toFixed(decimals) });
  }
  return ticks;
}

/**
 * @param {Timeline} timeline
 * @param {number} firstSlot the first of a day
 * @param {number} endSlot the first of a later day
 * @param {number} widthPx
 * @returns {Tick[]}
 */
function timeTicks(timeline, firstSlot, endSlot, widthPx) {
  const days = { first: timeline.dayOf(firstSlot), end: timeline.dayOf(endSlot - 1) + 1 };
  const maxTicks = Math.max(1, widthPx / TIME_TICK_PX);
  if (days.end - days.first <= MAX_DAYS_BY_HOUR) {
    return hourTicks(timeline, days, maxTicks);
  }
  if (days.end - days.first <= MAX_DAYS_BY_DATE) {
    return dateTicks(timeline, days, maxTicks);
  }
  return monthTicks(timeline, days, maxTicks);
}

/**
 * @param {Timeline} timeline
 * @param {Days} days
 * @param {number} maxTicks
 */
function hourTicks(timeline, days, maxTicks) {
  const hoursPerDay = 24;
  const dayCount = days.end - days.first;
  const leastHours = (dayCount * hoursPerDay) / maxTicks;
  const hours = HOURS_BETWEEN_TICKS.find((candidate) => candidate >= leastHours) ?? hoursPerDay;

  /** @type {Tick[]} */
  const ticks = [];
  for (let slot = timeline.dayStarts[days.first]; slot < timeline.dayStarts[days.end]; slot++) {
    const time = timeline.wallTime(slot);
    if (time.getUTCMinutes() !== 0 || time.getUTCHours() % hours !== 0) {
      continue;
    }
    const showsDate = dayCount > 1 && time.getUTCHours() === 0;
    const label = showsDate ? timeline.shortDate(timeline.dayOf(slot)) : timeline.timeOfDay(slot);
    // The hour that autumn repeats has room for a second label only if every hour has one.
    const isRepeated = label === ticks.at(-1)?.label;
    if (!isRepeated || hours === 1) {
      ticks.push({ at: slot, label });
    }
  }
  return ticks;
}

/**
 * @param {Timeline} timeline
 * @param {Days} days
 * @param {number} maxTicks
 */
function dateTicks(timeline, days, maxTicks) {
  const daysBetween = Math.ceil((days.end - days.first) / maxTicks);
  const ticks = [];
  for (let day = days.first; day < days.end; day += daysBetween) {
    ticks.push({ at: timeline.dayStarts[day], label: timeline.shortDate(day) });
  }
  return ticks;
}

/**
 * January is labelled with its year.
 * @param {Timeline} timeline
 * @param {Days} days
 * @param {number} maxTicks
 */
function monthTicks(timeline, days, maxTicks) {
  // A little over the mean, so that a year counts as no more than twelve months.
  const daysPerMonth = 30.5;
  const leastMonths = (days.end - days.first) / daysPerMonth / maxTicks;
  const wholeYears = MONTHS.length * Math.ceil(leastMonths / MONTHS.length);
  const months = MONTHS_BETWEEN_TICKS.find((candidate) => candidate >= leastMonths) ?? wholeYears;

  const ticks = [];
  for (let day = days.first; day < days.end; day++) {
    const date = timeline.dateOf(day);
    const year = date.getUTCFullYear();
    const month = date.getUTCMonth();
    if (date.getUTCDate() === 1 && (MONTHS.length * year + month) % months === 0) {
      ticks.push({ at: timeline.dayStarts[day], label: month === 0 ? String(year) : MONTHS[month] });
    }
  }
  return ticks;
}
