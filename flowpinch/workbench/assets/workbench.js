// The page sends what the user does, and shows what comes back. Every figure and every sentence is the server's.

import { forgetZoom, makeZoomable } from "./curves.js";
import { isFollowing, savedAgain, takeFiles } from "./files.js";
import { isChanged, patch, refill } from "./redraw.js";
import { get, post, upload } from "./server.js";
import { showWorth, worthOf } from "./worth.js";

const POLL_MS = 500;
const PAUSE_IN_TYPING_MS = 500;
const byId = (id) => document.getElementById(id);
const all = (selector) => document.querySelectorAll(selector);
const [tab, panel, trouble] = ["tab", "panel", "trouble"].map(byId);

const shown = { status: {}, tab: location.hash.slice(1) || "Verdict", names: {}, chosen: null, cameFrom: null };
let turn = Promise.resolve();
let awaited = 0;
let previewTimer = null;
let hasStopped = false;

async function busyWith(work) {
  document.body.ariaBusy = String(++awaited > 0);
  try {
    return await work();
  } finally {
    document.body.ariaBusy = String(--awaited > 0);
  }
}

/** One thing at a time, so that no answer overtakes another. */
function queued(work) {
  turn = turn.then(work).catch(async (error) => {
    hasStopped = await get("status").then((status) => Boolean(status.fault), () => true);
    complain(hasStopped ? "The workbench has stopped. Start it again with flowpinch open." : String(error));
  });
  return turn;
}

const inTurn = (work) => busyWith(() => queued(work));

function complain(words, form = null) {
  const place = form?.isConnected && form.querySelector(".preview");
  if (place) return say(place, { fault: words });
  trouble.textContent = words;
  trouble.hidden = false;
  trouble.scrollIntoView({ block: "nearest" });
}

function say(place, { worth, fault }) {
  place.textContent = worth ?? fault ?? "";
  place.classList.toggle("fault", Boolean(fault));
}

/** Gives whether the request was granted. */
function change(request, form = null) {
  return inTurn(async () => {
    const status = await request();
    if (status.fault) return complain(status.fault, form);
    trouble.hidden = true;
    form?.reset();
    await show(status);
    return true;
  });
}

const act = (name, on = "", form = null) => change(() => post("act", { name, on }), form);
const decide = (path, sent, form) => change(() => post(path, { ...sent, revision: shown.status.revision }), form);

async function show(status) {
  const before = shown.status;
  shown.status = status;
  document.title = status.title;
  patch(byId("bar"), status.bar);
  patch(byId("notices"), status.notices);
  if (status.notices !== before.notices) all("#notices .trouble")[0]?.scrollIntoView({ block: "nearest" });
  patch(byId("runs"), status.runs);
  if (status.effect !== before.effect) byId("effect").textContent = status.effect;
  if (status.plant !== before.plant && before.revision) Object.assign(shown, { chosen: null, tab: "Verdict" });
  if (status.plant !== before.plant || status.units !== before.units) forgetZoom();
  if (status.revision === before.revision) return;
  if (status.units !== before.units) for (const form of all("form")) form.reset();
  await busyWith(() => showPanel().then(showTab));
}

async function showTab() {
  const { html, names, tabs, revision } = await get(`tab/${shown.tab}`);
  shown.names = names;
  refill(byId("tabs"), tabs ?? "");
  refill(tab, html);
  byId(`tab-${shown.tab}`)?.setAttribute("aria-current", "page");
  patch(byId("runs"), shown.status.runs);
  makeZoomable(tab, { draw, link, light, choose: (mark) => choose(mark, false) });
  showWorth(tab, revision);
  light();
}

async function showPanel() {
  const answer = shown.chosen && (await post("panel", shown.chosen));
  panel.hidden = !answer?.html;
  refill(panel, answer?.html ?? "");
  shown.mark = answer?.mark;
  if (answer?.html) {
    shown.names = answer.names;
    Object.assign(shown.chosen, { name: answer.name, key: answer.key });
    showWorth(panel, answer.revision);
  }
  light();
}

function choose(mark, takesTheFocus = true) {
  const isNew = mark && mark !== shown.mark;
  if (!panel.contains(document.activeElement)) shown.cameFrom = document.activeElement;
  shown.chosen = mark ? { family: mark.startsWith("s") ? "stream" : "unit", name: shown.names[mark] } : null;
  inTurn(async () => {
    if (isNew) panel.replaceChildren();
    await showPanel();
    if (!mark) (shown.cameFrom?.isConnected ? shown.cameFrom : tab).focus({ preventScroll: true });
    else if (takesTheFocus) panel.focus();
  });
}

function light() {
  for (const each of all(".chosen")) each.classList.remove("chosen");
  for (const each of all(`[data-is="${shown.mark}"], [data-with~="${shown.mark}"]`)) each.classList.add("chosen");
  if (byId("choose")) byId("choose").value = all(`#choose [value="${shown.mark}"]`).length ? shown.mark : "";
}

function link(mark) {
  const button = Object.assign(document.createElement("button"), { className: "link", textContent: shown.names[mark] });
  button.dataset.is = mark;
  return button;
}

async function draw(zoom) {
  const { html, names } = await post("figure", zoom);
  Object.assign(shown.names, names);
  return html;
}

/** The form's own edits, and its fields that were changed. Null if none was. */
function changeIn(form) {
  const fields = [...form.querySelectorAll("[data-path]")].filter(isChanged);
  const edits = JSON.parse(form.dataset.edits);
  const typed = [];
  for (const { dataset, value } of fields) {
    const path = JSON.parse(dataset.path);
    if (dataset.takes === "choice") edits.push([path, JSON.parse(value)]);
    else typed.push({ path, takes: dataset.takes, dimension: dataset.dimension, text: value });
  }
  return fields.length ? { edits, typed } : null;
}

function submit(form) {
  clearTimeout(previewTimer);
  if (form.dataset.act) return act(form.dataset.act, form.elements.on.value, form);
  if (form.matches(".text")) return decide("rewrite", { text: byId("study-text").value }, form);
  const sent = changeIn(form);
  return sent && decide("decide", sent, form);
}

async function preview(form) {
  const sent = changeIn(form);
  const answer = sent ? await worthOf(sent) : {};
  if (JSON.stringify(sent) === JSON.stringify(changeIn(form))) say(form.querySelector(".preview"), answer);
}

addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  const { act: name, on, confirm: question, edits, tab: wanted } = button?.dataset ?? {};
  if (button?.ariaDisabled === "true" || button?.ariaPressed === "true") return;
  if (name) return (!question || confirm(question)) && act(name, on);
  if (edits) return decide("decide", { edits: JSON.parse(edits) }, button.form);
  if (button?.id === "unchoose") return choose(null);
  if (wanted) {
    history.replaceState(null, "", `#${(shown.tab = wanted)}`);
    return inTurn(() => showTab().then(() => byId("main").scrollTo(0, 0)));
  }
  const marked = target.closest("[data-is]");
  if (marked && !String(getSelection())) choose(marked.dataset.is);
});

addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.matches(".reason")) event.target.elements[0].dispatchEvent(new Event("change", { bubbles: true }));
  else submit(event.target);
});

addEventListener("change", ({ target }) => {
  if (target.id === "units") act("units", target.value);
  else if (target.id === "choose") choose(target.value || null, false);
  else if (target.form?.matches(".reason") && target.sent !== target.value && !tab.replacing && !panel.replacing) {
    target.sent = target.value;
    submit(target.form);
  }
});

addEventListener("input", ({ target }) => {
  clearTimeout(previewTimer);
  if (target.form?.matches(".fields[data-edits]")) previewTimer = setTimeout(preview, PAUSE_IN_TYPING_MS, target.form);
});

addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isTyping = target.matches("input, textarea") && isChanged(target);
  const shortcuts = { s: "save", z: event.shiftKey ? "redo" : "undo", y: "redo" };
  const name = (event.ctrlKey || event.metaKey) && shortcuts[key.toLowerCase()];
  if (key === "Escape" && shown.chosen) choose(null);
  else if (key === "Enter" && target.dataset.is && !target.matches("button")) choose(target.dataset.is);
  else if (name && shown.status.plant && (name === "save" || !isTyping)) {
    event.preventDefault();
    if (isTyping) target.form.requestSubmit();
    act(name);
  }
});

async function poll() {
  await queued(async () => show(await get("status")));
  const isFollowed = document.body.classList.toggle("following", isFollowing(shown.status.plant));
  const file = isFollowed && (await savedAgain());
  if (file) await change(() => upload(file));
  if (!hasStopped) setTimeout(poll, POLL_MS);
}

takeFiles((file) => change(() => upload(file)));
poll();
