import fc from 'fast-check';
import { ConversionError, record } from 'named-typed-tuple/record';
import { expect, test, vi } from 'vitest';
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

const dateBy = (text, datePattern, locale) => one(text, { datePattern, locale }).getDate(0);

test.each([
  ['5 Sep 2024', 'd MMM yyyy', 'en-GB', '2024-09-05'],
  ['5 SEPT. 2024', 'd MMM yyyy', 'en-AU', '2024-09-05'],
  ['5 sept 2024', 'd MMM yyyy', 'en-US', '2024-09-05'],
  ['5 Jun 2024', 'd MMM yyyy', 'en-AU', '2024-06-05'],
  ['5 Sep. 2024', 'd MMM. yyyy', 'en-US', '2024-09-05'],
  ['5 FE\u0301VR 2024', 'd MMM yyyy', 'fr-FR', '2024-02-05'],
  ['5. Mär 2024', 'd. MMM yyyy', 'de-DE', '2024-03-05'],
  ['5 NİSAN 2024', 'd MMMM yyyy', 'tr-TR', '2024-04-05'],
  ['5 ARALIK 2024', 'd MMMM yyyy', 'tr-TR', '2024-12-05'],
  ['5 марта 2024', 'd MMMM yyyy', 'ru-RU', '2024-03-05'],
  ['5 مارس 2024', 'd MMMM yyyy', 'fa-IR', '2024-03-05'],
  ['5/1/2024 3:00 p. m.', 'd/M/yyyy h:mm a', 'es', '2024-01-05T15:00Z'],
  ['5/1/2024 3:00 P.M.', 'd/M/yyyy h:mm a', 'es', '2024-01-05T15:00Z'],
  ['5/1/2024 15:00 pm', 'd/M/yyyy H:mm a', 'en', '2024-01-05T15:00Z'],
  ['2024131', 'yyyyMd', 'en', '2024-01-31'],
  ['1/31/0024', 'M/d/y', 'en', '0024-01-31'],
  ['2024-03-15 (Mar 24)', 'yyyy-MM-dd (MMM yy)', 'en', '2024-03-15'],
])('%s by %s in %s', (text, pattern, locale, instant) => {
  expect(dateBy(text, pattern, locale)).toEqual(new Date(instant));
});

test.each([
  ['1/31/24', 'M/d/y', 'en', '`yy` reads 24 as 2024'],
  ['2024111', 'yyyyMd', 'en', 'split in two ways'],
  ['2024-03-15 (Apr)', 'yyyy-MM-dd (MMM)', 'en', 'two values for the month'],
  ['2024-03-15 (23)', 'yyyy-MM-dd (yy)', 'en', 'no such date'],
  ['2024-03-15 3 pm', 'yyyy-MM-dd H a', 'en', 'no such date'],
  ['2023-366', 'yyyy-DDD', 'en', 'no such date'],
  ['13/01/2024', 'MM/dd/yyyy', 'en', 'no such date'],
  ['15 فروردین 1403', 'd MMMM yyyy', 'fa-IR', 'does not fit'],
  ['15 فروردین 1403', 'd MMMM yyyy', 'fa-IR-u-ca-persian', 'does not fit'],
  [
    '5 Okt 2024',
    'd MMM yyyy',
    'en-US',
    'en-US writes Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec',
  ],
  ['5 jui 2024', 'd MMM yyyy', 'fr-FR', 'fr-FR writes janv.'],
  ['5 Mar 2024', 'd MMM yyyy', 'fi-FI', 'does not fit'],
])('%s by %s in %s is refused', (text, pattern, locale, cause) => {
  expectError(() => dateBy(text, pattern, locale), ConversionError, cause);
});

test.each([
  ['yyyy-MM-dd HH:MM:ss', '`mm`'],
  ['yyyy-MM-dd HH:MM', '`mm`'],
  ['HH:MM dd.MM.yyyy', '`mm`'],
  ['yyyy-MM-dd HH:mm:SS', '`ss`'],
  ['yyyy-MM-dd mm:ss', '`HH`'],
  ['yyyy-mm-dd', '`MM`'],
  ['yyyy-MM-DD', 'write dd'],
  [`yyyy${' a'.repeat(10)}`, 'a day beside'],
])('the pattern %s leaves a gap', (datePattern, message) => {
  expectError(() => one(null, { datePattern }), TypeError, message);
});

test("every locale's own names of months and weekdays are read", () => {
  const locales =
    'ar bg ca cs da de el en-GB en-IN es et eu fa fi fr he hi hr hu id it ja ko lt lv nb nl pl pt ro ru sk sv th tr uk vi zh';
  for (const locale of locales.split(' ')) {
    for (const [width, pattern] of [
      ['short', 'yyyy|MMM|d|EEE'],
      ['long', 'yyyy|MMMM|d|EEEE'],
    ]) {
      const nameOf = (unit, date) =>
        date.toLocaleString(locale, {
          [unit]: width,
          calendar: 'gregory',
          numberingSystem: 'latn',
          timeZone: 'UTC',
        });
      for (let month = 0; month < 12; month++) {
        const date = new Date(Date.UTC(2024, month, 9));
        expect(
          dateBy(`2024|${nameOf('month', date)}|9|${nameOf('weekday', date)}`, pattern, locale),
        ).toEqual(date);
      }
    }
  }
});

test('an abbreviation of several zones is refused, and those of tzdata are not', () => {
  for (const timeZone of ['BST', 'ist', 'CST', 'PST', 'AST'])
    expectError(() => one(null, { timeZone }), TypeError, 'several zones');
  expectError(() => one('2024-01-01T00:00[BST]').getDate(0), ConversionError, 'several zones');
  expect(one('2024-01-01', { timeZone: 'EST' }).getDate(0)).toEqual(new Date('2024-01-01T05:00Z'));
});

test.each(['1995-01-15', '2011-09-24', '2012-07-01', '2040-01-01'])(
  'no result depends on the clock, here %s',
  (now) => {
    vi.useFakeTimers({ now: new Date(now) });
    try {
      const read = ([text, timeZone]) =>
        one(text, { timeZone }).getDate(0).toISOString().slice(0, 16);
      const cases = [
        ['2011-09-25', 'Pacific/Apia', '2011-09-25T10:00'],
        ['2011-12-31', 'Pacific/Apia', '2011-12-30T10:00'],
        ['1994-12-30T12:00', 'Pacific/Kiritimati', '1994-12-30T22:00'],
        ['2014-10-26T02:30', 'Europe/Moscow', '2014-10-25T23:30'],
        // Here midnight came twice, and in Toronto clocks went from 23:30 to 00:30.
        ['2023-11-05', 'America/Havana', '2023-11-05T04:00'],
        ['1919-03-31', 'America/Toronto', '1919-03-31T04:30'],
      ];
      expect(cases.map(read)).toEqual(cases.map(([, , instant]) => instant));
      expectError(() => read(['2011-12-30', 'Pacific/Apia']), ConversionError, 'skipped');
      expectError(() => read(['2014-10-26T01:30', 'Europe/Moscow']), ConversionError, 'twice');
    } finally {
      vi.useRealTimers();
    }
  },
);

test.each([
  ['15/3/2567', 'd/M/yyyy', 'th-TH', 'buddhist'],
  ['15/3/67', 'd/M/yy', 'th', 'buddhist'],
  ['29/2/2567', 'd/M/y', 'th-TH', 'buddhist'],
  ['2567-03-15', undefined, 'th-TH', 'buddhist'],
  ['۱۴۰۲/۱۲/۲۵', 'y/M/d', 'fa-IR', 'persian'],
  ['1403/2/31', 'y/M/d', 'fa-AF', 'persian'],
  ['1445-09-05', 'y-M-d', 'ar-SA-u-ca-islamic-umalqura', 'islamic-umalqura'],
  ['5784-07-05', 'y-M-d', 'he-u-ca-hebrew', 'hebrew'],
  ['113/3/15', 'y/M/d', 'zh-TW-u-ca-roc', 'roc'],
  ['06/3/15', 'yy/M/d', 'ja-u-ca-japanese', 'japanese'],
  ['2024/2/6', 'y/M/d', 'zh-u-ca-chinese', 'chinese'],
])('%s by %s in %s may be of the %s calendar', (text, pattern, locale, calendar) => {
  expectError(() => dateBy(text, pattern, locale), ConversionError, `the ${calendar} calendar`);
  expectError(() => dateBy(text, pattern, locale), ConversionError, '-u-ca-gregory)');
});

test.each([
  ['th-TH', [2392, 2694, 2024], [2393, 2693]],
  ['fa-IR', [1228, 1530, 2024], [1229, 1529]],
])('%s reads the years that are not usual in its calendar', (locale, read, refused) => {
  const yearOf = (year, tag) => dateBy(`${year}`, 'y', tag).getUTCFullYear();
  expect(read.map((year) => yearOf(year, locale))).toEqual(read);
  for (const year of refused) {
    expectError(() => yearOf(year, locale), ConversionError, 'calendar');
    expect(yearOf(year, `${locale}-u-ca-gregory`)).toBe(year);
  }
  expect(dateBy('2024 (24)', 'yyyy (yy)', locale).getUTCFullYear()).toBe(2024);
});

test.each([
  ['١٥\u200f/٣\u200f/٢٠٢٤', 'd/M/y', 'ar-EG', '2024-03-15'],
  ['15/3/2024', 'd\u200f/M\u200f/y', 'ar-EG', '2024-03-15'],
  ['\u200f ٢٠٢٤-٠٣-١٥T١٠:٠٠\u200e−٠٢:٠٠', undefined, 'ar-EG', '2024-03-15T12:00Z'],
  ['۲۰۲۴/۳/۱۵ ۱۰:۰۰ \u200e+۰۳:۳۰', 'y/M/d H:mm XXX', 'fa-IR', '2024-03-15T06:30Z'],
  ['２０２４／３／１５', 'y/M/d', 'ja-JP', '2024-03-15'],
  ['二〇二四年十一月五日', 'y年MMMMd日', 'zh-u-nu-hanidec', '2024-11-05'],
  ['٢٠٢٤ ق١', "y 'ق١'", 'ar-EG', '2024-01-01'],
])('%s by %s takes the digits and marks of %s', (text, pattern, locale, instant) => {
  expect(dateBy(text, pattern, locale)).toEqual(new Date(instant));
});

test("another locale's digits are no date", () => {
  expectError(() => dateBy('١٥/٣/٢٠٢٤', 'd/M/y', 'de'), ConversionError, 'does not fit');
});

test('the dates that Intl writes in other digits read back', () => {
  const locales = 'ar-EG bn ccp dz fa ff-Adlm mr my ne th-u-nu-thai'.split(' ');
  const days = fc.date({ min: new Date('1900'), max: new Date('2100'), noInvalidDate: true });
  const LETTERS = { year: 'y', month: 'M', day: 'd' };
  fc.assert(
    fc.property(fc.constantFrom(...locales), days, (locale, day) => {
      const format = new Intl.DateTimeFormat(locale, { calendar: 'gregory', timeZone: 'UTC' });
      const parts = format.formatToParts(day);
      const pattern = parts.map(({ type, value }) => LETTERS[type] ?? value).join('');
      expect(dateBy(format.format(day), pattern, locale)).toEqual(
        new Date(day.toISOString().slice(0, 10)),
      );
    }),
  );
});

test.each([
  ['2024-06-01T12:00+01:00[Europe/Berlin]', 'Europe/Berlin was at +02:00'],
  ['2024-06-01T12:00+00:00[Europe/London]', 'Europe/London was at +01:00'],
  ['2024-03-31T02:30+01:00[Europe/Berlin]', 'Europe/Berlin was at +02:00'],
  ['2024-06-01T12:00-05[+05:00]', 'was at +05:00'],
  ['2024-06-01T24:00:01Z', 'no such date'],
  ['2024-06-01T24:30', 'no such date'],
])('%s is refused', (text, cause) => {
  expectError(() => dateBy(text), ConversionError, cause);
});

test.each([
  ['2024-06-01T12:00-00:00[Europe/Berlin]', '2024-06-01T12:00Z'],
  ['2024-10-27T02:30+01:00[Europe/Berlin]', '2024-10-27T01:30Z'],
  ['1880-01-01T12:00+00:53[Europe/Berlin]', '1880-01-01T11:07Z'],
  ['2024-03-30T24:00+01:00[Europe/Berlin]', '2024-03-30T23:00Z'],
  ['0050-01-01T24:00Z', '0050-01-02T00:00Z'],
  ['0099-12-31T240000', '0100-01-01T00:00Z'],
  ['0000-02-28T24', '0000-02-29T00:00Z'],
])('%s is %s', (text, instant) => {
  expect(dateBy(text)).toEqual(new Date(instant));
});

test('each form of ISO 8601 gives the same day, in the first century too', () => {
  const DAY = 86_400_000;
  const days = fc.integer({ min: 10, max: 40_000 }).map((n) => Date.parse('0000-01-01') + n * DAY);
  const pad = (number, length) => String(number).padStart(length, '0');
  const yearAndDay = (time) => {
    const year = pad(new Date(time).getUTCFullYear(), 4);
    return [year, (time - Date.parse(`${year}-01-01`)) / DAY + 1];
  };
  fc.assert(
    fc.property(days, (time) => {
      const [year, dayOfYear] = yearAndDay(time);
      const weekday = new Date(time).getUTCDay() || 7;
      const [weekYear, thursday] = yearAndDay(time + (4 - weekday) * DAY);
      const forms = [
        new Date(time).toISOString().slice(0, 10),
        `${year}-${pad(dayOfYear, 3)}`,
        `${weekYear}-W${pad(Math.ceil(thursday / 7), 2)}-${weekday}`,
      ];
      for (const form of forms) {
        const times = ['', 'T24:00', 'T24:00+01'].map((clock) => +dateBy(form + clock));
        expect(times, form).toEqual([time, time + DAY, time + DAY - 3_600_000]);
      }
    }),
  );
});
