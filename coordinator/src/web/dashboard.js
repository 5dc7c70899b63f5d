// Swaps in the coordinator's latest view once a second.
const live = document.getElementById("live");
const lost = document.getElementById("lost");
// Resolving against the origin leaves out a password in the address, which fetch would refuse.
const source = new URL("live", location.origin + location.pathname);

function show(html) {
  const opened = [...live.querySelectorAll("details[open]")].map((details) => details.id);
  const scrolled = [...live.querySelectorAll(".scroll")].map((box) => [box.id, box.scrollLeft]);
  const focused = document.activeElement.id;
  live.innerHTML = html;
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  for (const [id, left] of scrolled) document.getElementById(id)?.scrollTo(left, 0);
  document.getElementById(focused)?.focus({ preventScroll: true });
}

// A swap in the middle of a click or a selection would lose it.
let pressed = false;
addEventListener("pointerdown", () => (pressed = true));
for (const end of ["pointerup", "pointercancel", "contextmenu"]) {
  addEventListener(end, () => (pressed = false));
}

async function refresh() {
  try {
    const response = await fetch(source, { signal: AbortSignal.timeout(10000) });
    if (!response.ok) throw new Error(response.statusText);
    const html = await response.text();
    if (!pressed && getSelection().isCollapsed) show(html);
    lost.hidden = true;
  } catch {
    lost.hidden = false;
  }
  setTimeout(refresh, 1000);
}

setTimeout(refresh, 1000);
