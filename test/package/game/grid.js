'use kernel';

import { WORLD } from './config.js';

const AROUND = [-1, 0, 1];

export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

export function unusedHelper(index) {
  return `never shipped ${AROUND[index]}`;
}

export class UnusedGrid {
  name() {
    return `never shipped ${AROUND}`;
  }
}

/** Linked cells, for finding what is near a point. */
export class Grid {
  constructor(cellSize, capacity) {
    this.cellSize = cellSize;
    this.columns = Math.ceil(WORLD.width / cellSize) + 3;
    this.heads = new Int32Array(this.columns * (Math.ceil(WORLD.height / cellSize) + 3));
    this.next = new Int32Array(capacity);
  }

  cellOf({ x, y }) {
    return (Math.floor(y / this.cellSize) + 1) * this.columns + Math.floor(x / this.cellSize) + 1;
  }

  clear() {
    this.heads.fill(-1);
  }

  insert(id, position) {
    const cell = this.cellOf(position);
    this.next[id] = this.heads[cell];
    this.heads[cell] = id;
  }

  forEachNear(position, visit) {
    const cell = this.cellOf(position);
    for (const dy of AROUND) {
      for (let dx = -1; dx <= 1; dx++) {
        for (let id = this.heads[cell + dy * this.columns + dx]; id >= 0; id = this.next[id])
          visit(id);
      }
    }
  }
}
