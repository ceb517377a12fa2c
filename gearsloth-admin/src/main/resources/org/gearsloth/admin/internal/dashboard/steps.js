// A workflow's steps with their phases, and the bar that shows how far a workflow or a task has come.

import {html, svg} from './dom.js';
import {counted, number} from './format.js';
import {here, link, taskLink} from './place.js';
import {advance, gist, phaseTag} from './words.js';

const NESTED_STEPS = 5;
const BY_INTEREST = ['failed', 'retrying', 'running', 'waiting'];

// Each part is [style, count].
export function progressBar(label, total, parts) {
  let start = 0;
  return svg('svg', {class: 'progress', role: 'img', 'aria-label': label},
    parts.filter(([, count]) => count > 0).map(([style, count]) => {
      // One failed step among thousands must still show.
      const width = Math.min(Math.max(100 * count / total, 1), 100);
      const x = Math.min(start, 100 - width);
      start += width;
      return svg('rect', {class: style, x: `${x}%`, width: `${width}%`, height: '100%'});
    }));
}

// The server sends a few dozen steps at most, so this is as quick for a large workflow as for a small one.
export function stepsSection(tree) {
  const {total, succeeded, failed} = tree;
  const summary = `${number(succeeded)} of ${number(total)} succeeded${failed ? `, ${number(failed)} failed` : ''}`;
  return html('section', {id: 'steps'},
    html('h3', {}, 'Steps', html('span', {class: 'muted'}, ` · ${summary}`)),
    progressBar(summary, total, [['succeeded', succeeded], ['failed', failed]]),
    list(tree.steps),
    turning(tree));
}

const list = steps => html('ol', {class: 'steps'}, steps.map(item));

// A nested workflow shows only a few steps, and none once it has succeeded, so that the steps after it stay in sight.
function excerpt({phase, tree}) {
  if (!tree || phase === 'succeeded') return [];
  const rank = step => BY_INTEREST.includes(step.phase) ? BY_INTEREST.indexOf(step.phase) : BY_INTEREST.length;
  return [...tree.steps].sort((a, b) => rank(a) - rank(b)).slice(0, NESTED_STEPS).sort((a, b) => a.position - b.position);
}

function item(step) {
  const name = step.func_name ?? 'unnamed';
  const nested = excerpt(step);
  const left = nested.length > 0 ? step.tree.total - nested.length : 0;
  return html('li', {'data-key': `step ${step.position}`},
    html('p', {},
      html('span', {class: 'place mono muted'}, step.place?.replace('steps', '') ?? `#${step.position}`),
      step.id ? taskLink(step.id, {class: 'clip'}, name) : html('span', {class: 'clip muted'}, name),
      html('span', {class: 'advance muted'}, advance(step)),
      phaseTag(step)),
    step.last_error && step.phase !== 'succeeded' && html('p', {class: 'error failed clip', title: step.last_error}, gist(step.last_error)),
    nested.length > 0 && list(nested),
    left > 0 && html('p', {class: 'error'}, taskLink(step.id, {}, `and ${counted(left, 'more step')}`)));
}

// Steps are paged by their positions. Without a position, the server chooses those that need attention.
function turning({steps, total, page_steps: size}) {
  const from = here().steps;
  const turn = (position, label) => link({...here(), steps: position}, {class: 'button', 'data-key': label}, label);
  if (from === undefined) {
    return steps.length < total && html('p', {class: 'turning'},
      html('span', {class: 'muted'}, `${steps.length} of ${number(total)} are shown, those that have failed or are under way before others.`),
      turn('0', 'All steps'));
  }
  const first = Number(from);
  return html('p', {class: 'turning'},
    html('span', {class: 'muted'}, `${number(first + 1)} to ${number(first + steps.length)} of ${number(total)}`),
    first > 0 && turn(String(Math.max(0, first - size)), 'Previous'),
    first + size < total && turn(String(first + size), 'Next'));
}
