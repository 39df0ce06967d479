// Keeps the page current by fetching it again, and says plainly when that fails.
"use strict";

const every = 3000, patience = 10000;
const lost = document.getElementById("lost");
let heard = new Date(), pointer = null, timer = 0, busy = false;

function showLost() {
  lost.textContent = `No contact with Slopewatch since ${heard.toLocaleString()}. What you see is out of date.`;
  lost.hidden = false;
  document.body.classList.add("lost");
  document.title = "No contact · Slopewatch";
}

async function refresh() {
  if (busy) return;
  clearTimeout(timer);
  busy = true;
  const begun = Date.now();
  try {
    const response = await fetch(location.href, {cache: "no-store", signal: AbortSignal.timeout(patience)});
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // A proxy's error or login page is no answer.
    if (!page.getElementById("bar")) throw new Error(response.statusText);
    for (const part of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(part.id);
      if (!fresh) return location.reload();
      if (!part.isEqualNode(fresh)) part.replaceWith(fresh);
    }
    document.title = page.title;
    heard = new Date();
    lost.hidden = true;
    document.body.classList.remove("lost");
    hover();
  } catch {
    showLost();
  } finally {
    busy = false;
    // A page that is slow to make is asked for less often.
    timer = setTimeout(refresh, Math.min(Math.max(every, 10 * (Date.now() - begun)), 3 * every));
  }
}

// hover shows the sample nearest to the pointer.
function hover() {
  for (const cursor of document.querySelectorAll(".cursor")) {
    cursor.closest("figure").querySelector("output").textContent = "";
    cursor.remove();
  }
  const chart = pointer && document.elementFromPoint(pointer.x, pointer.y)?.closest(".chart");
  if (!chart?.dataset.points) return;
  const left = chart.getScreenCTM().e, share = (pointer.x - left) / chart.clientWidth;
  const [at, time, low, high] = JSON.parse(chart.dataset.points).reduce((a, b) => Math.abs(b[0] - share) < Math.abs(a[0] - share) ? b : a);
  const cursor = chart.appendChild(document.createElementNS(chart.namespaceURI, "line"));
  for (const [name, value] of Object.entries({class: "cursor", x1: `${100 * at}%`, x2: `${100 * at}%`, y2: "100%"})) cursor.setAttribute(name, value);
  const when = new Date(1000 * time).toISOString().slice(0, 19).replace("T", " ");
  chart.closest("figure").querySelector("output").textContent = `${low === high ? low : `${low} to ${high}`} ${chart.dataset.unit} at ${when}`;
}

for (const kind of ["pointermove", "pointerdown"]) {
  addEventListener(kind, event => { pointer = {x: event.clientX, y: event.clientY}; hover(); });
}
// A phone that wakes shows its old page until the next answer, so that page is marked at once.
document.addEventListener("visibilitychange", () => {
  if (document.hidden) return;
  if (Date.now() - heard > 3 * patience) showLost();
  refresh();
});
timer = setTimeout(refresh, every);
