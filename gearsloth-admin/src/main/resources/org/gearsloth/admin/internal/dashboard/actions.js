// What can be done to one task or series. Each action holds the id of the task that its button was drawn for.

import {post} from './api.js';
import {confirm} from './confirm.js';

const started = task => `Due now, as task ${task.id}${task.parked ? ', but its function is paused' : ''}`;

const cancelled = task => task.phase === 'failed' ? 'Removed'
  : `Cancelled${task.state === 'running' ? '. It has been sent, so it may still run' : ''}`;

// An action's `run` gives a sentence on what it did, or nothing if the reader went back.
function action(name, tone, label, id, outcome, question) {
  const run = async () => (!question || await confirm(...question)) && outcome(await post(name, {id}));
  return {name, tone, label, run};
}

export const runSeriesNow = (id, name) => action('run', 'primary', 'Run now', id, started,
  [`Run ${name} now?`, 'It gets one more run. Its schedule stays as it is.', 'Run now']);

export function actionsFor(task) {
  if (task.state === 'unknown') return task.obstacle ? [] : [runAgain(task)];
  const failed = task.phase === 'failed' || task.phase === 'retrying';
  if (failed) return [action('run', 'primary', 'Retry', task.id, started), cancel(task)];
  if (task.phase !== 'scheduled') return [cancel(task)];
  return [
    task.recurring ? runSeriesNow(task.id, task.key ?? 'this series') : action('run', 'primary', 'Run now', task.id, started),
    cancel(task),
  ];
}

function runAgain(task) {
  const consequence = task.recurring ? 'One run falls due now. The series stays ended.' : 'A copy with a new id falls due now.';
  return action('repeat', null, 'Run again', task.id, started, ['Run this task again?', consequence, 'Run it again']);
}

function cancel(task) {
  const verb = task.phase === 'failed' ? 'Remove' : 'Cancel';
  const noun = task.recurring ? 'series' : task.steps ? 'workflow' : 'task';
  const consequence = task.steps ? 'Its steps that have not ended go with it.'
    : task.workflow && task.phase !== 'failed' ? 'It will not run again, so its workflow will fail.' : 'It will not run again.';
  return action('cancel', 'danger', `${verb} ${noun}`, task.id, cancelled, [`${verb} this ${noun}?`, consequence, `${verb} the ${noun}`]);
}
