// Phases, reasons and limits, as people read them.

import {html} from './dom.js';
import {absolute, number, relative, secondsUntil} from './format.js';

export const REASONS = {paused: 'paused', no_worker: 'no worker', backlog: 'workers busy', limit: 'at its limit', outage: 'outage'};

export const capital = word => word[0].toUpperCase() + word.slice(1);

// Where room is short, an error's usual opening gives way to its cause.
export const gist = error => error.replace('The worker raised an exception: ', '');

export const phaseTag = ({phase, reason}) =>
  html('span', {class: `tag ${phase}`}, reason ? `${phase}: ${REASONS[reason]}` : phase);

export const time = at => html('time', {datetime: at, title: absolute(at)}, relative(at));

export function limit({name, limit, used, per}) {
  const most = number(limit) + (per ? `/${per}` : name === 'concurrency' ? ' at once' : ' per group');
  return used === null ? most : `${number(used)} of ${most}`;
}

// The one time that matters in a task's phase.
export function moment(task) {
  if (task.finished_at) return time(task.finished_at);
  if (task.phase === 'scheduled' || task.phase === 'retrying') return time(task.at);
  // A controller of its own has a task until a time ahead.
  return [secondsUntil(task.since) > 1 ? 'ends ' : 'due ', time(task.since)];
}
