// Where the reader is. All of it stands in the address, so that any list or task can be shared as a link.

import {byId, html} from './dom.js';

export const FILTERS = ['search', 'function', 'phase', 'group', 'key', 'state', 'cause', 'unreadable'];

const VIEWS = ['overview', 'tasks', 'history', 'failures', 'series', 'policies'];

export const here = () => Object.fromEntries(new URLSearchParams(location.search));

// A filter alone, as in the links of release 1.0, means the tasks.
export function view() {
  const place = here();
  if (VIEWS.includes(place.view)) return place.view;
  return FILTERS.some(name => place[name]) ? 'tasks' : 'overview';
}

export const address = place => `?${new URLSearchParams(Object.entries(place).filter(([, value]) => value))}`;

export const link = (place, attributes, ...children) => html('a', {...attributes, href: address(place)}, children);

export const taskLink = (id, attributes, ...children) => link({...here(), task: id, steps: ''}, attributes, children);

// The filter for a function's tasks. Those that cannot be read have no function, and an empty filter would pick all.
export const ofFunction = name => name ? {function: name} : {unreadable: 1};

// The state is the way to a list's page, which stays for as long as the page does.
export function go(place, {replace = false, state = place.after === here().after ? history.state : null} = {}) {
  history[replace ? 'replaceState' : 'pushState'](state, '', address(place));
  arrive();
}

let shown = null;

function arrive() {
  const name = view();
  const section = byId(name === 'history' ? 'tasks-view' : `${name}-view`);
  for (const each of document.querySelectorAll('.view')) each.hidden = each !== section;
  for (const tab of document.querySelectorAll('nav a')) tab.ariaCurrent = tab.id === `tab-${name}` ? 'page' : null;
  if (shown !== null && shown !== name) {
    scrollTo(0, 0);
    section.focus({preventScroll: true});
  }
  shown = name;
  document.dispatchEvent(new Event('moved'));
}

addEventListener('popstate', arrive);
addEventListener('DOMContentLoaded', arrive);

document.addEventListener('click', event => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  // A row of a list stands for its first link, unless the reader is selecting its text.
  const row = !event.target.closest('button') && getSelection().isCollapsed && event.target.closest('.rows tr');
  const anchor = event.target.closest('a[href^="?"]') ?? (row ? row.querySelector('a') : null);
  if (!anchor) return;
  event.preventDefault();
  go(Object.fromEntries(new URLSearchParams(anchor.search)));
});
