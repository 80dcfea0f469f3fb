// A moment is a row's label, as the file has it. Where that is clearly a time, it is shown in a friendlier form.

import { range } from "../../vendor/d3/d3.min.js";
import { number } from "../ui/format.js";

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)\s*(Z|[+-]\d\d:?\d\d)?)?$/;
// Seconds, or thousandths or less of them, since 1970: from 2001 to 2033.
const UNIX_TIME = /^(1\d{9})(?:\.(\d+)|((?:\d{3}){1,3}))?$/;
const DAY = 86_400_000;
const ROUND_STEPS = [0.01, 0.1, 1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200].map(
  (seconds) => 1000 * seconds,
);
const SPANS = [
  ["d", DAY],
  ["h", 3_600_000],
  ["min", 60_000],
  ["s", 1000],
  ["ms", 1],
];

/** `clock` is what the file's own clock showed, in milliseconds, so that it is never moved to the reader's zone. */
function timeIn(label) {
  const unix = UNIX_TIME.exec(label);
  if (unix) {
    const clock = 1000 * Number(`${unix[1]}.${unix[2] ?? unix[3] ?? 0}`);
    return { clock, instant: clock, zone: "UTC" };
  }
  const [matched, day, time = "00:00", offset] = ISO_TIME.exec(label) ?? [];
  const clock = matched ? Date.parse(`${day}T${time}Z`) : NaN;
  if (Number.isNaN(clock)) return undefined;
  const zone = offset && (/^(Z|.00:?00)$/.test(offset) ? "UTC" : `UTC${offset}`);
  return { clock, instant: Date.parse(`${day}T${time}${offset ?? "Z"}`), zone };
}

function written(clock, parts) {
  return new Date(clock).toLocaleString("en-GB", { timeZone: "UTC", ...parts });
}

function timeOfDay(clocks) {
  return {
    ...(clocks.some((clock) => clock % DAY) && { hour: "2-digit", minute: "2-digit" }),
    ...(clocks.some((clock) => clock % 60_000) && { second: "2-digit" }),
    ...(clocks.some((clock) => clock % 1000) && { fractionalSecondDigits: 3 }),
  };
}

/** "18 Apr 2023, 22:42 UTC". */
export function moment(label) {
  const time = timeIn(label);
  if (!time) return label;
  const parts = { day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit" };
  return [written(time.clock, { ...parts, ...timeOfDay([time.clock]) }), time.zone].filter(Boolean).join(" ");
}

/** "18 Apr 2023, 22:42 to 23:05 UTC". */
export function period(from, to) {
  const [start, end] = [moment(from), moment(to)];
  const [, day, time, zone] = /^(.*, )(\S+)(.*)$/.exec(start) ?? [];
  const isOneDay = timeIn(from) && end.startsWith(day) && end.endsWith(zone);
  return isOneDay ? `${day}${time} to ${end.slice(day.length)}` : `${start} to ${end}`;
}

/**
 * About `count` round times within these labels, each with its `text` and its `place` among them, which may be a
 * fraction. Undefined if the labels are not times.
 */
export function roundTimes(labels, count) {
  const clocks = labels.map((label) => timeIn(label)?.clock);
  if (clocks.includes(undefined)) return undefined;
  const [first, last] = [clocks[0], clocks.at(-1)];
  const step =
    ROUND_STEPS.find((length) => (last - first) / length <= count) ?? DAY * Math.ceil((last - first) / count / DAY);
  const ticks = range(Math.ceil(first / step) * step, last + 1, step);
  const date = { day: "numeric", month: "short", ...(last - first > 180 * DAY && { year: "numeric" }) };
  return ticks.map((tick) => {
    const after = clocks.findIndex((clock) => clock >= tick);
    const place = after === 0 ? 0 : after - (clocks[after] - tick) / (clocks[after] - clocks[after - 1]);
    return { place, text: written(tick, tick % DAY === 0 ? date : timeOfDay(ticks)) };
  });
}

/** "5 min later", or the moment itself where the labels are not times. */
export function delay(from, to) {
  if (from === to) return "at once";
  const span = timeIn(to)?.instant - timeIn(from)?.instant;
  if (!span) return `at ${to}`;
  const [name, length] =
    SPANS.find(([, length]) => Math.abs(span) >= 2 * length || Math.abs(span) === length) ?? SPANS.at(-1);
  return `${number(Math.round((10 * Math.abs(span)) / length) / 10)} ${name} ${span > 0 ? "later" : "earlier"}`;
}
