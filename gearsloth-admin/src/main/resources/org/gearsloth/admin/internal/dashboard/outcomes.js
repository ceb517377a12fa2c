// A chart of how tasks have ended.

import {barChart, onRange} from './bars.js';
import {byId, fill, html} from './dom.js';
import {number, sum} from './format.js';
import {link} from './place.js';

const OUTCOMES = ['succeeded', 'failed', 'expired', 'skipped', 'cancelled'];
const LABELS = {hour: ['1 h ago', '30 min ago', 'now'], day: ['24 h ago', '12 h ago', 'now']};

// The history's counts cannot tell a task that was cancelled from one that went on under a new id.
const word = outcome => outcome === 'cancelled' ? 'cancelled or retried' : outcome;

let range = 'hour';
let shown = null;

onRange(byId('outcome-ranges'), name => {
  range = name;
  if (shown) showOutcomes(shown);
});

export function showOutcomes(outcomes) {
  shown = outcomes;
  const steps = outcomes[range];
  const seen = OUTCOMES.filter((outcome, index) => index < 2 || sum(steps, outcome) > 0);
  const tell = count => seen.map(outcome => `${number(count(outcome))} ${word(outcome)}`).join(', ');
  const clock = at => new Date(at).toLocaleTimeString(undefined, {timeStyle: 'short'});
  fill(byId('outcome-totals'), seen.map(phase => link({view: 'history', phase}, {},
    html('span', {class: `dot ${phase}`}), html('strong', {}, number(sum(steps, phase))), ` ${word(phase)}`)));
  fill(byId('outcomes'), barChart(
    `In the last ${range}: ${tell(outcome => sum(steps, outcome))}`,
    steps.map(step => ({
      title: `From ${clock(step.at)}: ${tell(outcome => step[outcome])}`,
      parts: seen.map(outcome => [outcome, step[outcome]]),
    })),
    LABELS[range].map((text, index) => [index / 2, text])));
}
