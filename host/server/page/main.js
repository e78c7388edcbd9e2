// Logging in, following the status, and running and stepping.
import { Adding } from "./adding.js";
import { call, Failure, json, level, logIn, logOut, mayWrite, oneAtATime, rest } from "./api.js";
import { Charts } from "./charts.js";
import { byId, element, numberText } from "./dom.js";
import { Picture } from "./picture.js";
import { Selection } from "./selection.js";

/** As the server has it: no limit. */
const unlimited = 1e9;
const rates = [1, 2, 5, 10, 20, 60, 250, 1000, unlimited];

let status = null;
/** A failure of this page's own, and when it is to go. */
let trouble = { text: "", until: 0 };

const adding = new Adding(fail);
const picture = new Picture(byId("picture"), (point) => {
  (adding.isPlacing ? adding.placeAt(point) : selection.choose(point)).catch(fail);
}, fail);
const selection = new Selection(picture, fail);
const charts = new Charts(byId("charts"));
const renewCharts = oneAtATime(async () => charts.show(await call("history")), fail, 250);

/** The server holds each reply until there is something new, or for a second. */
const follow = oneAtATime(async () => {
  follow();
  show(await json("status", { query: status ? { after: status.serial } : {} }));
}, async (error) => {
  status = null;
  fail(error);
  await rest(1000);
}, 30);

function fail(error) {
  if (error.needsLogin) return leave("The session has ended. Log in again.");
  const isLost = !(error instanceof Failure);
  trouble = { text: isLost ? "The server does not answer. Trying again." : error.message, until: Date.now() + (isLost ? 1500 : 6000) };
  showMessage();
}

function showMessage() {
  const text = Date.now() < trouble.until ? trouble.text : status?.error || status?.warning || "";
  Object.assign(byId("message"), { textContent: text.trimEnd(), hidden: text === "" });
}

function showRates() {
  const rateText = (rate) => (rate >= unlimited ? "Full speed" : `${numberText(rate)} a second`);
  const all = [...new Set([...rates, status.rate])].sort((a, b) => a - b);
  byId("rate").replaceChildren(...all.map((rate) => Object.assign(element("option", rateText(rate)), { value: rate })));
  byId("rate").value = status.rate;
}

function show(latest) {
  const before = status ?? {};
  status = latest;
  document.title = `${status.title} - Biota`;
  byId("title").textContent = status.title;
  byId("description").textContent = status.description;
  byId("run").textContent = status.running ? "Pause" : "Run";
  const speed = status.steps_per_second > 0 ? `${numberText(Math.round(status.steps_per_second * 10) / 10)} a second` : "running";
  const state = status.busy || (status.finished ? "finished" : status.running ? speed : "paused");
  byId("progress").textContent = `step ${numberText(Number(status.step_digits))}, ${state}`;
  showMessage();
  if (status.rate !== before.rate) showRates();
  if (status.model !== before.model) {
    byId("adding").hidden = status.kind !== "critters";
    adding.setPlacing(false);
    selection.reset(status.kind);
  }
  if (status.version !== before.version) {
    picture.follow(status.canvas);
    selection.renew();
  }
  if (status.samples !== before.samples) renewCharts();
}

function enter() {
  status = null;
  byId("login").hidden = true;
  byId("app").hidden = false;
  byId("level").textContent = mayWrite() ? `logged in as ${level()}` : "watching only";
  for (const id of ["run", "step", "rate", "critter-form"]) byId(id).disabled = !mayWrite();
  follow();
}

function leave(why) {
  logOut();
  byId("app").hidden = true;
  byId("login").hidden = false;
  byId("login-error").textContent = why;
  byId("password").focus();
}

byId("login").addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    await logIn(byId("password").value);
    byId("password").value = "";
    enter();
  } catch (error) {
    leave(error instanceof Failure ? error.message : "The server does not answer.");
  }
});

const actions = {
  run: () => (status?.running ? call("stop") : call("run", { running: true })),
  step: () => call("step"),
  logout: () => leave(""),
  fit: () => picture.fit(),
  "zoom-in": () => picture.zoom(2),
  "zoom-out": () => picture.zoom(0.5),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", () => action()?.catch(fail));
byId("rate").addEventListener("change", () => call("run", { rate: Number(byId("rate").value) }).catch(fail));

if (level()) enter();
