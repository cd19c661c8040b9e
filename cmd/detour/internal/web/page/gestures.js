// Turns the mouse, fingers and keys into moves of the map and picks on it.

import {byId, html, show} from './dom.js';
import {nearest} from './geometry.js';

// listen wires the map up. actionOn(item, shift) returns what a click on a node
// or link would do, as {text, run}, and describe(item) the lines of its tip.
export function listen(map, actionOn, describe) {
  const {element, camera, graph} = map, tip = byId('tip');
  const pointers = new Map();
  let travelled = 0;

  const place = event => {
    const box = element.getBoundingClientRect();
    return {x: event.clientX - box.x, y: event.clientY - box.y};
  };
  const under = event => nearest(graph, camera, place(event).x, place(event).y, event.pointerType === 'touch' ? 18 : 10);

  function hover(event) {
    const item = event && under(event);
    map.highlight(item);
    element.classList.toggle('pointing', Boolean(item));
    tip.hidden = !item;
    if (!item) return;
    const action = actionOn(item, event.shiftKey);
    show('tip', [item.name, ...describe(item), action && `Click to ${action.text}`].filter(Boolean).map(line => html('p', {}, line)));
    const {x, y} = place(event);
    tip.style.left = '0';
    tip.style.left = `${Math.max(0, Math.min(x + 14, camera.width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${y + 18 + tip.offsetHeight > camera.height ? y - tip.offsetHeight - 12 : y + 18}px`;
  }

  element.addEventListener('pointerdown', event => {
    if (event.button !== 0) return;
    travelled = pointers.size === 0 ? 0 : Infinity;
    pointers.set(event.pointerId, place(event));
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener('pointermove', event => {
    const last = pointers.get(event.pointerId), now = place(event);
    if (!last) return hover(event);
    travelled = Math.max(travelled, Math.hypot(now.x - last.x, now.y - last.y));
    if (travelled < 5) return; // still a click
    hover();
    pointers.set(event.pointerId, now);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = p => Math.max(1, Math.hypot(p.x - other.x, p.y - other.y));
    if (other) camera.zoom(apart(now) / apart(last), other.x, other.y);
    else camera.pan(now.x - last.x, now.y - last.y);
  });
  element.addEventListener('pointerup', event => {
    if (!pointers.delete(event.pointerId) || travelled >= 5) return;
    const item = under(event);
    if (item) actionOn(item, event.shiftKey)?.run();
    hover();
  });
  element.addEventListener('pointercancel', event => pointers.delete(event.pointerId));
  element.addEventListener('pointerleave', () => hover());
  element.addEventListener('wheel', event => {
    event.preventDefault();
    hover();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    camera.zoom(Math.exp(-Math.max(-300, Math.min(300, pixels)) / 400), place(event).x, place(event).y);
  }, {passive: false});

  const anywhere = {
    '+': () => camera.zoom(1.6), '=': () => camera.zoom(1.6), '-': () => camera.zoom(1 / 1.6),
    0: () => camera.showAll(), f: () => camera.frame(map.focus), '/': () => { byId('search').focus(); byId('search').select(); },
  };
  const onMap = {
    ArrowLeft: () => camera.pan(80, 0), ArrowRight: () => camera.pan(-80, 0),
    ArrowUp: () => camera.pan(0, 80), ArrowDown: () => camera.pan(0, -80),
    Enter: event => map.found && actionOn(map.found, event.shiftKey)?.run(),
    Escape: () => map.point(undefined),
  };
  addEventListener('keydown', event => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches('input, select')) return;
    const act = anywhere[event.key] ?? (event.target === element && onMap[event.key]);
    if (!act) return;
    event.preventDefault();
    act(event);
  });
  for (const [id, key] of [['zoom-in', '+'], ['zoom-out', '-'], ['fit', '0'], ['fit-focus', 'f']]) {
    byId(id).addEventListener('click', anywhere[key]);
  }
}

// lighting returns the listeners with which a button lights up its part of the map.
export const lighting = (map, item) => ({
  onpointerenter: () => map.highlight(item), onpointerleave: () => map.highlight(),
  onfocusin: () => map.highlight(item), onfocusout: () => map.highlight(),
});
