// The tasks that are retrying or have failed, grouped by cause.

import {get} from './api.js';
import {byId, cell, clipped, fill, html} from './dom.js';
import {counted, number, relative, secondsUntil} from './format.js';
import {link, ofFunction, taskLink, view} from './place.js';
import {poll} from './poll.js';
import {gist, time} from './words.js';

poll(async overtaken => {
  if (view() !== 'failures') return;
  try {
    const {failures, counting, problem} = await get('failures');
    if (overtaken()) return;
    fill(byId('failures'), failures?.causes.map(row));
    fill(byId('failures-summary'), problem ?? (failures ? summary(failures) : 'Counting…'));
    return counting;
  } catch (error) {
    fill(byId('failures-summary'), error.message);
  }
});

function summary({causes, others, down, at}) {
  return [
    causes.length ? `${counted(causes.length, 'cause')} among the tasks that are retrying or have failed` : 'No task is retrying or has failed',
    others > 0 && `, and ${counted(others, 'task')} with rarer causes`,
    secondsUntil(at) < -10 && `, as counted ${relative(at)}`,
    down.length > 0 && '. The list is partial: a database is down.',
  ];
}

const row = ({func_name: name, cause, count, id, at}) =>
  html('tr', {'data-key': JSON.stringify([name, cause])},
    cell('count number', link({view: 'tasks', ...ofFunction(name), phase: 'retrying,failed', cause}, {}, number(count))),
    clipped('function', name || '–'),
    clipped('failed wide', gist(cause)),
    cell('when muted', taskLink(id, {}, time(at))));
