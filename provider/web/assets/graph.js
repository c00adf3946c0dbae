// Pans and zooms the graph browser's picture. The view is kept in the address's fragment, so that
// it can be shared, and is there again after the back button.

const STEP = 1.25;
const KEY_PIXELS = 60;
const DRAG_PIXELS = 5;

const stage = /** @type {HTMLElement} */ (document.getElementById("stage"));
const pictures = [...stage.querySelectorAll("svg")];
const view = { x: 0, y: 0, scale: 1 };

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

function draw() {
  for (const picture of pictures) {
    picture.style.transformOrigin = "50% 0";
    picture.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.scale})`;
  }
}

function remember() {
  const numbers = [Math.round(view.x), Math.round(view.y), Number(view.scale.toFixed(2))];
  const fragment = numbers.join() === "0,0,1" ? "" : `#view=${numbers.join()}`;
  history.replaceState(null, "", location.pathname + location.search + fragment);
}

function recall() {
  const numbers = /^#view=(-?\d+),(-?\d+),(\d(?:\.\d+)?)$/.exec(location.hash)?.slice(1).map(Number);
  const [x, y, scale] = numbers ?? [0, 0, 1];
  Object.assign(view, { x, y, scale: scale || 1 });
  draw();
}

/**
 * @param {number} x
 * @param {number} y
 */
function pan(x, y) {
  view.x += x;
  view.y += y;
  draw();
}

/**
 * Zooms about a point of the window, or else about the middle of what can be seen.
 * @param {number} factor
 * @param {{clientX: number, clientY: number}} [point]
 */
function zoom(factor, point) {
  const box = stage.getBoundingClientRect();
  const middle = (Math.max(box.top, 0) + Math.min(box.bottom, innerHeight)) / 2;
  const x = point ? point.clientX - box.left - box.width / 2 : 0;
  const y = (point ? point.clientY : middle) - box.top;
  const ratio = Math.min(Math.max(view.scale * factor, 0.25), 4) / view.scale;
  view.scale *= ratio;
  pan((x - view.x) * (1 - ratio), (y - view.y) * (1 - ratio));
}

function reset() {
  Object.assign(view, { x: 0, y: 0, scale: 1 });
  draw();
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => pan(KEY_PIXELS, 0),
  ArrowRight: () => pan(-KEY_PIXELS, 0),
  ArrowUp: () => pan(0, KEY_PIXELS),
  ArrowDown: () => pan(0, -KEY_PIXELS),
  "+": () => zoom(STEP),
  "=": () => zoom(STEP),
  "-": () => zoom(1 / STEP),
  0: reset,
};

for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-reset", "0"]]) {
  byId(id).addEventListener("click", () => {
    keys[key]();
    remember();
  });
}

stage.addEventListener("keydown", (event) => {
  if (!(event.key in keys) || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
  remember();
});

// Browsers limit how often an address may change.
let settling = 0;

stage.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(Math.exp(-Math.max(-100, Math.min(event.deltaY, 100)) / 400), event);
  clearTimeout(settling);
  settling = setTimeout(remember, 200);
}, { passive: false });

/** @type {{x: number, y: number, hasMoved: boolean} | null} */
let drag = null;

stage.addEventListener("pointerdown", (event) => {
  if (event.button === 0) drag = { x: event.clientX, y: event.clientY, hasMoved: false };
});

// Once the stage has captured the pointer, its release is no click on a node.
stage.addEventListener("pointermove", (event) => {
  if (!drag || !event.buttons) return;
  const [x, y] = [event.clientX - drag.x, event.clientY - drag.y];
  if (!drag.hasMoved && Math.hypot(x, y) < DRAG_PIXELS) return;
  stage.setPointerCapture(event.pointerId);
  drag = { x: event.clientX, y: event.clientY, hasMoved: true };
  pan(x, y);
});

for (const type of ["pointerup", "pointercancel"]) {
  stage.addEventListener(type, () => {
    if (drag?.hasMoved) remember();
    drag = null;
  });
}

stage.addEventListener("dragstart", (event) => event.preventDefault());
addEventListener("hashchange", recall);
stage.tabIndex = 0;
stage.setAttribute("role", "group");
stage.setAttribute("aria-label", "The picture, which the arrow keys pan");
stage.classList.add("movable");
byId("zoom").hidden = byId("how").hidden = false;
recall();

export {};
