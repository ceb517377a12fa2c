// The lists of stored tasks and of the history: their filter, their pages, and a search that goes on in bounded steps.

import {get} from './api.js';
import {changeAll} from './bulk.js';
import {byId, cell, clipped, fill, html} from './dom.js';
import {counted, millis, number, relative} from './format.js';
import {pager} from './pager.js';
import {FILTERS, go, here, link, taskLink, view} from './place.js';
import {poll} from './poll.js';
import {capital, gist, moment, phaseTag} from './words.js';

const TYPED = ['search', 'function', 'group'];
const PAGE_ROWS = 25;
const TYPING_MILLIS = 250;
const SLOW_MILLIS = 300;
const PHASES = {
  tasks: ['scheduled', 'waiting', 'running', 'retrying', 'failed'],
  history: ['succeeded', 'failed', 'cancelled', 'expired', 'skipped'],
};

let listed = null;
let asked = true;
let costly = false;
let typing;

const filter = () => Object.fromEntries(Object.entries(here()).filter(([name, value]) => FILTERS.includes(name) && value));

const pages = pager('', () => {
  asked = true;
  refresh();
});

// Before the poll's own listeners, which must see what these note.
document.addEventListener('changed', () => asked = true);
document.addEventListener('moved', () => {
  const wanted = JSON.stringify([view(), filter()]);
  if (wanted === listed) return;
  listed = wanted;
  asked = true;
  clearTimeout(typing);
  pages.rewind();
  fill(byId('tasks'));
  fill(byId('tasks-summary'), 'Loading…');
  if (PHASES[view()]) showFilter();
});

const refresh = poll(async overtaken => {
  // A search through many tasks is too costly to repeat unasked.
  if (!PHASES[view()] || (costly && !asked)) return;
  try {
    await load(overtaken);
  } catch (error) {
    if (!overtaken()) fill(byId('tasks-summary'), error.message);
  }
});

byId('filter').onsubmit = event => event.preventDefault();
byId('filter').oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(() => {
    const typed = Object.fromEntries(TYPED.map(name => [name, byId(name).value]));
    go({...here(), view: view(), ...typed}, {replace: true});
  }, TYPING_MILLIS);
};
byId('retry-all').onclick = () => changeAll('retry', filter);
byId('cancel-all').onclick = () => changeAll('cancel', filter);
document.addEventListener('keydown', event => {
  if (event.key === '/' && !event.target.matches('input') && !document.querySelector('dialog[open]')) {
    event.preventDefault();
    if (!PHASES[view()]) go({view: 'tasks'});
    byId('search').focus();
  }
});

function showFilter() {
  const wanted = filter();
  const place = {view: view(), ...wanted};
  const phases = wanted.phase?.split(',') ?? [''];
  const stored = view() === 'tasks';
  TYPED.forEach(name => byId(name).value = wanted[name] ?? '');
  fill(byId('phases'), ['', ...PHASES[view()]].map(phase =>
    link({...place, phase}, {'data-key': `phase ${phase}`, 'aria-current': phases.includes(phase) ? 'true' : null}, capital(phase || 'all'))));
  fill(byId('chips'), ['key', 'state'].filter(name => wanted[name]).map(name =>
    link({...place, [name]: ''}, {class: 'tag clip', title: 'Remove this filter'}, `${name}: ${wanted[name]} ×`)));
  byId('bulk').hidden = !stored;
  byId('retry-all').hidden = !phases.some(phase => ['', 'retrying', 'failed'].includes(phase));
  fill(byId('task-columns'), [
    ['id', 'Id'], ['function', 'Function'], ['phase', 'Phase'], ['when', stored ? 'When' : 'Ended'],
    ['sent number', stored ? 'Sent' : 'Took'], ['', 'Payload'], ['', stored ? 'Last error or key' : 'Result or error'],
  ].map(([style, label]) => html('th', {class: style}, label)));
}

async function load(overtaken) {
  const [route, wanted, start] = [view(), filter(), performance.now()];
  const tasks = new Map();
  for (let after = pages.start(), steps = 1; ; steps++) {
    const page = await get(route, {...wanted, after});
    if (overtaken()) return;
    page.tasks.forEach(task => tasks.set(task.id, task));
    const searching = Boolean(page.searched_until) && tasks.size < PAGE_ROWS;
    pages.offer(searching ? null : page.next);
    costly = steps > 1 || (Boolean(wanted.search) && performance.now() - start > SLOW_MILLIS);
    if (asked || !searching) show([...tasks.values()], page, searching);
    if (!searching) break;
    after = page.next;
  }
  asked = false;
}

function show(tasks, page, searching) {
  const found = tasks.length ? `Page ${pages.number()}, ${counted(tasks.length, 'task')}` : 'No tasks found';
  fill(byId('tasks'), tasks.map(row));
  fill(byId('tasks-summary'),
    searching ? `Searching… now at the tasks due ${relative(page.searched_until)}` : found,
    page.down.length > 0 && '. The list is partial: a database is down.');
}

function row(task) {
  const error = task.phase === 'succeeded' ? null : task.last_error;
  const effort = view() === 'tasks' ? task.deliveries && number(task.deliveries) : task.run_millis >= 0 && millis(task.run_millis);
  return html('tr', {'data-key': task.id},
    cell('id clip', taskLink(task.id, {class: 'mono'}, task.id)),
    clipped('function', task.func_name || '–'),
    cell('phase', phaseTag(task)),
    cell('when muted', moment(task)),
    cell('sent number muted', effort || '–'),
    task.payload === null ? cell('payload muted', counted(task.bytes, 'byte')) : clipped('payload mono', task.payload),
    error ? clipped('failed', gist(error)) : task.result ? clipped('mono', task.result) : clipped('muted', task.key));
}
