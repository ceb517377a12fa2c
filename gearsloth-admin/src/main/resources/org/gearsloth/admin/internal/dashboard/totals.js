// The four totals. Each opens its tasks.

import {byId, fill, html} from './dom.js';
import {counted, number, relative, sum} from './format.js';
import {showOnly} from './tasks.js';

export function showTotals(counts, paused) {
  const functions = counts?.functions ?? [];
  const having = state => functions.filter(line => line[state] > 0);
  const spread = (state, otherwise) => counts?.[state] ? `in ${counted(having(state).length, 'function')}` : otherwise;
  const late = having('late');
  const oldest = late.map(line => line.at).filter(Boolean).sort()[0];
  const held = sum(late.filter(line => paused.has(line.func_name)), 'late');
  const lateness = oldest ? `oldest due ${relative(oldest)}` : 'all on time';

  const total = (state, label, note, alarming) => html(
    'button', {class: 'card', id: `total-${state}`, onclick: () => showOnly({state})},
    html('span', {}, html('span', {class: `dot ${state}`}), label),
    html('strong', {class: alarming ? state : null}, counts ? number(counts[state]) : '–'),
    html('span', {class: 'muted clip'}, counts ? note : 'counting…'));

  fill(byId('totals'),
    total('scheduled', 'Scheduled', spread('scheduled', 'nothing is waiting')),
    total('running', 'Running', 'sent, not yet finished'),
    total('late', 'Late', held && held === counts.late ? 'all held by a pause' : lateness, counts?.late > held),
    total('disabled', 'Disabled', spread('disabled', 'none has given up'), counts?.disabled));
}
