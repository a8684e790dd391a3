// Lets the reader pick a member. Only that member's data is unpacked.

class MemberPicker {
  /** @param {Zoom} zoom */
  constructor(zoom) {
    this.zoom = zoom;
    this.menu = /** @type {HTMLSelectElement} */ (find("#member-menu"));
    this.options = [...this.menu.options];
    /** @type {string[]} each member's report.MemberView */
    this.packed = embeddedJSON("members");
    /** @type {ZoomingFigure[]} */
    this.figures = [];
    this.wanted = -1;
  }

  async start() {
    this.menu.disabled = false;
    this.menu.addEventListener("change", () => this.show(Number(this.menu.value)));

    const search = /** @type {HTMLInputElement | null} */ (document.getElementById("member-search"));
    if (search) {
      search.disabled = false;
      search.addEventListener("input", () => this.narrow(search.value));
    }
    await this.show(0);
  }

  /**
   * Leaves in the menu the names that hold a text. It shows the member of just that name, or else the first.
   * @param {string} text
   */
  narrow(text) {
    const sought = text.trim().toLowerCase();
    const matches = this.options.filter((option) => option.text.toLowerCase().includes(sought));
    this.menu.disabled = matches.length === 0;
    if (matches.length === 0) {
      this.menu.replaceChildren(new Option("No name matches"));
      return;
    }

    const exact = matches.find((option) => option.text.toLowerCase() === sought);
    const best = sought === "" ? this.options[this.wanted] : (exact ?? matches[0]);
    const fragment = document.createDocumentFragment();
    for (const option of matches) {
      fragment.append(option);
    }
    this.menu.replaceChildren(fragment);
    this.menu.value = best.value;
    this.show(Number(best.value));
  }

  /** @param {number} member */
  async show(member) {
    if (member === this.wanted) {
      return;
    }
    this.wanted = member;
    const view = await unpack(this.packed[member]);
    if (member !== this.wanted) {
      return; // The reader has picked another in the meantime.
    }

    find("#member-name bdi").textContent = this.options[member].textContent;
    find("#member-note").textContent = view.note;
    document.getElementById("member-statement")?.setAttribute("href", view.statement);
    this.replaceFigures(view.charts.map(decodeChart));
  }

  /** @param {Chart[]} charts */
  replaceFigures(charts) {
    for (const figure of this.figures) {
      figure.stop();
    }
    this.figures = charts.map((chart) => new ZoomingFigure(chart, this.zoom));
    find("#member-charts").replaceChildren(...this.figures.map((figure) => figure.element));
    for (const figure of this.figures) {
      figure.start();
    }
  }
}
