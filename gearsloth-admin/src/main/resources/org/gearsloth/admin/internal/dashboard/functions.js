// The table of functions, with their counts and their pause buttons.

import {post} from './api.js';
import {byId, fill, html} from './dom.js';
import {absolute, number, relative, sum} from './format.js';
import {showOnly} from './tasks.js';
import {toast} from './toast.js';

export function showFunctions(counts, paused, servers) {
  // By name, so that a button does not move away under the pointer when the counts change.
  const lines = [...counts.functions].sort((a, b) => a.func_name.localeCompare(b.func_name));
  const served = servers.flatMap(server => server.functions);
  const workers = name => servers.some(server => !server.problem)
    ? sum(served.filter(status => status.name === name), 'workers')
    : null;
  fill(byId('functions'), lines.map(line => row(line, paused.has(line.func_name), workers(line.func_name))));
  fill(byId('function-names'), lines.map(line => html('option', {value: line.func_name})));
  fill(byId('functions-summary'), summary(lines.length, counts.function_count, paused.size));
}

function summary(shown, all, paused) {
  if (all === 0) return 'None has tasks';
  if (shown < all) return `${shown} of ${number(all)}; “gearsloth stats” lists all`;
  return paused ? `${paused} of ${all} paused` : '';
}

function row(line, paused, workers) {
  const name = line.func_name;
  const stranded = !paused && workers === 0 && line.late + line.running > 0;
  const action = paused ? 'Resume' : 'Pause';
  return html('tr', {'data-key': `function ${name}`},
    html('td', {}, html('div', {class: 'name'},
      name ? html('button', {class: 'link', title: name, onclick: () => showOnly({function: name})}, name)
        : html('span', {class: 'muted'}, 'Unreadable tasks'),
      paused && html('span', {class: 'tag late'}, 'paused'),
      stranded && html('span', {class: 'tag failed'}, 'no worker'))),
    count('Scheduled', line.scheduled),
    count('Running', line.running),
    count('Late', line.late, 'late'),
    count('Disabled', line.disabled, 'disabled'),
    count('Workers', workers),
    html('td', {class: 'number muted due', title: line.at && absolute(line.at)}, line.at ? relative(line.at) : '–'),
    html('td', {class: 'number'}, name && html(
      'button', {class: 'small', 'aria-label': `${action} ${name}`, onclick: () => setPaused(name, !paused)}, action)));
}

const count = (label, value, tone = '') =>
  html('td', {class: `number ${value ? tone : 'muted'}`, 'data-label': label}, value ? number(value) : '–');

async function setPaused(name, paused) {
  try {
    await post(paused ? 'pause' : 'resume', {function: name});
    toast(`${paused ? 'Paused' : 'Resumed'} ${name}`);
  } catch (error) {
    toast(error.message);
  }
}
