// Where links run on the screen, and what lies under the pointer.

// pieces returns a link's course: one piece, or two if it wraps round the world.
// A piece runs from (x0, y0) through (mx, my) to (x1, y1).
export function pieces(link, nodes, camera) {
  const bent = (from, to) => {
    const x0 = camera.toX(from.x), y0 = camera.toY(from.y), x1 = camera.toX(to.x), y1 = camera.toY(to.y);
    const length = Math.hypot(x1 - x0, y1 - y0), aside = (link.bend ?? 0) / Math.max(length, 24);
    return {x0, y0, x1, y1, length, mx: (x0 + x1) / 2 - (y1 - y0) * aside, my: (y0 + y1) / 2 + (x1 - x0) * aside};
  };
  const u = nodes[link.u], v = nodes[link.v];
  return link.wrap ? [bent(u, link.wrap[0]), bent(link.wrap[1], v)] : [bent(u, v)];
}

const tenth = pixels => Math.round(pixels * 10) / 10;

export function pathOf({x0, y0, mx, my, x1, y1}, bent) {
  const course = bent ? `Q${tenth(2 * mx - (x0 + x1) / 2)} ${tenth(2 * my - (y0 + y1) / 2)} ` : 'L';
  return `M${tenth(x0)} ${tenth(y0)}${course}${tenth(x1)} ${tenth(y1)}`;
}

export const circle = (x, y, r) => `M${tenth(x - r)} ${tenth(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0-${2 * r} 0`;

function toSegment(x, y, x0, y0, x1, y1) {
  const dx = x1 - x0, dy = y1 - y0;
  const t = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x0 + t * dx - x, y0 + t * dy - y);
}

// nearest returns the node or link within reach of a point. A node wins unless
// the point is well off it, so that the middle of a short link can be hit.
export function nearest(graph, camera, x, y, reach) {
  let best, least = reach;
  for (const node of graph.nodes) {
    const distance = Math.hypot(camera.toX(node.x) - x, camera.toY(node.y) - y);
    if (distance < least) [best, least] = [node, distance];
  }
  const toNode = least;
  least = reach;
  let link, span;
  for (const candidate of graph.links) {
    for (const p of pieces(candidate, graph.nodes, camera)) {
      const distance = Math.min(toSegment(x, y, p.x0, p.y0, p.mx, p.my), toSegment(x, y, p.mx, p.my, p.x1, p.y1));
      if (distance < least) [link, least, span] = [candidate, distance, p.length];
    }
  }
  return best && !(link && least < toNode && toNode > Math.max(3, span / 3)) ? best : link;
}
