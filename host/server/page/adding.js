// The form that adds critters, at random or on a hex that is clicked.
import { ask, call, Failure } from "./api.js";
import { byId, numberText } from "./dom.js";

export class Adding {
  constructor(onFailure) {
    this.onFailure = onFailure;
    this.isPlacing = false;
    byId("scatter").addEventListener("click", () => this.add(async () => ({ count: Number(byId("count").value) })));
    byId("place").addEventListener("click", () => this.setPlacing(!this.isPlacing));
    byId("critter-file").addEventListener("change", async ({ target }) => {
      if (target.files.length > 0) byId("program").value = await target.files[0].text();
    });
  }

  setPlacing(isPlacing) {
    this.isPlacing = isPlacing;
    byId("place").setAttribute("aria-pressed", isPlacing);
    byId("picture").classList.toggle("placing", isPlacing);
    if (isPlacing) this.report("Click an empty hex.");
  }

  placeAt(point) {
    this.setPlacing(false);
    return this.add(async () => {
      const { col, row } = await ask("hex", point);
      return { positions: [{ col, row }] };
    });
  }

  /** `where` gives the members of the edit that say where they go. */
  async add(where) {
    const critter = { type: "critter", program: byId("program").value, species: byId("species").value || undefined };
    try {
      const placed = await call("edit", { edit: "place", ...critter, ...(await where()) });
      this.report(`Added ${numberText(placed.count)} of ${placed.species}.\n${placed.warnings}`);
    } catch (error) {
      error instanceof Failure && !error.needsLogin ? this.report(error.message, "trouble") : this.onFailure(error);
    }
  }

  report(text, className = "") {
    Object.assign(byId("added"), { textContent: text.trimEnd(), className });
  }
}
