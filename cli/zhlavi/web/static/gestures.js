// Zooming and panning along one axis by mouse, touch and keyboard.

const DRAG_PX = 5;
const STEP = 1.6;

/**
 * `zoom(factor, clientX)` keeps the place under clientX (the middle if absent), and `pan(px)` moves the content
 * to the right. `settle()` follows a gesture, `reset()` is the 0 key, and `pick(element)` a click that was no drag.
 */
export function zoomAndPan(node, { zoom, pan, reset, settle, pick }) {
  const pointers = new Map();
  let [startX, dragged] = [0, false];
  const spread = () =>
    Math.max(20, Math.hypot(...[0, 1].map((axis) => [...pointers.values()].reduce((d, at) => at[axis] - d, 0))));
  const middle = () => [...pointers.values()].reduce((sum, [x]) => sum + x, 0) / pointers.size;

  node.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    [startX, dragged] = [event.clientX, pointers.size > 1];
  });
  node.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId) || !event.buttons) return;
    dragged ||= Math.abs(event.clientX - startX) > DRAG_PX;
    if (!dragged) return;
    node.setPointerCapture(event.pointerId);
    const before = [middle(), spread()];
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    pan(middle() - before[0]);
    if (pointers.size === 2) zoom(spread() / before[1], middle());
  });
  for (const name of ["pointerup", "pointercancel"]) {
    node.addEventListener(name, (event) => pointers.delete(event.pointerId) && !pointers.size && dragged && settle());
  }
  node.addEventListener("click", (event) => dragged || pick(event.target));
  node.addEventListener("dblclick", (event) => (zoom(2, event.clientX), settle()));

  // A plain wheel scrolls the page until the picture has been clicked. A touchpad's pinch comes with Ctrl.
  node.addEventListener(
    "wheel",
    (event) => {
      const unit = event.deltaMode ? 30 : 1;
      if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(-(event.deltaX || event.deltaY) * unit);
      else if (event.ctrlKey || document.activeElement === node)
        zoom(STEP ** Math.max(-1, Math.min(1, (-event.deltaY * unit) / 100)), event.clientX);
      else return;
      event.preventDefault();
      settle();
    },
    { passive: false },
  );

  const moves = {
    in: () => zoom(STEP),
    out: () => zoom(1 / STEP),
    back: () => pan(node.clientWidth / 4),
    on: () => pan(-node.clientWidth / 4),
    reset,
  };
  const move = (name) => (moves[name](), settle());
  node.addEventListener("keydown", (event) => {
    const name = { "+": "in", "=": "in", "-": "out", ArrowLeft: "back", ArrowRight: "on", 0: "reset", Home: "reset" }[event.key];
    if (!name || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(name);
  });
  return move;
}
