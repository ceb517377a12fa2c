// The totals by phase. Each opens its tasks.

import {byId, fill, html} from './dom.js';
import {counted, duration, number, relative} from './format.js';
import {link} from './place.js';
import {capital} from './words.js';

export function showTotals(condition) {
  const {phases, functions = [], oldest_seconds: oldest, late_seconds: late, next_due: next, next_paused: paused} = condition ?? {};
  const spread = (phase, otherwise) =>
    phases?.[phase] ? `in ${counted(functions.filter(line => line.phases[phase] > 0).length, 'function')}` : otherwise;
  const waiting = oldest > 0 ? `oldest for ${duration(oldest)}` : phases?.waiting ? 'held by a pause' : 'no backlog';

  const total = (phase, note, alarming) => link({view: 'tasks', phase}, {class: 'card', id: `total-${phase}`},
    html('span', {}, html('span', {class: `dot ${phase}`}), capital(phase)),
    html('strong', {class: alarming ? phase : null}, phases ? number(phases[phase]) : '–'),
    html('span', {class: 'muted clip'}, phases ? note : 'counting…'));

  fill(byId('totals'),
    total('scheduled', next && phases.scheduled ? `next ${relative(next)}${paused ? ', but paused' : ''}` : 'nothing ahead'),
    total('waiting', waiting, oldest >= late),
    total('running', spread('running', 'none under way')),
    total('retrying', spread('retrying', 'none to try again'), phases?.retrying),
    total('failed', spread('failed', 'none has given up'), phases?.failed));
}
