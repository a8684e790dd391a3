// Keeps the dashboard up to date.

const REFRESH_MS = 1000;

/** @param {HTMLElement} main */
async function keepLive(main) {
  let shown = "";
  for (;;) {
    const content = await fetchContent();
    find("#offline").hidden = content !== null;
    if (content !== null && content !== shown) {
      replaceContent(main, content);
      shown = content;
    }
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  }
}

/** @returns {Promise<string | null>} null if the server does not answer */
async function fetchContent() {
  try {
    const response = await fetch("content");
    return response.ok ? await response.text() : null;
  } catch {
    return null;
  }
}

/**
 * Keeps the reader's place: how far each table is scrolled, and the numbers under the pointer.
 * @param {HTMLElement} main
 * @param {string} content HTML in which the server has escaped all text
 */
function replaceContent(main, content) {
  const places = [...main.querySelectorAll(".table")].map((table) => ({
    left: table.scrollLeft,
    top: table.scrollTop,
  }));

  main.innerHTML = content;

  for (const [i, table] of main.querySelectorAll(".table").entries()) {
    table.scrollTo(places[i] ?? { left: 0, top: 0 });
  }
  restoreStillReadout();
}
