"use strict";

// Shows each line's value at the pointer, beside its name.
document.addEventListener("pointermove", (event) => {
  const figure = event.target.closest("figure");
  if (!figure) return;
  figure.rows ??= JSON.parse(figure.dataset.pointer) ?? [];
  const box = figure.querySelector("svg").getBoundingClientRect();
  const x = (event.clientX - box.left) / box.width;
  const distance = (row) => Math.abs(row[0] - x);
  const row = figure.rows.reduce((best, next) => (distance(best) > distance(next) ? next : best), figure.rows[0]);
  if (!row) return;
  figure.querySelector(".at").textContent = row[1];
  figure.querySelectorAll("li b").forEach((value, i) => (value.textContent = row[i + 2]));
});

document.addEventListener("change", ({ target }) => {
  target.parentElement.querySelectorAll(".choice").forEach((choice, i) => (choice.hidden = i !== target.selectedIndex));
});

async function refresh(main, shown) {
  try {
    const answer = await fetch("content");
    const content = answer.ok ? await answer.text() : shown;
    if (content !== shown) {
      const scrolled = [...main.querySelectorAll(".table")].map((table) => [table.scrollLeft, table.scrollTop]);
      main.innerHTML = shown = content;
      main.querySelectorAll(".table").forEach((table, i) => table.scrollTo(...(scrolled[i] ?? [0, 0])));
    }
    document.getElementById("offline").hidden = answer.ok;
  } catch {
    document.getElementById("offline").hidden = false;
  }
  setTimeout(refresh, 1000, main, shown);
}

document.querySelectorAll("main[data-live]").forEach((main) => refresh(main, ""));
