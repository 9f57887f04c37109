export const WORLD = { width: 800, height: 600, debug: false };
export const SIGHT = 20;
export const TOP_SPEED = 40;
export const UNUSED_TABLE = [1, 2, 3];
