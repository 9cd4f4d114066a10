import type { Command } from 'commander';
import type { Offpeak } from '../../../core/index.js';
import { UsageError } from '../../terminal/exit.js';

/** What has a profile: a task type, or a quota. */
export interface Subject {
  name: string;
  isQuota: boolean;
}

/** Adds `<task-type>`, or `--quota <name>` in its place, and the argument that follows it. */
export function withSubject(command: Command, next?: [name: string, description: string]): Command {
  command
    .usage(`<task-type | --quota name>${next ? ` <${next[0]}>` : ''} [options]`)
    .argument('[task-type]')
    .option('--quota <name>', 'a quota, in place of the task type');
  return next ? command.argument(`[${next[0]}]`, next[1]) : command;
}

/** The subject of a command from `withSubject`, and its other argument. */
export function subjectOf(command: Command): [Subject, string] {
  const { quota } = command.opts<{ quota?: string }>();
  const words = quota === undefined ? command.args : [quota, ...command.args];
  if (words.length !== command.registeredArguments.length) {
    throw new UsageError(`Write: offpeak profile ${command.name()} ${command.usage()}`);
  }
  const [name = '', next = ''] = words;
  return [{ name, isQuota: quota !== undefined }, next];
}

export function ownerOf(offpeak: Offpeak, { isQuota }: Subject): Offpeak['quotas' | 'taskTypes'] {
  return isQuota ? offpeak.quotas : offpeak.taskTypes;
}

/** As it is written in a command. */
export function argumentOf({ name, isQuota }: Subject): string {
  return isQuota ? `--quota ${name}` : name;
}

export function titleOf({ name, isQuota }: Subject): string {
  return isQuota ? `The quota ${name}` : name;
}
