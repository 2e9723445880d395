// Putting new HTML in the place of old, without losing what the user was doing there.

export const isChanged = (field) =>
  field.options ? !field.selectedOptions[0]?.defaultSelected : field.value !== field.defaultValue;

/** The focus, what is unfolded and what is half typed are kept, by their ids. */
export function refill(holder, html) {
  const focus = holder.contains(document.activeElement) ? document.activeElement : null;
  const [start, end] = [focus?.selectionStart, focus?.selectionEnd];
  const known = new Set([...holder.querySelectorAll("[id]")].map((each) => each.id));
  const unfolded = [...holder.querySelectorAll("details[open] > summary")].map((each) => each.textContent);
  const typed = [...holder.querySelectorAll("form :is(input, select, textarea)")].filter(isChanged);
  holder.replacing = true;
  holder.innerHTML = html;
  holder.replacing = false;
  for (const each of holder.querySelectorAll("summary")) each.parentElement.open ||= unfolded.includes(each.textContent);
  for (const { id, value } of typed) Object.assign(document.getElementById(id) ?? {}, { value });
  if (!focus) return;
  // An answered question is gone, and the next thing to give is its reason.
  const reason = [...holder.querySelectorAll(".reason input")].find((each) => !known.has(each.id));
  const next = (focus.id && document.getElementById(focus.id)) || (focus.matches("button") && reason) || holder;
  next.focus({ preventScroll: true });
  if (next.id === focus.id && start != null) next.setSelectionRange(start, end);
}

/** For what changes twice a second. Only the nodes that differ are touched, so that no click falls between two. */
export function patch(holder, html) {
  if (!holder || holder.html === html) return;
  const wanted = holder.cloneNode(false);
  const focused = holder.contains(document.activeElement) && document.activeElement.id;
  wanted.innerHTML = holder.html = html;
  patchChildren(holder, wanted);
  if (focused) document.getElementById(focused)?.focus();
}

function patchChildren(old, wanted) {
  const fresh = [...wanted.childNodes];
  if (fresh.length !== old.childNodes.length) return old.replaceChildren(...fresh);
  [...old.childNodes].forEach((node, index) => {
    if (node.cloneNode(false).isEqualNode(fresh[index].cloneNode(false))) patchChildren(node, fresh[index]);
    else node.replaceWith(fresh[index]);
  });
}
