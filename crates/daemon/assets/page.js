// Keeps the page current, and says so when the daemon stops answering. The server writes all of it.

/** An answer that takes longer than this counts as none. */
const PATIENCE_MS = 10_000;

let answeredAt = new Date();
let timer = 0;
let isRefreshing = false;

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * Nodes with the same key stand for the same thing.
 * @param {Node} node
 * @returns {string}
 */
function key(node) {
  return node instanceof Element ? `${node.nodeName}#${node.id}` : node.nodeName;
}

/**
 * Makes `shown` like `fresh`. Nodes are kept where they can be, and with them the focus, the
 * scroll position, a selection, what was typed and the sections that were opened.
 * @param {Node} shown
 * @param {Node} fresh
 * @returns {void}
 */
function update(shown, fresh) {
  if (!(shown instanceof Element && fresh instanceof Element)) {
    if (shown.nodeValue !== fresh.nodeValue) shown.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === shown.getAttribute(name)) continue;
    if (value === null) shown.removeAttribute(name);
    else shown.setAttribute(name, value);
  }

  const spare = [...shown.childNodes];
  const children = [...fresh.childNodes].map((child) => {
    const index = spare.findIndex((old) => key(old) === key(child));
    const [kept] = index < 0 ? [] : spare.splice(index, 1);
    if (kept) update(kept, child);
    return kept ?? child;
  });
  for (const gone of spare) gone.remove();
  // Text moves around the elements, since an element that is moved loses its scroll position.
  let place = shown.firstChild;
  for (const child of children) {
    while (child instanceof Element && place instanceof Text) place = place.nextSibling;
    if (child === place) place = place.nextSibling;
    else shown.insertBefore(child, place);
  }
}

/**
 * @param {string} title
 * @returns {void}
 */
function retitle(title) {
  if (title !== document.title) element("announcer").textContent = document.title = title;
}

/**
 * @param {boolean} isSilent
 * @returns {void}
 */
function showSilence(isSilent) {
  if (element("silence").hidden !== isSilent) return;
  const since = answeredAt.toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium", timeZone: "UTC" });
  element("silent-since").textContent = `${since} UTC`;
  element("silence").hidden = !isSilent;
  document.body.classList.toggle("silent", isSilent);
  if (isSilent) retitle("Not answering · hedgewatch");
}

/** @returns {Promise<void>} */
async function load() {
  // Not `href`, which may hold a password that `fetch` would refuse.
  const address = location.origin + location.pathname + location.search;
  const response = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) });
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const live = fresh.getElementById("live");
  if (!live) throw new Error(`an answer with status ${response.status} was not the page`);

  const focused = document.activeElement;
  update(element("live"), live);
  if (focused instanceof HTMLElement && focused !== document.activeElement) {
    focused.focus({ preventScroll: true });
  }
  retitle(fresh.title);
  answeredAt = new Date();
}

/** @returns {Promise<void>} */
async function refresh() {
  if (isRefreshing) return;
  isRefreshing = true;
  showSilence(await load().then(() => false, () => true));
  isRefreshing = false;
  schedule();
}

/** @returns {void} */
function schedule() {
  clearTimeout(timer);
  timer = setTimeout(refresh, Number(element("live").dataset.refreshMs));
}

// Browsers slow or stop the timers of a page that is out of sight.
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) void refresh();
});
schedule();
