// Holds the days that all of a run's charts show.

const DAYS_PER_WEEK = 7;

/** @typedef {"all" | "month" | "week" | "day" | "dragged"} Scale */
/** @typedef {{scale: Scale, days: Days, chosenDay: number}} ZoomState */

/** It sends the event "change" when the days change, and "choose" when only the chosen day does. */
class Zoom extends EventTarget {
  /** @param {Timeline} timeline */
  constructor(timeline) {
    super();
    this.timeline = timeline;
    /** @type {Scale} */
    this.scale = "all";
    /** @type {Days} */
    this.days = { first: 0, end: timeline.days };
    /** The day around which the next zoom is. It is always among the days that are shown. */
    this.chosenDay = 0;
    /** @type {ZoomState[]} */
    this.history = [];
  }

  /** @param {number} day */
  choose(day) {
    this.chosenDay = clamp(day, this.days.first, this.days.end - 1);
    this.dispatchEvent(new Event("choose"));
  }

  /**
   * Shows the whole run, or the calendar's month, week or day that holds a day.
   * @param {Scale} scale
   * @param {number} day
   */
  zoomTo(scale, day) {
    const chosenDay = clamp(day, 0, this.timeline.days - 1);
    this.show({ scale, days: this.daysAround(scale, chosenDay), chosenDay });
  }

  /** @param {Days} days */
  zoomToDays(days) {
    const scale = days.end - days.first === 1 ? "day" : "dragged";
    this.show({ scale, days, chosenDay: days.first });
  }

  /**
   * Shows the days before or after those that are shown.
   * @param {-1 | 1} direction
   */
  move(direction) {
    if (this.scale !== "dragged") {
      this.zoomTo(this.scale, direction < 0 ? this.days.first - 1 : this.days.end);
      return;
    }
    const length = this.days.end - this.days.first;
    const first = clamp(this.days.first + direction * length, 0, this.timeline.days - length);
    this.zoomToDays({ first, end: first + length });
  }

  undo() {
    const earlier = this.history.pop();
    if (earlier) {
      this.enter(earlier);
    }
  }

  /** @param {ZoomState} state */
  show(state) {
    const isNew = state.days.first !== this.days.first || state.days.end !== this.days.end;
    if (isNew) {
      this.history.push({ scale: this.scale, days: this.days, chosenDay: this.chosenDay });
    }
    this.enter(state);
  }

  /** @param {ZoomState} state */
  enter(state) {
    this.scale = state.scale;
    this.days = state.days;
    this.chosenDay = state.chosenDay;
    this.dispatchEvent(new Event("change"));
  }

  /**
   * @param {Scale} scale
   * @param {number} day
   * @returns {Days}
   */
  daysAround(scale, day) {
    const date = this.timeline.dateOf(day);
    let first = 0;
    let length = this.timeline.days;
    if (scale === "day") {
      first = day;
      length = 1;
    } else if (scale === "week") {
      const daysSinceMonday = (date.getUTCDay() + DAYS_PER_WEEK - 1) % DAYS_PER_WEEK;
      first = day - daysSinceMonday;
      length = DAYS_PER_WEEK;
    } else if (scale === "month") {
      // Day 0 of the next month is the last of this one.
      const lastOfMonth = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0));
      first = day - (date.getUTCDate() - 1);
      length = lastOfMonth.getUTCDate();
    }
    return { first: Math.max(first, 0), end: Math.min(first + length, this.timeline.days) };
  }
}
