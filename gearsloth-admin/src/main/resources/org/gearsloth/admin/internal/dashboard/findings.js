// What is wrong, as "gearsloth check" finds it.

import {byId, fill, html} from './dom.js';
import {counted} from './format.js';
import {link} from './place.js';
import {gist} from './words.js';

export function showFindings({faults, findings}) {
  const verdict = faults ? counted(faults, 'problem') : 'Nothing is wrong';
  document.title = faults ? `(${faults}) Gearsloth` : 'Gearsloth';
  fill(byId('verdict'), html('span', {class: faults ? 'dot failed' : 'dot good'}, verdict));
  fill(byId('badge'), faults > 0 && html('span', {class: 'tag failed', title: verdict}, String(faults)));
  fill(byId('findings'), findings.length > 0
    ? findings.map(row)
    : html('li', {class: 'well muted'}, 'Every role is up, every task that is due has a worker, and no series has missed a run.'));
}

function row({status, subject, detail, advice}) {
  const [, kind, name] = /^(function|series|workflow|group) (.*)$/s.exec(subject) ?? [];
  return html('li', {class: status},
    html('span', {class: 'subject clip', title: subject},
      html('span', {class: status === 'fault' ? 'dot failed' : 'dot muted'}, html('span', {class: 'unseen'}, `${status}: `)),
      kind ? link(placeOf(kind, name), {}, name) : subject,
      kind && kind !== 'function' && html('span', {class: 'muted'}, ` ${kind}`)),
    html('div', {}, html('p', {}, gist(detail)), status === 'fault' && html('p', {class: 'muted advice'}, advice)));
}

function placeOf(kind, name) {
  if (kind === 'series') return {view: 'series'};
  if (kind === 'workflow') return {view: 'tasks', function: name, phase: 'failed'};
  const [, group, owner] = kind === 'group' ? /^(.*) of (.*)$/s.exec(name) ?? [] : [];
  return {view: 'tasks', function: owner ?? name, group: group === '(none)' ? '' : group};
}
