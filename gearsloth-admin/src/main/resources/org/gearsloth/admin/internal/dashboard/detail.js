// One task in full, with what can be done to it.

import {get, post} from './api.js';
import {byId, fill, html} from './dom.js';
import {absolute, counted, indented, number, relative} from './format.js';
import {poll} from './poll.js';
import {toast} from './toast.js';

const dialog = byId('detail');

let id = null;
let confirming = false;
let acting = false;
let refusal = '';

const refresh = poll(async overtaken => {
  if (!dialog.open || acting) return;
  try {
    const task = await get('task', {id});
    if (!overtaken()) show(task);
  } catch (error) {
    if (overtaken()) return;
    fill(byId('detail-problem'), error.message);
    if (error.status === 404) fill(byId('detail-actions'));
  }
});

byId('close').onclick = () => dialog.close();
dialog.onclick = event => event.target === dialog && dialog.close();

export function openTask(taskId) {
  id = taskId;
  confirming = false;
  refusal = '';
  fill(byId('detail-title'), 'Task');
  ['detail-problem', 'detail-body', 'detail-actions'].forEach(part => fill(byId(part)));
  dialog.showModal();
  refresh();
}

function show(task) {
  const fact = (label, ...value) => [html('dt', {}, label), html('dd', {}, value)];
  const time = at => [`${absolute(at)} `, html('span', {class: 'muted clip'}, `(${relative(at)})`)];
  const text = (name, title, content, tone = null) =>
    [html('h3', {}, title), html('pre', {id: name, class: tone}, content)];
  fill(byId('detail-title'), task.func_name || 'Unreadable task');
  fill(byId('detail-problem'), refusal);
  fill(byId('detail-body'),
    html('dl', {},
      fact('Id', html('span', {class: 'mono'}, task.id)),
      task.key && fact('Key', html('span', {class: 'mono'}, task.key)),
      fact('State', html('span', {class: `tag ${task.state}`}, task.state),
        task.parked && html('span', {class: 'muted'}, ' Its function is paused or has no idle worker.')),
      task.at && fact(task.state === 'running' ? 'Due again' : 'Due', time(task.at)),
      task.first_run && fact('First sent', time(task.first_run)),
      fact('Deliveries', `${number(task.deliveries)} made`, task.remaining !== null && `, ${number(task.remaining)} left`)),
    task.last_error && text('last-error', 'Last error', task.last_error, 'failed'),
    text('payload', ['Payload', html('span', {class: 'muted'}, payloadNote(task))], indented(task.payload)),
    text('fields', 'Other fields', indented(task.fields)));
  showActions(task);
}

function payloadNote(task) {
  return ` · ${counted(task.payload_bytes, 'byte')}`
    + (task.payload_binary ? ', in Base64' : '')
    + (task.payload_cut ? ', of which this is the start' : '');
}

function showActions(task) {
  const button = (name, tone, label, onclick) =>
    html('button', {id: name, 'data-key': name, class: tone, onclick}, label);
  const confirm = (value, focus) => () => {
    confirming = value;
    showActions(task);
    byId(focus).focus();
  };
  const failed = task.state === 'disabled' || (task.state === 'running' && task.last_error !== null);
  fill(byId('detail-actions'), confirming
    ? [
      html('span', {}, 'Remove this task for good?'),
      button('keep', null, 'Keep it', confirm(false, 'cancel')),
      button('remove', 'danger', 'Remove it', () => act('cancel', cancelled)),
    ]
    : [
      button('run', 'primary', failed ? 'Retry' : 'Run now', () => act('run', started)),
      button('cancel', 'danger', 'Cancel task', confirm(true, 'keep')),
    ]);
}

const started = task => `Due now, as task ${task.id}${task.parked ? ', but its function is paused' : ''}`;
const cancelled = task => `Cancelled${task.state === 'running' ? '. It has been sent, so it may still run' : ''}`;

async function act(route, outcome) {
  if (acting) return;
  acting = true;
  try {
    toast(outcome(await post(route, {id})));
    dialog.close();
    // The row that had the focus is about to go.
    byId('tasks-title').focus({preventScroll: true});
  } catch (error) {
    refusal = error.message;
    fill(byId('detail-problem'), refusal);
  } finally {
    acting = false;
  }
}
