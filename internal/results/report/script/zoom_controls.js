// Connects the buttons and the date field to the zoom.

const LONGEST_MONTH_DAYS = 31;

/** @type {Scale[]} */
const BUTTON_SCALES = ["all", "month", "week", "day"];

const READING_HINT = "Point at a chart, or tap it, to see its numbers. Press a line's name to hide it.";
const ZOOMING_HINT = "To zoom, drag across a chart with the mouse, or tap a day and press Day.";

/** @param {Zoom} zoom */
function connectZoomControls(zoom) {
  const timeline = zoom.timeline;
  if (timeline.days === 1) {
    find("#hint").textContent = READING_HINT;
    return;
  }
  find("#hint").textContent = `${READING_HINT} ${ZOOMING_HINT}`;
  find("#zoom").hidden = false;
  find("#zoom-month").hidden = timeline.days <= LONGEST_MONTH_DAYS;
  find("#zoom-week").hidden = timeline.days <= DAYS_PER_WEEK;

  for (const scale of BUTTON_SCALES) {
    find(`#zoom-${scale}`).addEventListener("click", () => zoom.zoomTo(scale, zoom.chosenDay));
  }
  find("#zoom-back").addEventListener("click", () => zoom.undo());
  find("#zoom-earlier").addEventListener("click", () => zoom.move(-1));
  find("#zoom-later").addEventListener("click", () => zoom.move(1));

  const field = dateField();
  field.min = timeline.isoDate(0);
  field.max = timeline.isoDate(timeline.days - 1);
  field.addEventListener("change", () => {
    // While a date is being typed, it is often empty or outside the run.
    if (field.value !== "" && field.validity.valid) {
      zoom.zoomTo("day", timeline.dayOfDate(field.value));
    }
  });
  field.addEventListener("blur", () => showZoom(zoom));

  zoom.addEventListener("change", () => showZoom(zoom));
  zoom.addEventListener("choose", () => showZoom(zoom));
  showZoom(zoom);
}

function dateField() {
  return /** @type {HTMLInputElement} */ (find("#zoom-date"));
}

/** @param {Zoom} zoom */
function showZoom(zoom) {
  for (const scale of BUTTON_SCALES) {
    find(`#zoom-${scale}`).setAttribute("aria-pressed", String(scale === zoom.scale));
  }
  find("#zoom-back").toggleAttribute("disabled", zoom.history.length === 0);
  find("#zoom-earlier").toggleAttribute("disabled", zoom.days.first === 0);
  find("#zoom-later").toggleAttribute("disabled", zoom.days.end === zoom.timeline.days);

  // Writing to the field would interrupt a reader who is typing in it.
  const date = zoom.timeline.isoDate(zoom.chosenDay);
  if (dateField().value !== date) {
    dateField().value = date;
  }
}
