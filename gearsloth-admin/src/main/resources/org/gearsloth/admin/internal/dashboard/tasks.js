// The list of tasks: its filter, its pages, and a search that goes on in bounded steps.

import {get} from './api.js';
import {openTask} from './detail.js';
import {byId, fill, html} from './dom.js';
import {absolute, counted, number, relative, secondsUntil} from './format.js';
import {poll} from './poll.js';

const FIELDS = ['search', 'function', 'state'];
const PAGE_ROWS = 25;
const TYPING_MILLIS = 250;

let starts = [''];
let next = null;
let asked = true;
let searchedLong = false;
let typing;

const linked = new URLSearchParams(location.search);
FIELDS.forEach(field => byId(field).value = linked.get(field) ?? '');

const refresh = poll(async overtaken => {
  // A search through many tasks is too costly to repeat unasked.
  if (searchedLong && !asked) return;
  try {
    await load(overtaken);
  } catch (error) {
    if (overtaken()) return;
    if (asked) fill(byId('tasks'));
    fill(byId('tasks-summary'), error.message);
  }
});

byId('filter').oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(applyFilter, TYPING_MILLIS);
};
byId('filter').onsubmit = event => event.preventDefault();
byId('previous').onclick = () => starts.length > 1 && turnTo(starts.slice(0, -1));
byId('next').onclick = () => next && turnTo([...starts, next]);
document.addEventListener('changed', () => turnTo(starts));
document.addEventListener('keydown', event => {
  if (event.key === '/' && !event.target.matches('input') && !byId('detail').open) {
    event.preventDefault();
    byId('search').focus();
  }
});

export function showOnly(wanted) {
  FIELDS.forEach(field => byId(field).value = wanted[field] ?? '');
  applyFilter();
  byId('tasks-title').focus();
}

const filter = () => Object.fromEntries(FIELDS.map(field => [field, byId(field).value]).filter(([, value]) => value));

function applyFilter() {
  history.replaceState(null, '', `${location.pathname}?${new URLSearchParams(filter())}`);
  turnTo(['']);
}

function turnTo(pageStarts) {
  starts = pageStarts;
  next = null;
  asked = true;
  refresh();
}

async function load(overtaken) {
  const wanted = filter();
  const tasks = new Map();
  for (let after = starts.at(-1), steps = 1; ; steps++) {
    const page = await get('tasks', {...wanted, after});
    if (overtaken()) return;
    page.tasks.forEach(task => tasks.set(task.id, task));
    const searching = page.searched_until !== null && tasks.size < PAGE_ROWS;
    next = searching ? null : page.next;
    searchedLong = steps > 1;
    if (asked || !searching) show([...tasks.values()], page, searching);
    if (!searching) break;
    after = page.next;
  }
  asked = false;
}

function show(tasks, page, searching) {
  const found = tasks.length ? `Page ${starts.length}, ${counted(tasks.length, 'task')}` : 'No tasks found';
  fill(byId('tasks'), tasks.map(row));
  fill(byId('tasks-summary'),
    searching ? `Searching… now at the tasks due ${relative(page.searched_until)}` : found,
    page.down.length > 0 && '. The list is partial: a database is down.');
  byId('previous').setAttribute('aria-disabled', starts.length === 1);
  byId('next').setAttribute('aria-disabled', next === null);
}

function row(task) {
  const late = task.at && secondsUntil(task.at) < -1;
  const again = task.state === 'running' ? 'Sent again, unless it finishes, on ' : '';
  return html('tr', {'data-key': task.id, onclick: () => openTask(task.id)},
    html('td', {class: 'id'}, html('button', {class: 'link mono'}, task.id)),
    html('td', {class: 'function clip', title: task.func_name}, task.func_name || '–'),
    html('td', {class: 'state'}, html('span', {class: `tag ${task.state}`}, task.state)),
    html('td', {class: late ? 'due late' : 'due muted', title: task.at && again + absolute(task.at)},
      task.at ? relative(task.at) : '–'),
    html('td', {class: 'sent number muted'}, task.deliveries ? number(task.deliveries) : '–'),
    html('td', {class: task.last_error ? 'clip failed' : 'clip muted'}, task.last_error ?? task.key));
}
