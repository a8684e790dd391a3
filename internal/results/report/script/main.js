// Starts what the page has parts for.

async function start() {
  watchStillFigures();
  watchChoices();

  const main = find("main");
  if (main.hasAttribute("data-live")) {
    keepLive(main);
  }

  // An old browser cannot unpack the data, and keeps the still pictures.
  const isRun = document.getElementById("timeline") !== null;
  if (isRun && "DecompressionStream" in window) {
    await startRun();
  }
  document.body.setAttribute("data-ready", "");
}

async function startRun() {
  const zoom = new Zoom(new Timeline(embeddedJSON("timeline")));
  connectZoomControls(zoom);

  for (const still of document.querySelectorAll("figure[data-packed]")) {
    const data = await unpack(still.getAttribute("data-packed") ?? "");
    const figure = new ZoomingFigure(decodeChart(data), zoom);
    still.replaceWith(figure.element);
    figure.start();
  }
  if (document.getElementById("picker") !== null) {
    await new MemberPicker(zoom).start();
  }
}

/** Shows the choice that its menu names, and hides the others. */
function watchChoices() {
  for (const menu of document.querySelectorAll("select")) {
    if (!menu.classList.contains("choices")) {
      continue;
    }
    const choices = menu.parentElement?.querySelectorAll(":scope > .choice") ?? [];
    menu.addEventListener("change", () => {
      for (const [i, choice] of [...choices].entries()) {
        choice.toggleAttribute("hidden", i !== menu.selectedIndex);
      }
    });
  }
}

document.addEventListener("DOMContentLoaded", start);
