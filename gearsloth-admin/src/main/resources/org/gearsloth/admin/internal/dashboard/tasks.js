// The lists of stored tasks and of the history, and the search through both, which shows its matches as it goes.

import {get} from './api.js';
import {byId, cell, clipped, fill, html} from './dom.js';
import {PHASES, filter} from './filter.js';
import {counted, millis, number, relative} from './format.js';
import {pageNumber, pageStart, pager, shownEarlier} from './pager.js';
import {taskLink, view} from './place.js';
import {REST_PER_WORK, poll} from './poll.js';
import {advance, continuation, gist, moment, phaseTag} from './words.js';

const PAGE_ROWS = 25;
const SLOW_MILLIS = 200;
const OLD_MILLIS = 10_000;

const offerNext = pager('');

// One reading of a page. It may take many calls, and `millis` is their time together.
const newReading = () => ({tasks: new Map(), after: pageStart(), last: null, millis: 0, endedAt: null});

let listed = null;
let shown = newReading();
let changed = false;

// These come before the polls' own listeners, which must see what they note.
document.addEventListener('changed', () => {
  changed = true;
});
document.addEventListener('moved', () => {
  const wanted = JSON.stringify([view(), filter(), pageStart()]);
  if (wanted === listed) return;
  listed = wanted;
  shown = newReading();
  if (PHASES[view()]) show();
});

poll(async overtaken => {
  if (!PHASES[view()] || isResting()) return;
  // A page that is complete stays on the screen until its next reading is too.
  const reading = shown.endedAt ? newReading() : shown;
  try {
    while (!reading.endedAt) {
      const start = performance.now();
      const page = await get(filter().search ? 'search' : view(), {...filter(), after: reading.after, rows: PAGE_ROWS - reading.tasks.size});
      if (overtaken()) return;
      add(reading, page, performance.now() - start);
      if (reading.endedAt) [shown, changed] = [reading, false];
      show();
    }
  } catch (error) {
    if (!overtaken()) fill(byId('tasks-summary'), error.message);
  }
});

// A slow reading is seldom repeated, but its tasks can be looked up by their ids, so their phases stay true.
poll(async overtaken => {
  const reading = shown;
  const ids = [...reading.tasks.keys()];
  const mayChange = view() === 'tasks' || (view() === 'history' && filter().search);
  if (!mayChange || reading.millis < SLOW_MILLIS || ids.length === 0) return;
  try {
    const {tasks} = await get('again', {...filter(), ids: ids.join(' ')});
    if (overtaken() || reading !== shown) return;
    const fresh = new Map(tasks.filter(task => filter().search || task.state !== 'unknown').map(task => [task.id, task]));
    ids.forEach(id => fresh.has(id) ? reading.tasks.set(id, fresh.get(id)) : reading.tasks.delete(id));
    show();
  } catch (error) {
    if (!overtaken()) fill(byId('tasks-summary'), error.message);
  }
});

const isResting = () => shown.endedAt && !changed && Date.now() < shown.endedAt + shown.millis * REST_PER_WORK;

function add(reading, page, spentMillis) {
  const earlier = shownEarlier();
  page.tasks.filter(task => !earlier.has(task.id)).forEach(task => reading.tasks.set(task.id, task));
  reading.after = page.next;
  reading.last = page;
  reading.millis += spentMillis;
  if (page.next === null || reading.tasks.size >= PAGE_ROWS) reading.endedAt = Date.now();
}

function show() {
  const {tasks, last, endedAt} = shown;
  const ended = view() === 'history' && !filter().search;
  offerNext(endedAt && last.next, [...tasks.keys()]);
  fill(byId('task-columns'), [
    ['id', 'Id'], ['function', 'Function'], ['phase', 'Phase'], ['when', ended ? 'Ended' : 'When'],
    ['sent number', ended ? 'Took' : 'Sent'], ['', 'Payload'], ['', ended || filter().search ? 'Result or error' : 'Last error or key'],
  ].map(([style, label]) => html('th', {class: style}, label)));
  fill(byId('tasks'), [...tasks.values()].map(task => row(task, ended)));
  fill(byId('tasks-summary'), summary(), last?.down.length > 0 && '. The list is partial: a database is down.');
  fill(byId('coverage'), filter().search && endedAt && coverage(last));
}

function summary() {
  const {tasks, last, endedAt} = shown;
  if (!endedAt && !filter().search) return 'Loading…';
  if (!endedAt) return `Searching… ${number(tasks.size)} found${last?.reached ? `, now at the tasks submitted ${relative(last.reached)}` : ''}`;
  const found = tasks.size ? `Page ${pageNumber()}, ${counted(tasks.size, 'task')}` : pageStart() ? 'No more tasks' : 'No tasks found';
  return Date.now() - endedAt < OLD_MILLIS ? found : `${found}. New matches were last looked for ${millis(Date.now() - endedAt)} ago`;
}

function coverage({next, history}) {
  return [
    `Searched the stored tasks${history ? ' and the history' : ''}, newest first. `,
    next && 'Older tasks have not been read yet; Next goes on. ',
    history
      ? 'Not read: payloads in Base64, an ended task or a result past its first 64 KiB, and tasks that the history has not kept.'
      : 'Not read: payloads in Base64, and tasks that have ended, since this store keeps no history.',
  ];
}

function row(task, ended) {
  const effort = ended ? task.run_millis >= 0 && millis(task.run_millis) : task.deliveries && number(task.deliveries);
  return html('tr', {'data-key': task.id},
    cell('id clip', taskLink(task.id, {class: 'mono'}, task.id)),
    clipped('function', task.func_name || '–'),
    cell('phase clip', phaseTag(task), task.phase === 'running' && html('span', {class: 'muted'}, ' ', advance(task))),
    cell('when muted', moment(task)),
    cell('sent number muted', effort || '–'),
    task.payload === null ? cell('payload muted', counted(task.bytes, 'byte')) : clipped('payload mono', task.payload),
    remark(task));
}

function remark(task) {
  if (task.continued_as) return cell('clip', continuation(task));
  if (task.last_error && task.phase !== 'succeeded') return clipped('failed', gist(task.last_error));
  return task.result ? clipped('mono', task.result) : clipped('muted', task.key);
}
