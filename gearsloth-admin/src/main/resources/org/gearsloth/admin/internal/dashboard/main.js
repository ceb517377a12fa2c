// Fetches the overview, and hands its parts to those that draw them.

import {get} from './api.js';
import {showChart} from './chart.js';
import {byId, fill, html} from './dom.js';
import {relative, secondsUntil, setClock} from './format.js';
import {showFunctions} from './functions.js';
import {poll} from './poll.js';
import {showServers} from './servers.js';
import {showTotals} from './totals.js';

showTotals(null, new Set());

poll(async overtaken => {
  try {
    const overview = await get('overview');
    if (!overtaken()) show(overview);
    return overview.counting;
  } catch (error) {
    showProblems([`${error.message} What you see may be out of date.`]);
    fill(byId('freshness'), html('span', {class: 'dot failed'}, 'Offline'));
  }
});

function show({now, counts, outlook, paused, servers, controller, problem}) {
  setClock(now);
  showProblems([
    problem && `What you see may be out of date. ${problem}`,
    ...(counts?.down ?? []).map(cause => `These figures are partial. ${cause}`),
  ]);
  showTotals(counts, new Set(paused));
  if (counts) showFunctions(counts, new Set(paused), servers ?? []);
  if (outlook) showChart(outlook);
  if (servers) showServers(servers, controller);
  fill(byId('freshness'), html('span', {class: problem ? 'dot late' : 'dot good'}), freshness(counts));
}

function freshness(counts) {
  if (!counts) return 'Counting…';
  return secondsUntil(counts.at) > -5 ? 'Live' : `Counted ${relative(counts.at)}`;
}

function showProblems(problems) {
  fill(byId('alerts'), problems.filter(Boolean).map(text => html('p', {class: 'alert'}, text)));
}
