const HEX = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) =>
  byte.toString(16).padStart(2, '0'),
);

/** The 16 bytes at `start` as a lower-case UUID. */
export function uuidText(bytes: Uint8Array, start: number): string {
  let text = '';
  for (let at = 0; at < 16; at++) {
    text += (at === 4 || at === 6 || at === 8 || at === 10 ? '-' : '') + HEX[bytes[start + at]!];
  }
  return text;
}

/** Version 4. Browsers have `crypto.randomUUID` on secure pages only. */
export function randomUuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6]! & 0x0f) | 0x40;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return uuidText(bytes, 0);
}
