// Retries or cancels the tasks that a filter picks, after saying how many they are. The server remembers which it has
// counted, so a task that comes while the question is open is left alone.

import {get, post} from './api.js';
import {confirm} from './confirm.js';
import {counted, number} from './format.js';
import {view} from './place.js';
import {toast} from './toast.js';

const ACTIONS = {
  retry: {
    verb: 'Retry',
    done: 'Retried',
    none: 'No task that matches is retrying or has failed',
    consequence: 'Those that are retrying or have failed fall due now, with all their deliveries back.',
  },
  cancel: {
    verb: 'Cancel',
    done: 'Cancelled',
    none: 'No task that matches can be cancelled',
    consequence: 'They will not run, and failed tasks are removed. A series or a workflow ends with its runs or steps. '
      + 'A job that a worker has started goes on.',
  },
};

let busy = false;

// `shown` gives the filter that is on the screen. If it changes during the count, the question is never asked.
export async function changeAll(action, shown) {
  if (busy) return;
  busy = true;
  try {
    const selection = await select(action, shown);
    if (selection) await change(action, selection);
  } catch (error) {
    toast(error.message);
  } finally {
    busy = false;
  }
}

async function select(action, shown) {
  const {verb, none, consequence} = ACTIONS[action];
  const filter = shown();
  const isShown = () => view() === 'tasks' && JSON.stringify(shown()) === JSON.stringify(filter);
  toast('Counting…');
  let answer = await get('count', {...filter, action});
  while (!answer.done && isShown()) {
    toast(`Counting… ${number(answer.count)} so far`);
    answer = await get('count', {selection: answer.selection});
  }
  toast(isShown() && !answer.count ? none : '');
  if (!isShown() || !answer.count) return null;
  const scope = Object.entries(filter).map(([name, value]) => `${name} “${value}”`).join(', ') || 'every task';
  const label = `${verb} ${counted(answer.count, 'task')}`;
  return await confirm(`${label}?`, [`The filter: ${scope}.`, consequence, ...answer.down].join('\n'), label) ? answer : null;
}

async function change(action, {selection, count}) {
  const {done} = ACTIONS[action];
  let progress = await post('bulk', {selection});
  while (!progress.done) {
    toast(`${done} ${number(progress.changed)} of ${counted(count, 'task')} so far…`);
    progress = await get('progress', {selection});
  }
  const left = progress.problem ? 0 : count - progress.changed;
  toast(`${done} ${counted(progress.changed, 'task')}`
    + (progress.refused ? `; ${number(progress.refused)} could not be` : '')
    + (left > 0 ? `; ${number(left)} no longer matched` : '')
    + (progress.problem ? `. ${progress.problem}` : ''));
  document.dispatchEvent(new Event('changed'));
}
