// Fetches the overview, and hands its parts to those that draw them. The other views look after themselves.

import {get} from './api.js';
import './detail.js';
import {byId, fill, html} from './dom.js';
import './failures.js';
import {showFindings} from './findings.js';
import {showForecast} from './forecast.js';
import {relative, secondsUntil, setClock} from './format.js';
import {showFunctions} from './functions.js';
import './groups.js';
import {showOutcomes} from './outcomes.js';
import './policies.js';
import {poll} from './poll.js';
import './series.js';
import {showServers} from './servers.js';
import './tasks.js';
import {showTotals} from './totals.js';

showTotals(null);

poll(async overtaken => {
  try {
    const overview = await get('overview', {without: 'counts'});
    if (!overtaken()) show(overview);
    return overview.counting;
  } catch (error) {
    showProblems([`${error.message} What you see may be out of date.`]);
    showUnknown();
    fill(byId('freshness'), html('span', {class: 'dot failed'}, 'Offline'));
  }
});

function show({now, condition, outcomes, outlook, servers, controller, problem, outage}) {
  setClock(now);
  showProblems([
    problem && `What you see may be out of date. ${problem}`,
    ...(condition?.down ?? []).map(cause => `These figures are partial. ${cause}`),
  ]);
  showTotals(condition);
  if (outage) showFindings(outage);
  else if (problem) showUnknown();
  else if (condition) showFindings(condition);
  if (condition) showFunctions(condition);
  if (outcomes) showOutcomes(outcomes);
  if (outlook) showForecast(outlook);
  if (servers) showServers(servers, controller);
  fill(byId('freshness'), html('span', {class: problem || outage ? 'dot waiting' : 'dot good'}),
    outage && !condition ? 'Not counted' : freshness(condition));
}

// An old "nothing is wrong" must not outlast the means to tell.
function showUnknown() {
  fill(byId('verdict'), html('span', {class: 'dot waiting'}, 'Cannot tell what is wrong'));
  fill(byId('findings'));
}

function freshness(condition) {
  if (!condition) return 'Counting…';
  return secondsUntil(condition.at) > -5 ? 'Live' : `Counted ${relative(condition.at)}`;
}

function showProblems(problems) {
  fill(byId('alerts'), problems.filter(Boolean).map(text => html('p', {class: 'alert'}, text)));
}
