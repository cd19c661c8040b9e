// The part of the map that is in view: a centre, and pixels for each unit.

const inset = {side: 64, top: 64, bottom: 30};

export class Camera {
  x = 0; y = 0; scale = 1; width = 0; height = 0;
  // whole is true while the camera shows everything, as it does at first.
  whole = true;

  constructor(graph, onMove) {
    this.graph = graph;
    this.onMove = onMove;
  }

  toX(x) { return (x - this.x) * this.scale + this.width / 2; }
  toY(y) { return (y - this.y) * this.scale + this.height / 2; }

  sees(node, margin = 0) {
    const x = this.toX(node.x), y = this.toY(node.y);
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  resize(width, height) {
    Object.assign(this, {width, height});
    this.home = this.#framing(this.graph.nodes, 1);
    this.#move(this.whole ? this.home : {}, this.whole);
  }

  #framing(nodes, least) {
    if (nodes.length === 0) return {x: 0, y: 0, scale: 1};
    const xs = nodes.map(n => n.x), ys = nodes.map(n => n.y);
    const left = Math.min(...xs), right = Math.max(...xs), top = Math.min(...ys), bottom = Math.max(...ys);
    const side = Math.min(inset.side, this.width / 14);
    const scale = Math.max(0.01, Math.min(
      (this.width - 2 * side) / Math.max(right - left, least),
      (this.height - inset.top - inset.bottom) / Math.max(bottom - top, least)));
    return {x: (left + right) / 2, y: (top + bottom - (inset.top - inset.bottom) / scale) / 2, scale};
  }

  #move(to, whole = false) {
    Object.assign(this, to, {whole});
    this.onMove();
  }

  #clamp(scale) { return Math.max(this.home.scale / 2, Math.min(this.home.scale * 4000, scale)); }

  showAll() { this.#move(this.home, true); }

  // frame shows some nodes with a few links' worth of their surroundings.
  frame(nodes) {
    const to = this.#framing(nodes, 7 * this.graph.spacing);
    to.scale *= 0.9;
    if (nodes.length === 0 || to.scale < 1.3 * this.home.scale) this.showAll();
    else this.#move(to);
  }

  pan(dx, dy) { this.#move({x: this.x - dx / this.scale, y: this.y - dy / this.scale}); }

  // zoom keeps the point under (x, y) where it is.
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = this.#clamp(this.scale * factor), shift = 1 / this.scale - 1 / scale;
    this.#move({scale, x: this.x + (x - this.width / 2) * shift, y: this.y + (y - this.height / 2) * shift});
  }

  // The address holds the zoom relative to the whole map, so that it suits any window.
  toString() {
    return this.whole ? '' : [this.x, this.y, this.scale / this.home.scale].map(n => Number(n.toFixed(3))).join('_');
  }

  restore(text) {
    const [x, y, zoom] = text.split('_').map(Number);
    if ([x, y, zoom].every(Number.isFinite)) this.#move({x, y, scale: this.#clamp(zoom * this.home.scale)});
    else this.showAll();
  }
}
