// The controls above a list of tasks: its filter, and the buttons that change all that the filter picks.

import {changeAll} from './bulk.js';
import {byId, fill, html} from './dom.js';
import {FILTERS, go, here, link, view} from './place.js';
import {capital} from './words.js';

const TYPED = ['search', 'function', 'group'];
const TYPING_MILLIS = 250;

export const PHASES = {
  tasks: ['scheduled', 'waiting', 'running', 'retrying', 'failed'],
  history: ['succeeded', 'failed', 'cancelled', 'expired', 'skipped'],
};

// The fields that have been typed in, and are not in the address yet.
const pending = new Set();
let typing;

export const filter = () => Object.fromEntries(FILTERS.filter(name => here()[name]).map(name => [name, here()[name]]));

// The filter as the reader sees it, with whatever was typed a moment ago.
function filterOnScreen() {
  applyTyping();
  return filter();
}

function applyTyping() {
  clearTimeout(typing);
  if (pending.size === 0) return;
  const typed = Object.fromEntries([...pending].map(name => [name, byId(name).value.trim()]));
  if (pending.has('function')) typed.unreadable = '';
  pending.clear();
  go({view: view(), ...filter(), ...typed}, {replace: true});
}

byId('filter').onsubmit = event => event.preventDefault();
byId('filter').onchange = applyTyping;
byId('filter').oninput = event => {
  pending.add(event.target.id);
  clearTimeout(typing);
  typing = setTimeout(applyTyping, TYPING_MILLIS);
};
byId('retry-all').onclick = () => changeAll('retry', filterOnScreen);
byId('cancel-all').onclick = () => changeAll('cancel', filterOnScreen);

document.addEventListener('keydown', event => {
  if (event.key === '/' && !event.target.matches('input') && !document.querySelector('dialog[open]')) {
    event.preventDefault();
    if (!PHASES[view()]) go({view: 'tasks'});
    byId('search').focus();
  }
});

document.addEventListener('moved', () => {
  pending.clear();
  if (PHASES[view()]) show(filter());
});

function show(wanted) {
  const place = {view: view(), ...wanted};
  const chosen = wanted.phase?.split(',') ?? [''];
  // A space at the end is left in the field, since the reader may be about to type the next word.
  for (const name of TYPED.filter(each => byId(each).value.trim() !== (wanted[each] ?? ''))) byId(name).value = wanted[name] ?? '';
  const phases = wanted.search ? new Set([...PHASES.tasks, ...PHASES.history]) : PHASES[view()];
  fill(byId('phases'), ['', ...phases].map(phase => link(
    {...place, view: viewOf(phase), phase},
    {'data-key': `phase ${phase}`, 'aria-current': chosen.includes(phase) ? 'true' : null},
    capital(phase || 'all'))));
  fill(byId('chips'), ['cause', 'key', 'state', 'unreadable'].filter(name => wanted[name]).map(name =>
    link({...place, [name]: ''}, {class: 'tag', title: 'Remove this filter'},
      html('span', {class: 'clip'}, name === 'unreadable' ? 'unreadable tasks' : `${name}: ${wanted[name]}`), ' ×')));
  byId('bulk').hidden = view() !== 'tasks';
  byId('retry-all').hidden = !chosen.some(phase => ['', 'retrying', 'failed'].includes(phase));
}

function viewOf(phase) {
  if (!phase || PHASES[view()].includes(phase)) return view();
  return view() === 'tasks' ? 'history' : 'tasks';
}
