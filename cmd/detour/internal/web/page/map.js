// Paints the network and the server's drawing over it. Everything of one style
// is a single path in screen pixels, so thousands of links stay quick to move.

import {askForLabels} from './api.js';
import {Camera} from './camera.js';
import {byId, html, sample, show, svg} from './dom.js';
import {circle, pathOf, pieces} from './geometry.js';

const blank = {strokes: [], marks: [], legend: [], focus: []};
const settleTime = 140; // milliseconds of rest before labels are placed afresh
const heavy = 1500; // nodes and links in view from which a move slides the last painting

export class NetworkMap {
  element = byId('map');
  drawing = blank;
  found; // the node that the search points at
  #labels = [];
  #asking; // aborts the request for labels that is under way
  #layers = {lines: svg('g'), glow: svg('path', {class: 'glow'}), dots: svg('g'), labels: svg('g')};
  #sheet = svg('svg', {'aria-hidden': true}, Object.values(this.#layers));
  #painted = {items: 0}; // how much the last painting holds, and the camera's place then
  #hovered;
  #frame = 0;
  #timer = 0;

  constructor(graph, onSettle) {
    this.graph = graph;
    this.onSettle = onSettle;
    this.element.append(this.#sheet);
    this.camera = new Camera(graph, () => this.#moved());
    const resize = () => this.camera.resize(this.element.clientWidth, this.element.clientHeight);
    resize();
    new ResizeObserver(resize).observe(this.element.parentElement);
  }

  draw(drawing = blank) {
    this.drawing = drawing;
    const keys = [...drawing.legend];
    if (this.graph.nodes.some(node => node.guessed)) keys.push({text: 'No coordinates', mark: 'guessed', shape: circle(0, 0, 4)});
    show('legend', keys.map(key => html('li', {}, sample(key), key.text)),
      drawing.legend.length === 0 && html('li', {}, 'Drag to pan. Scroll or pinch to zoom.'));
    this.#paint(true);
  }

  get focus() { return this.drawing.focus.map(v => this.graph.nodes[v]); }

  point(node) {
    this.found = node;
    if (node) this.camera.frame([node]);
    this.#paint(true);
  }

  // highlight lights up a node or a link, besides the node that was found.
  highlight(item) {
    this.#hovered = item;
    const {camera} = this;
    const outline = it => 'u' in it ? this.#path([it]) : circle(camera.toX(it.x), camera.toY(it.y), 8);
    this.#layers.glow.setAttribute('d', [item, this.found].filter(Boolean).map(outline).join(''));
  }

  #moved() {
    this.#asking?.abort(); // its answer would be for the old window
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.#painted.items < heavy) this.#paint(false);
      else this.#slide();
      // Timed from the frame, or a slow frame would pass for a rest.
      this.#timer = setTimeout(() => {
        this.#paint(true);
        this.onSettle();
      }, settleTime);
    });
    clearTimeout(this.#timer);
  }

  #slide() {
    const {camera} = this, {left, top, scale} = this.#painted;
    this.#sheet.style.transform = `translate(${camera.toX(left)}px, ${camera.toY(top)}px) scale(${camera.scale / scale})`;
  }

  #path(links) {
    const {width, height} = this.camera;
    let path = '';
    for (const link of links) {
      for (const p of pieces(link, this.graph.nodes, this.camera)) {
        if (Math.max(p.x0, p.mx, p.x1) < -8 || Math.min(p.x0, p.mx, p.x1) > width + 8 ||
            Math.max(p.y0, p.my, p.y1) < -8 || Math.min(p.y0, p.my, p.y1) > height + 8) continue;
        this.#painted.items++;
        path += pathOf(p, link.bend);
      }
    }
    return path;
  }

  #paint(relabel) {
    const {camera, graph, drawing} = this;
    const {scale, width, height} = camera;
    const weight = Math.max(0.4, Math.min(1, Math.sqrt(graph.spacing * scale / 45)));
    const radius = Math.round(10 * Math.max(3.6 * weight, Math.min(5.5, graph.spacing * scale / 35))) / 10;
    this.#painted = {items: 0, scale, left: camera.x - width / 2 / scale, top: camera.y - height / 2 / scale};
    this.#sheet.style.transform = '';
    this.element.style.setProperty('--weight', weight.toFixed(2));

    const stroke = (style, links) => svg('path', {class: `stroke ${style}`, d: this.#path(links)});
    this.#layers.lines.replaceChildren(stroke('link', graph.links),
      ...drawing.strokes.map(s => stroke(s.style, s.links.map(l => graph.links[l]))));

    const dots = {dot: '', guessed: ''};
    for (const node of graph.nodes) {
      if (!camera.sees(node, 8)) continue;
      this.#painted.items++;
      const x = camera.toX(node.x), y = camera.toY(node.y);
      dots[node.guessed ? 'guessed' : 'dot'] += circle(x, y, radius);
    }
    this.#layers.dots.replaceChildren(...Object.entries(dots).map(([style, d]) => svg('path', {class: style, d})),
      ...drawing.marks.map(mark => this.#mark(mark)).filter(Boolean));

    this.#moveLabels();
    if (relabel) this.#placeLabels();
    this.highlight(this.#hovered);
  }

  #mark(mark) {
    const {camera, graph} = this;
    let x = camera.toX(graph.nodes[mark.node].x), y = camera.toY(graph.nodes[mark.node].y), angle = 0;
    if (mark.link >= 0) {
      const link = graph.links[mark.link], [p] = pieces(link, graph.nodes, camera);
      if (p.length < mark.room) return undefined;
      [x, y] = [p.mx, p.my];
      if (mark.room) angle = Math.atan2(p.y1 - p.y0, p.x1 - p.x0) * 180 / Math.PI + (mark.node === link.u ? 180 : 0);
    }
    return svg('path', {class: `mark ${mark.style}`, d: mark.shape, transform: `translate(${x} ${y}) rotate(${angle})`});
  }

  // placeLabels asks the server where labels have room. Until it answers, the old ones stay.
  async #placeLabels() {
    const {camera, graph, drawing} = this;
    const stage = this.element.getBoundingClientRect();
    const covered = ['search', 'zoom'].map(id => byId(id).getBoundingClientRect())
      .map(box => [{x: box.left - stage.x, y: box.top - stage.y}, {x: box.right - stage.x, y: box.bottom - stage.y}]);
    const window = {
      size: {x: camera.width, y: camera.height}, centre: {x: camera.x, y: camera.y}, scale: camera.scale,
      found: graph.nodes.indexOf(this.found), covered,
    };
    this.#asking?.abort();
    const {signal} = this.#asking = new AbortController();
    this.element.dataset.labels = 'pending';
    const placed = await askForLabels({drawing, window}, signal).catch(() => undefined); // the view itself reports a lost server
    if (signal.aborted) return;
    this.element.dataset.labels = 'placed';
    if (!placed) return;
    this.#labels = placed.map(({node, dx, dy, focus}) =>
      ({node: graph.nodes[node], dx, dy, text: svg('text', {class: focus ? 'label focus' : 'label'}, graph.nodes[node].label)}));
    this.#layers.labels.replaceChildren(...this.#labels.map(label => label.text));
    this.#moveLabels();
  }

  #moveLabels() {
    for (const {node, dx, dy, text} of this.#labels) {
      text.setAttribute('x', this.camera.toX(node.x) + dx);
      text.setAttribute('y', this.camera.toY(node.y) + dy);
    }
  }
}
