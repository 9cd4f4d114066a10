import { TZDateMini } from '@date-fns/tz/date/mini';
import { useEffect, useState } from 'preact/hooks';
import { TimeZone } from '../../../core/rules/profiles/time-zone.js';
import type { Session } from '../data/answers.js';
import { formatDuration } from './amounts.js';

type Time = string | number;

let followed: Session | undefined;
let zone = new TimeZone('UTC');
let skew = 0;

/** Times are shown in the installation's zone and by the server's clock, whatever the browser's are. */
export function followServer(session: Session): void {
  if (session === followed) return;
  followed = session;
  zone = new TimeZone(session.timeZone);
  skew = Date.parse(session.now) - Date.now();
}

export function now(): number {
  return Date.now() + skew;
}

export function useNow(): number {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick(Date.now()), 10_000);
    return () => clearInterval(timer);
  }, []);
  return now();
}

/** What the installation's clocks show, as milliseconds since they showed 1970. */
export function wallTime(time: Time): number {
  return zone.wallTime(new Date(time).getTime());
}

export function partsOfWallTime(wall: number): Record<'weekday' | 'day' | 'month' | 'year' | 'clock', string> {
  const [weekday = '', day, month = '', year = '', clock = ''] = new Date(wall).toUTCString().split(/,? /);
  return { weekday, day: String(Number(day)), month, year, clock: clock.slice(0, 5) };
}

/** `03:12` */
export function formatHour(time: Time): string {
  return partsOfWallTime(wallTime(time)).clock;
}

/** `Thu 03:12` */
export function formatClock(time: Time): string {
  const { weekday, clock } = partsOfWallTime(wallTime(time));
  return `${weekday} ${clock}`;
}

/** `Thu 7 Jan, 03:12`, with the year if it is not this one. */
export function formatTime(time: Time): string {
  const { weekday, day, month, year, clock } = partsOfWallTime(wallTime(time));
  return `${weekday} ${day} ${month}${year === partsOfWallTime(wallTime(now())).year ? '' : ` ${year}`}, ${clock}`;
}

export function secondsBetween(from: Time, to: Time): number {
  return (new Date(to).getTime() - new Date(from).getTime()) / 1000;
}

export function fromNow(time: Time): string {
  const seconds = secondsBetween(now(), time);
  if (Math.abs(seconds) < 45) return seconds > 5 ? 'in a moment' : 'just now';
  return seconds > 0 ? `in ${formatDuration(seconds)}` : `${formatDuration(-seconds)} ago`;
}

/** For an input of type datetime-local. */
export function toLocalInput(time: Time): string {
  return new Date(wallTime(time)).toISOString().slice(0, 16);
}

export function fromLocalInput(value: string): string {
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0] = value.split(/\D/).map(Number);
  return new Date(new TZDateMini(year, month - 1, day, hour, minute, zone.name).getTime()).toISOString();
}

export function zoneName(): string {
  return zone.name;
}
