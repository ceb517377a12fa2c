// Phases, reasons and limits, as people read them.

import {html} from './dom.js';
import {absolute, number, relative, secondsUntil} from './format.js';
import {taskLink} from './place.js';

export const REASONS = {paused: 'paused', no_worker: 'no worker', backlog: 'workers busy', limit: 'at its limit', outage: 'outage'};

const HOLDERS = {pause: 'the group’s pause', ordered: 'the group’s order', group_concurrency: 'the group’s concurrency', group_rate: 'the group’s rate'};

export const capital = word => word[0].toUpperCase() + word.slice(1);

// Where room is short, an error's usual opening gives way to its cause.
export const gist = error => error.replace('The worker raised an exception: ', '');

// Clients know a task that went on under a new id as cancelled. Its `ending` has the word for people.
export function phaseTag({phase, ending, reason, held_by: holder}) {
  const word = ending ?? phase;
  return html('span', {class: `tag ${word.replace(' ', '-')}`}, reason ? `${word}: ${holder ? 'its group' : REASONS[reason]}` : word);
}

export const continuation = ({ending, continued_as: id}) =>
  taskLink(id, {class: 'continuation'}, ending === 'replaced' ? 'replaced by ' : 'retried as ', html('span', {class: 'mono'}, id));

// Why a task or a group waits.
export const holdup = ({reason, held_by: holder, behind}) =>
  [HOLDERS[holder] ?? REASONS[reason], behind && [', behind ', taskLink(behind, {class: 'mono'}, behind)]];

// How far a workflow or a running task has come, if that is known.
export function advance({steps, progress}) {
  if (steps) return `${number(steps.succeeded)} of ${number(steps.total)}`;
  return progress?.total > 0 ? `${Math.min(100, Math.floor(100 * progress.done / progress.total))}%` : '';
}

export const time = at => html('time', {datetime: at, title: absolute(at)}, relative(at));

export function limit({name, limit: count, used, per}) {
  const most = number(count) + (per ? `/${per}` : name === 'concurrency' ? ' at once' : '') + (name.startsWith('group') ? ' per group' : '');
  return used === null ? most : `${number(used)} of ${most}`;
}

// The one time that matters in a task's phase.
export function moment(task) {
  if (task.finished_at) return time(task.finished_at);
  if (task.phase === 'scheduled' || task.phase === 'retrying') return time(task.at);
  // A standalone controller has a task until a time ahead.
  return [secondsUntil(task.since) > 1 ? 'ends ' : 'due ', time(task.since)];
}
