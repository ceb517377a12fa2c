// The recurring tasks, with their next and last runs.

import {runSeriesNow} from './actions.js';
import {get} from './api.js';
import {byId, cell, fill, html} from './dom.js';
import {absolute, duration} from './format.js';
import {pageNumber, pageStart, pager} from './pager.js';
import {taskLink, view} from './place.js';
import {poll} from './poll.js';
import {toast} from './toast.js';
import {phaseTag, time} from './words.js';

const offerNext = pager('series-');

poll(async overtaken => {
  if (view() !== 'series') return;
  try {
    const {series, next, down} = await get('series', {after: pageStart()});
    if (overtaken()) return;
    offerNext(next);
    fill(byId('series'), series.map(row));
    fill(byId('series-summary'),
      series.length ? `Page ${pageNumber()}, ${series.length} series` : 'No task has a “cron” or “every” option',
      down.length > 0 && '. The list is partial: a database is down.');
  } catch (error) {
    fill(byId('series-summary'), error.message);
  }
});

function row(series) {
  const {id, last, phase} = series;
  const name = series.key ?? id;
  const open = series.open.at(-1);
  const labelled = (label, style, ...children) => html('td', {class: `clip ${style}`, 'data-label': label}, children);
  const muted = text => html('span', {class: 'muted'}, text);
  // A schedule in five fields has a zone, in which the server has written its times.
  const clock = (at, local) => html('p', {class: 'muted clip'}, local ?? absolute(at));
  const run = (task, at, local) => [taskLink(task.id, {}, phaseTag(task), ' ', time(at)), clock(at, local)];
  const next = phase === 'failed' ? 'stopped' : [phase === 'waiting' && 'was due ', time(series.at), clock(series.at, series.at_local)];
  return html('tr', {'data-key': id},
    cell('function clip', taskLink(id, {title: name}, name)),
    labelled('Function', '', series.func_name),
    labelled('Schedule', '', html('span', {class: 'mono'}, schedule(series)), html('p', {class: 'muted clip'}, series.zone)),
    labelled('Next run', phase === 'scheduled' ? '' : phase, next),
    labelled('Current run', '', open ? run(open, open.since, open.since_local) : muted('–')),
    labelled('Last run', '', last ? run(last, last.finished_at, series.last_local) : muted('none on record')),
    cell('action number', phase !== 'failed'
      && html('button', {class: 'small', 'aria-label': `Run ${name} now`, onclick: () => runNow(id, name)}, 'Run now')));
}

// The zone has a line of its own.
function schedule({options: {cron, every}, zone}) {
  if (cron) return String(cron).replace(` ${zone}`, '');
  return every ? `every ${typeof every === 'number' ? duration(every) : every}` : '';
}

async function runNow(id, name) {
  try {
    toast(await runSeriesNow(id, name).run() || '');
  } catch (error) {
    toast(error.message);
  }
}
