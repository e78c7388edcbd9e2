// What has been clicked: a critter with its memory and rules, or a cell with its fields.
import { ask, Failure, oneAtATime } from "./api.js";
import { byId, element, numberText } from "./dom.js";

const automata = ["hipster", "lenia", "pattern"];

/** The server's refusal, as of a place off the map, gives null. */
const unlessRefused = (asking) => asking.catch((error) => {
  if (!(error instanceof Failure) || error.needsLogin) throw error;
  return null;
});

export class Selection {
  constructor(picture, onFailure) {
    this.picture = picture;
    this.kind = null;
    /** A critter's id, or a cell's place. */
    this.chosen = null;
    this.renew = oneAtATime(() => this.fetch(), onFailure, 100);
  }

  /** For a new model. */
  reset(kind) {
    this.kind = kind;
    this.chosen = null;
    byId("selection").hidden = kind !== "critters" && !automata.includes(kind);
    byId("selection-title").textContent = kind === "critters" ? "Critter" : "Cell";
    this.show({ hint: kind === "critters" ? "Click a critter to see its memory and rules." : "Click a cell to read it." });
  }

  async choose(point) {
    if (this.kind === "critters") {
      const critter = (await unlessRefused(ask("hex", point)))?.critter;
      this.chosen = critter ? { id: critter.id } : null;
    } else if (automata.includes(this.kind)) {
      this.about = await ask("about");
      this.chosen = { x: Math.floor(point.x), y: this.about.dimensions === 1 ? 0 : Math.floor(point.y) };
    }
    this.chosen ? this.renew() : this.reset(this.kind);
  }

  async fetch() {
    const { chosen } = this;
    if (!chosen) return;
    const answer = await unlessRefused(ask("id" in chosen ? "critter" : "cell", chosen));
    if (chosen !== this.chosen) return;
    "id" in chosen ? this.showCritter(answer) : this.showCell(answer);
  }

  showCritter(critter) {
    if (!critter) return this.show({ hint: `Critter ${this.chosen.id} has died.` });
    const [, defense, offense, size, energy] = critter.mem;
    const facts = [
      ["Species", critter.species],
      ["Number", numberText(critter.id)],
      ["Place", `column ${critter.col}, row ${critter.row}`],
      ["Energy", `${numberText(energy)} of ${numberText(critter.most_energy)}`],
      ["Size", numberText(size)],
      ["Offense", numberText(offense)],
      ["Defense", numberText(defense)],
      ["Memory", critter.mem.slice(0, 64).join(" ") + (critter.mem.length > 64 ? " ..." : "")],
    ];
    const rules = critter.program.trimEnd().split("\n");
    this.show({ facts, mark: critter, rules: rules.map((rule, i) => element("li", rule, i === critter.last_rule ? "fired" : "")) });
  }

  showCell(cell) {
    if (!cell?.values.length) return this.reset(this.kind);
    const { dimensions, y_downward: isDownward, fields } = this.about;
    const place = dimensions === 1 ? `[${cell.x}]` : `[${cell.x}, ${isDownward ? -1 - cell.y : cell.y}]`;
    const facts = [["Place", place], ...fields.map((field, i) => [field.name, cell.values[i]])];
    this.show({ facts, mark: dimensions === 1 ? null : { x: cell.x + 0.5, y: cell.y + 0.5 } });
  }

  show({ hint = "", facts = [], rules = [], mark = null }) {
    byId("selection-hint").textContent = hint;
    byId("facts").replaceChildren(...facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
    byId("rules").replaceChildren(...rules);
    this.picture.mark = mark;
    this.picture.paint();
  }
}
