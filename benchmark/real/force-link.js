'use kernel';

import { struct } from '../../dist/struct.js';
import { bare, call, records } from './support.js';

// In the shape of d3/d3-force src/link.js force().

const GraphNode = struct({ x: 'float64', y: 'float64', vx: 'float64', vy: 'float64' });
const Link = struct({
  source: 'uint32',
  target: 'uint32',
  rest: 'float64',
  strength: 'float64',
  share: 'float64',
});
export default {
  data(rnd) {
    const [n, m] = [10_000, 100_000];
    const links = records(
      Link,
      m,
      Float64Array,
      (i) => [0, 30, rnd(0.05, 0.2), rnd(0.2, 0.8)][i % 4],
    );
    const ends = bare(Uint32Array, links);
    for (let i = 0; i < m; i++) {
      ends[i * 8] = rnd(0, n);
      ends[i * 8 + 1] = (ends[i * 8] + rnd(1, 200)) % n;
    }
    return {
      links,
      nodes: records(GraphNode, n, Float64Array, (i) => (i % 4 < 2 ? rnd(-500, 500) : 0)),
    };
  },
  outputs: (d) => [bare(Float64Array, d.nodes)],
  hand: (d) =>
    call(
      (v, ends, f, alpha) => {
        for (let i = 0, m = f.length >> 2; i < m; i++) {
          const a = ends[i * 8] * 4,
            b = ends[i * 8 + 1] * 4;
          const dx = v[b] + v[b + 2] - v[a] - v[a + 2] || (Math.random() - 0.5) * 1e-6;
          const dy = v[b + 1] + v[b + 3] - v[a + 1] - v[a + 3] || (Math.random() - 0.5) * 1e-6;
          const span = Math.sqrt(dx * dx + dy * dy),
            pull = ((span - f[i * 4 + 1]) / span) * alpha * f[i * 4 + 2],
            share = f[i * 4 + 3];
          v[b + 2] -= dx * pull * share;
          v[b + 3] -= dy * pull * share;
          v[a + 2] += dx * pull * (1 - share);
          v[a + 3] += dy * pull * (1 - share);
        }
      },
      bare(Float64Array, d.nodes),
      bare(Uint32Array, d.links),
      bare(Float64Array, d.links),
      0.1,
    ),
  natural({ nodes, links }) {
    const nudge = () => (Math.random() - 0.5) * 1e-6;
    return {
      args: [0.1],
      fn: (alpha) => {
        for (let i = 0; i < links.length; i++) {
          const link = links.at(i),
            a = nodes.at(link.source),
            b = nodes.at(link.target);
          const dx = b.x + b.vx - a.x - a.vx || nudge(),
            dy = b.y + b.vy - a.y - a.vy || nudge();
          const span = Math.sqrt(dx * dx + dy * dy),
            pull = ((span - link.rest) / span) * alpha * link.strength;
          b.vx -= dx * pull * link.share;
          b.vy -= dy * pull * link.share;
          a.vx += dx * pull * (1 - link.share);
          a.vy += dy * pull * (1 - link.share);
        }
      },
    };
  },
  passed: ({ nodes, links }) => ({
    args: [0.1, nodes, links],
    fn: (alpha, nodes, links) => {
      const nudge = () => (Math.random() - 0.5) * 1e-6;
      for (let i = 0; i < links.length; i++) {
        const link = links.at(i),
          a = nodes.at(link.source),
          b = nodes.at(link.target);
        const dx = b.x + b.vx - a.x - a.vx || nudge(),
          dy = b.y + b.vy - a.y - a.vy || nudge();
        const span = Math.sqrt(dx * dx + dy * dy),
          pull = ((span - link.rest) / span) * alpha * link.strength;
        b.vx -= dx * pull * link.share;
        b.vy -= dy * pull * link.share;
        a.vx += dx * pull * (1 - link.share);
        a.vy += dy * pull * (1 - link.share);
      }
    },
  }),
};
