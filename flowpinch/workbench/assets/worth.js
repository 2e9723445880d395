// What each decision is worth. Each costs an analysis, so only those in view are asked for, and one at a time.

import { post } from "./server.js";

const known = new Map();
const waiting = new Set();
let [revision, isAsking] = [null, false];

const inView = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) isIntersecting ? waiting.add(target) : waiting.delete(target);
  askInTurn();
});

/** Gives the server's answer, which is a `worth` or a `fault`. */
export function worthOf(change) {
  const key = JSON.stringify(change);
  if (!known.has(key)) known.set(key, post("worth", { ...change, revision }).catch(() => ({})));
  return known.get(key);
}

export function showWorth(root, ofRevision) {
  if (revision !== ofRevision) known.clear();
  revision = ofRevision;
  for (const label of root.querySelectorAll(".worth")) inView.observe(label);
}

async function askInTurn() {
  if (isAsking) return;
  isAsking = true;
  for (const label of waiting) {
    waiting.delete(label);
    inView.unobserve(label);
    if (!label.isConnected) continue;
    const edits = JSON.parse(label.closest("[data-edits]").dataset.edits);
    const { worth, fault } = await worthOf({ edits, is_taken: "isTaken" in label.dataset });
    label.textContent = worth ?? fault ?? "";
    label.classList.add("known");
  }
  isAsking = false;
}
