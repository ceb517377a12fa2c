// One task in full, with what can be done to it.

import {actionsFor} from './actions.js';
import {get} from './api.js';
import {byId, fill, html} from './dom.js';
import {absolute, counted, indented, millis, number, relative, secondsUntil} from './format.js';
import {go, here, link, taskLink} from './place.js';
import {poll} from './poll.js';
import {progressBar, stepsSection} from './steps.js';
import {toast} from './toast.js';
import {continuation, holdup, phaseTag} from './words.js';

const dialog = byId('detail');

let id = null;
let acting = false;
let refusal = '';

document.addEventListener('moved', () => {
  if (id === here().task) return;
  id = here().task;
  refusal = '';
  fill(byId('detail-title'), 'Task');
  ['detail-problem', 'detail-body', 'detail-actions'].forEach(part => fill(byId(part)));
  if (!id) dialog.close();
});

poll(async overtaken => {
  if (!id || acting) return;
  try {
    const task = await get('task', {id, steps: here().steps ?? ''});
    if (overtaken()) return;
    show(task);
  } catch (error) {
    if (overtaken()) return;
    fill(byId('detail-problem'), error.message);
    if (error.status === 404) fill(byId('detail-actions'));
  }
  if (!dialog.open) dialog.showModal();
});

const leave = () => go({...here(), task: '', steps: ''});

byId('close').onclick = leave;
dialog.oncancel = leave;
dialog.onclick = event => void (event.target === dialog && leave());

function show(task) {
  const text = (name, title, remark, content) => html('section', {'data-key': name},
    html('h3', {}, title, html('span', {class: 'muted'}, remark)), html('pre', {id: name, tabindex: 0}, indented(content)));
  const result = task.result ?? task.result_base64;
  fill(byId('detail-title'), task.func_name || 'Unreadable task');
  fill(byId('detail-problem'), refusal);
  fill(byId('detail-body'),
    html('dl', {}, facts(task).filter(Boolean).map(([label, ...value]) => [html('dt', {}, label), html('dd', {}, value)])),
    task.tree && stepsSection(task.tree),
    errors(task),
    text('payload', task.task_cut ? 'Task' : 'Payload',
      ` · ${counted(task.payload_bytes, 'byte')}${note(task.payload_binary, task.payload_cut || task.task_cut)}`, task.payload),
    result && text('result', 'Result', note(task.result_base64, task.result_cut), result),
    text('fields', 'Other fields', '', task.fields));
  fill(byId('detail-actions'),
    actionsFor(task).map(({name, tone, label, run}) =>
      html('button', {id: name, 'data-key': name, class: tone, onclick: () => act(run)}, label)),
    task.obstacle && html('p', {class: 'muted'}, task.obstacle.replace(`Task ${task.id}`, 'It')));
}

const note = (binary, cut) => (binary ? ' · in Base64' : '') + (cut ? ' · only the start' : '');

function facts(task) {
  return [
    ['Id', html('span', {class: 'mono'}, task.id)],
    task.key && ['Key', link({view: 'history', key: task.key}, {class: 'mono', title: 'Its history'}, task.key)],
    task.series && ['Series', taskLink(task.series, {class: 'mono'}, task.series)],
    task.workflow && ['Step of', taskLink(task.workflow, {class: 'mono', id: 'workflow'}, task.workflow)],
    ['Phase', phaseTag(task), task.continued_as && [' ', continuation(task)]],
    (task.held_by || task.behind) && ['Held by', holdup(task)],
    task.progress && ['Progress', progress(task.progress)],
    ...times(task),
    task.run_millis >= 0 && ['Took', millis(task.run_millis)],
    deliveries(task),
    task.last && ['Last run', taskLink(task.last.id, {}, phaseTag({...task.last, ending: task.last_ending})), ' ', time(task.last.finished_at, task.last_local)],
  ];
}

// `local` is the time in the zone of a series' schedule, which is the one that its reader thinks in.
const time = (at, local) => [`${local ?? absolute(at)} `, html('span', {class: 'muted clip'}, `(${relative(at)})`)];

function times(task) {
  const ahead = task.phase === 'scheduled' || task.phase === 'retrying';
  const due = task.first_due ?? (!ahead && !task.finished_at && task.since);
  return [
    ahead && [task.recurring ? 'Next run' : task.phase === 'retrying' ? 'Next try' : 'Due', time(task.at, task.at_local)],
    due && [secondsUntil(due) < 1 ? 'Fell due' : task.first_due ? 'Was due' : 'Times out', time(due)],
    task.first_run && [task.steps ? 'Started' : 'First sent', time(task.first_run)],
    task.finished_at && [task.phase === 'failed' ? 'Failed' : 'Ended', time(task.finished_at)],
  ];
}

function deliveries(task) {
  if (task.recurring) return task.state !== 'unknown' && ['Runs', number(task.deliveries)];
  const left = typeof task.remaining === 'number' && `, ${number(task.remaining)} left`;
  return !task.steps && ['Deliveries', `${number(task.deliveries)} made`, left];
}

function progress({done, total}) {
  const label = total > 0 ? `${number(done)} of ${number(total)}` : number(done);
  return html('div', {id: 'progress'}, label, total > 0 && progressBar(label, total, [['running', done]]));
}

function errors(task) {
  const all = task.errors.length > 0 ? task.errors : task.last_error ? [{error: task.last_error}] : [];
  return all.length > 0 && html('section', {'data-key': 'errors'},
    html('h3', {}, all.length > 1 ? ['Errors', html('span', {class: 'muted'}, ' · oldest first')] : 'Error'),
    html('ol', {id: 'errors'}, all.map(({at, error}) => html('li', {},
      at && html('p', {class: 'muted'}, `${absolute(at)} (${relative(at)})`),
      html('pre', {class: 'failed'}, error)))));
}

async function act(run) {
  if (acting) return;
  const actedOn = id;
  acting = true;
  try {
    const outcome = await run();
    if (outcome) toast(outcome);
    if (outcome && id === actedOn) {
      leave();
      // The row that had the focus is about to go.
      document.querySelector('.view:not([hidden])').focus({preventScroll: true});
    }
  } catch (error) {
    if (id === actedOn) refuse(error.message);
    else toast(error.message);
  } finally {
    acting = false;
  }
}

function refuse(reason) {
  refusal = reason;
  fill(byId('detail-problem'), reason);
}
