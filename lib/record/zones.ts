import { FixedOffsetZone, IANAZone, type Zone } from 'luxon';
import { cached } from '../support/cache.ts';
import { invalid } from '../support/errors.ts';
import { Refusal } from './conversion-error.ts';

export const DAY = 86_400_000;
const MAX_NAME_LENGTH = 100;

/** tzdata lacks these, and each names several zones. Some engines pick one: Dhaka for BST. */
const AMBIGUOUS = /^(?:ACT|ART|AST|BST|CST|ECT|IST|MIT|NST|PST|SST|VST)$/i;

export const zoneOf: (name: string) => Zone = cached((name) => {
  // luxon's own lookup also knows "system" and "local", which would make results vary.
  const fixed = /^(?:UTC)?(?:[+-](?:[01]?\d|2[0-3])(?::[0-5]\d)?)?$/i.test(name) && name !== '';
  if (fixed) return FixedOffsetZone.parseSpecifier(name.replace(/^[+-]/, 'UTC$&'));
  const ambiguous = AMBIGUOUS.test(name);
  if (!ambiguous && name.length <= MAX_NAME_LENGTH && IANAZone.isValidZone(name)) {
    return IANAZone.create(name);
  }
  const expected = 'an IANA name such as "Europe/Berlin", or an offset such as "+01:00"';
  throw invalid(
    'record: timeZone',
    expected + (ambiguous ? ' (this abbreviation names several zones)' : ''),
    name,
  );
});

/** Text that gives both must give the offset, in minutes, that its zone had at that instant. */
export function checkOffset(offset: number, instant: number, zone: Zone): void {
  // Old offsets have seconds, which text leaves out.
  if (Math.abs(zone.offset(instant) - offset) >= 1) {
    const actual = zone.formatOffset(instant, 'short');
    throw new Refusal(`its offset contradicts its zone: ${zone.name} was at ${actual} then`);
  }
}

/** The first instant after `before` at which the offset is another. */
function transitionAfter(
  offsetAt: (instant: number) => number,
  before: number,
  after: number,
): number {
  const old = offsetAt(before);
  while (after - before > 1) {
    const middle = Math.floor((before + after) / 2);
    if (offsetAt(middle) === old) before = middle;
    else after = middle;
  }
  return after;
}

/**
 * The instant at which clocks in the zone showed a time, given as if it were UTC. luxon's own way
 * starts from the zone's offset of today, so its result can change with the day it is asked on.
 */
export function instantOf(shown: number, hasTime: boolean, zone: Zone): number {
  const offsetAt = (instant: number): number => Math.round(zone.offset(instant) * 60_000);
  if (zone.isUniversal) return shown - offsetAt(shown);
  const offsets = [...new Set([offsetAt(shown - DAY), offsetAt(shown + DAY)])];
  const instants = offsets
    .map((offset) => shown - offset)
    .filter((instant) => instant + offsetAt(instant) === shown);
  if (hasTime && instants.length > 1) {
    throw new Refusal(`clocks in ${zone.name} showed that time twice`);
  }
  if (instants.length > 0) return Math.min(...instants);
  // A date alone means the start of its day, whenever that was.
  const start = transitionAfter(offsetAt, shown - DAY, shown + DAY);
  if (!hasTime && start + offsetAt(start) < shown + DAY) return start;
  throw new Refusal(`clocks in ${zone.name} skipped that time`);
}
