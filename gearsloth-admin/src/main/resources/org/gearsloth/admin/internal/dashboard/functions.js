// The table of functions: how each is doing, and its pause button.

import {byId, fill, html} from './dom.js';
import {duration, number} from './format.js';
import {pauseButton} from './pause.js';
import {link, ofFunction} from './place.js';
import {REASONS, capital, limit} from './words.js';

export function showFunctions({functions, function_count: all, findings, late_seconds: late}) {
  const faulty = new Set(findings.filter(finding => finding.status === 'fault').map(finding => finding.subject));
  const rank = line => faulty.has(`function ${line.func_name}`) ? 0 : 1;
  // Otherwise by name, so that a button does not move away under the pointer when the counts change.
  const lines = [...functions].sort((a, b) => rank(a) - rank(b) || a.func_name.localeCompare(b.func_name));
  fill(byId('functions'), lines.map(line => row(line, late, rank(line) === 0)));
  fill(byId('function-names'), lines.map(line => html('option', {value: line.func_name})));
  fill(byId('functions-summary'), summary(lines.length, all, lines.filter(line => line.paused).length));
}

function summary(shown, all, paused) {
  if (all === 0) return 'None has tasks';
  if (shown < all) return `${shown} of ${number(all)}; “gearsloth stats” lists all`;
  return paused ? `${paused} of ${all} paused` : '';
}

function row(line, lateSeconds, faulty) {
  const {func_name: name, phases, paused, workers} = line;
  // A workflow is counted under its name, which needs no worker and so has no fault for the lack of one.
  const stranded = faulty && workers === 0 && phases.waiting + phases.running > 0;
  const late = !paused && line.oldest_seconds >= lateSeconds;
  const reason = paused ? 'paused' : stranded ? 'no_worker' : line.oldest_seconds >= 1 && line.reason;
  const tasks = (phase, tone) => figure(capital(phase), tone,
    phases[phase] && link({view: 'tasks', ...ofFunction(name), phase}, {}, number(phases[phase])));
  const done = line.last_hour.succeeded;
  return html('tr', {'data-key': `function ${name}`},
    html('td', {}, html('div', {class: 'name'},
      name ? link({view: 'tasks', function: name}, {class: 'clip', title: name}, name)
        : html('span', {class: 'muted'}, 'Unreadable tasks'),
      reason && html('span', {class: `tag ${stranded ? 'failed' : paused || late ? 'waiting' : 'muted'}`}, REASONS[reason]))),
    figure('Workers', stranded && 'failed', workers !== null && number(workers)),
    tasks('scheduled'),
    tasks('waiting', late && 'waiting'),
    figure('Oldest', late && 'waiting', phases.waiting && duration(line.oldest_seconds)),
    tasks('running'),
    tasks('retrying', 'retrying'),
    tasks('failed', 'failed'),
    figure('Done, 1 h', '', done && link({view: 'history', ...ofFunction(name), phase: 'succeeded'}, {}, number(done))),
    figure('Failing', line.failure_rate >= 0.1 && 'failed', line.failure_rate !== null && percent(line.failure_rate)),
    html('td', {class: 'limits'}, name && limits(line)),
    html('td', {class: 'number'}, name && pauseButton({function: name}, paused)));
}

function limits({func_name: name, limits: counted, policy}) {
  const words = [
    ...counted.map(limit),
    ...policy.group_rate ? [`${policy.group_rate} per group`] : [],
    ...['ordered', 'fair'].filter(flag => String(policy[flag]) === 'true'),
  ];
  return link(
    {view: 'policies', edit: name},
    {class: words.length ? null : 'muted', 'aria-label': words.length ? null : `Set limits for ${name}`},
    words.join(', ') || 'none');
}

const figure = (label, tone, value) =>
  html('td', {class: `number ${value ? tone || '' : 'muted'}`, 'data-label': label}, value || '–');

const percent = share => share > 0 && share < 0.01 ? '<1%' : `${Math.round(share * 100)}%`;
