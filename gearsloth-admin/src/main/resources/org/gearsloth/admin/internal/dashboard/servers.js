// The job servers, with the roles, functions and workers on each.

import {byId, fill, html} from './dom.js';
import {counted, number, sum} from './format.js';

const ROLES = [['injector', 'submitJobDelayed'], ['controller', null], ['ejector', 'delayedJobDone']];
const OWN_FUNCTION = /^(submitJobs?Delayed|delayedJob(Status|Cancel|Reschedule|Done|Update)|gearsloth\d:.*)$/;

const isOwn = (name, controller) => OWN_FUNCTION.test(name) || name === controller;

export function showServers(servers, controller) {
  fill(byId('servers-summary'), `${servers.filter(server => !server.problem).length} of ${servers.length} up`);
  fill(byId('servers'), servers.map(server => html('div', {class: 'server', 'data-key': server.address},
    html('h3', {}, server.address,
      server.problem ? html('span', {class: 'dot failed'}, 'down') : html('span', {class: 'dot good'}, 'up')),
    server.problem
      ? html('p', {class: 'muted'}, server.problem)
      : [roles(server, controller), functions(server, controller), workers(server, controller)])));
}

function roles(server, controller) {
  return html('p', {class: 'roles'}, ROLES.map(([role, name]) => {
    const count = sum(server.functions.filter(status => status.name === (name ?? controller)), 'workers');
    return html('span', {class: count ? 'tag good' : 'tag failed'}, count ? counted(count, role) : `no ${role}`);
  }));
}

// Gearsloth's own functions are of interest only while jobs wait for them.
function functions(server, controller) {
  const shown = server.functions
    .filter(status => status.queued > 0 || (status.workers > 0 && !isOwn(status.name, controller)))
    .sort((a, b) => a.name.localeCompare(b.name));
  const cell = (count, tone = '') => html('td', {class: `number ${count ? tone : 'muted'}`}, count ? number(count) : '–');
  return shown.length > 0 && html('table', {},
    html('thead', {}, html('tr', {},
      html('th', {}, 'Function'),
      ['Queued', 'Busy', 'Workers'].map(label => html('th', {class: 'number'}, label)))),
    html('tbody', {}, shown.map(status => html('tr', {},
      html('td', {class: 'clip', title: status.name}, status.name),
      cell(status.queued, status.workers ? '' : 'failed'),
      cell(status.running),
      cell(status.workers)))));
}

function workers(server, controller) {
  const theirs = server.workers.filter(worker => !worker.functions.every(name => isOwn(name, controller)));
  const alike = new Map();
  for (const worker of theirs) {
    const who = worker.id === '-' ? worker.address : `${worker.id} at ${worker.address}`;
    const what = [...worker.functions].sort().join(', ');
    const key = JSON.stringify([who, what]);
    alike.set(key, {who, what, count: (alike.get(key)?.count ?? 0) + 1});
  }
  return html('details', {},
    html('summary', {}, counted(theirs.length, 'worker')),
    html('ul', {}, [...alike.values()].map(({who, what, count}) =>
      html('li', {}, who, count > 1 && ` × ${count}`, html('p', {class: 'muted'}, what)))));
}
