import { ConversionError, record } from 'named-typed-tuple/record';
import { expect, test } from 'vitest';
import { expectError, runNode } from '../support/index.js';

const one = (value, options) => record({ v: value }, options);
const BERLIN = { timeZone: 'Europe/Berlin' };

test.each([
  ['2024-02-29', undefined, {}, '2024-02-29T00:00Z'],
  [' 2024-02-29 08:30:15.25 ', undefined, {}, '2024-02-29T08:30:15.250Z'],
  ['20240229T0830Z', undefined, BERLIN, '2024-02-29T08:30Z'],
  ['2024-07-01T12:00', undefined, BERLIN, '2024-07-01T10:00Z'],
  ['2024-10-27T02:30+01:00', undefined, BERLIN, '2024-10-27T01:30Z'],
  ['2024-01-01', undefined, { timeZone: '-05:30' }, '2024-01-01T05:30Z'],
  ['2018-11-04', undefined, { timeZone: 'America/Sao_Paulo' }, '2018-11-04T03:00Z'],
  ['13.01.1999', 'dd.MM.yyyy', { locale: 'de-DE' }, '1999-01-13T00:00Z'],
  ['3. März 2024', 'd. MMMM y', { locale: 'de-DE' }, '2024-03-03T00:00Z'],
  ['13/01/2024', 'dd/MM/yyyy', { locale: 'th-TH' }, '2024-01-13T00:00Z'],
  ['13/01/2024', 'dd/MM/yyyy', { locale: 'ar-EG' }, '2024-01-13T00:00Z'],
  ['Sat, Jan 13, 24 1:05 PM', 'EEE, MMM d, yy h:mm a', {}, '2024-01-13T13:05Z'],
  ["2024-060 at 5 o'clock", "yyyy-DDD 'at' H 'o''clock'", {}, '2024-02-29T05:00Z'],
  ['2024-01-13T08:00:00.5+0100', "yyyy-MM-dd'T'HH:mm:ss.SZ", {}, '2024-01-13T07:00:00.500Z'],
  ['2024-01-13 08:00-02:00', 'yyyy-MM-dd HH:mmXXX', BERLIN, '2024-01-13T10:00Z'],
  ['2024-01-13 08:00Z', 'yyyy-MM-dd HH:mmXXX', BERLIN, '2024-01-13T08:00Z'],
  ['2024-01-13 08 o Z', "yyyy-MM-dd HH 'o' X", BERLIN, '2024-01-13T08:00Z'],
  ['2024-01-13T09:00[Asia/Tokyo]', undefined, BERLIN, '2024-01-13T00:00Z'],
  ['2024-06-01T12:00Z[Europe/Berlin]', undefined, {}, '2024-06-01T12:00Z'],
  ['2024-10-27T02:30+02:00[Europe/Berlin]', undefined, {}, '2024-10-27T00:30Z'],
  ['2024-W02-6', undefined, {}, '2024-01-13T00:00Z'],
  ['13JAN61', 'ddMMMyy', {}, '1961-01-13T00:00Z'],
  ['sam. 13 janv. 2024', 'E d MMM y', { locale: 'fr-FR' }, '2024-01-13T00:00Z'],
  ['13 de enero de 2024', "d 'de' MMMM 'de' y", { locale: 'es-ES' }, '2024-01-13T00:00Z'],
  ['2024 12月 13', 'y LLLL d', { locale: 'ja-JP' }, '2024-12-13T00:00Z'],
  ['1/13/2024 12:05\u202fam', 'M/d/y h:mm a', {}, '2024-01-13T00:05Z'],
  ['2024年1月13日', 'y年M月d日', {}, '2024-01-13T00:00Z'],
  ["13 Jan '24", "d MMM ''yy", {}, '2024-01-13T00:00Z'],
  [20240113, 'yyyyMMdd', {}, '2024-01-13T00:00Z'],
  [new Date(0), 'yyyy', {}, '1970-01-01T00:00Z'],
])('%s by %s', (value, datePattern, options, instant) => {
  expect(one(value, { ...options, datePattern }).getDate(0)).toEqual(new Date(instant));
  if (datePattern)
    expect(one(value, options).getDateWithPattern(0, datePattern)).toEqual(new Date(instant));
});

test.each([
  ['31-02-2024', 'dd-MM-yyyy', 'no such date'],
  ['1-2-2024', 'dd-MM-yyyy', 'does not fit dd-MM-yyyy'],
  ['01-02-24', 'dd-MM-yyyy', 'does not fit'],
  ['01-02-2024x', 'dd-MM-yyyy', 'does not fit'],
  ['Mon 13-01-2024', 'E dd-MM-yyyy', 'no such date'],
  ['13-01-2024 13 AM', 'dd-MM-yyyy h a', 'does not fit'],
  ['13-01-2024 13 PM', 'dd-MM-yyyy h a', 'does not fit'],
  ['13 Jam 2024', 'd MMM y', 'does not fit'],
  ['1/2/202', 'M/d/yy', 'does not fit'],
  ['2024-01-01T00:00+99:99', undefined, 'not ISO 8601'],
  ['2011-12-30T12:00[Pacific/Apia]', undefined, 'skipped that time'],
  ['2018-11-04T00:00[America/Sao_Paulo]', undefined, 'skipped that time'],
  ['2023-02-29', undefined, 'no such date'],
  ['01/02/2024', undefined, 'not ISO 8601'],
  ['10:30', undefined, 'not ISO 8601'],
  ['1030', undefined, 'not ISO 8601'],
  ['1030-0500', undefined, 'not ISO 8601'],
  ['2024-03-31T02:30', undefined, 'skipped that time'],
  ['2024-10-27T02:30', undefined, 'twice'],
  [1_700_000_000, undefined, 'neither a Date nor text'],
  [new Date(Number.NaN), undefined, 'invalid Date'],
])('%s by %s is refused', (value, datePattern, cause) => {
  expectError(() => one(value, { ...BERLIN, datePattern }).getDate(0), ConversionError, cause);
});

test.each([
  ['YYYY-MM-dd', 'YYYY is not'],
  ['yyyy-MM-ddTHH', 'T is not'],
  ["yyyy 'at", 'closes its quotes'],
  ['HH:mm', 'a year'],
  ['dd-mm-yyyy', 'a month'],
  ['yyyy-MM-dd hh:mm', '`a` beside `h`'],
])('the pattern %s is refused at once', (datePattern, message) => {
  expectError(() => one(null, { datePattern }), TypeError, message);
  expectError(() => one(null).getDateWithPattern(0, datePattern), TypeError, message);
});

test('a Date is given as a copy', () => {
  const r = one(new Date(0));
  r.getDate(0).setTime(5);
  expect(r.getDate(0)).toEqual(new Date(0));
});

test("neither the machine's locale and zone nor luxon's settings change a result", () => {
  const source = `import { record } from 'named-typed-tuple/record';
    import { Settings } from 'luxon';
    Object.assign(Settings, { defaultZone: 'Asia/Tokyo', defaultLocale: 'fr', defaultNumberingSystem: 'arab', twoDigitCutoffYear: 10, throwOnInvalid: true });
    const r = record.of('n', '1,234.5', 'd', '2024-03-01T08:00', 'm', '1 March 24 Z', 't', new Date(0));
    console.log(JSON.stringify([r.getDouble('n'), r.getDate('d'), r.getDateWithPattern('m', 'd MMMM yy X'), r.getString('t')]));`;
  const env = { ...process.env, TZ: 'America/Lima', LC_ALL: 'de_DE.UTF-8' };
  expect(JSON.parse(runNode(['--input-type=module', '--eval', source], { env }).stdout)).toEqual([
    1234.5,
    '2024-03-01T08:00:00.000Z',
    '2024-03-01T00:00:00.000Z',
    '1970-01-01T00:00:00.000Z',
  ]);
});
