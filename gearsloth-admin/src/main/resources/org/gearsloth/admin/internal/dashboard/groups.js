// The groups of the chosen function that have most tasks waiting, each with its pause button.

import {get} from './api.js';
import {byId, cell, fill, html} from './dom.js';
import {filter} from './filter.js';
import {duration, number} from './format.js';
import {pauseButton} from './pause.js';
import {link, view} from './place.js';
import {poll} from './poll.js';
import {holdup} from './words.js';

let shown = null;

const chosen = () => view() === 'tasks' && !filter().search ? filter().function : undefined;

document.addEventListener('moved', () => {
  if (chosen() !== shown) byId('groups-card').hidden = true;
});

poll(async overtaken => {
  const name = chosen();
  if (!name) return;
  try {
    const {groups, more} = await get('groups', {function: name});
    if (overtaken()) return;
    shown = name;
    byId('groups-card').hidden = groups.every(line => line.group === null);
    fill(byId('groups-summary'), more ? `The ${groups.length} of ${name} with the most waiting` : `Those of ${name} that wait or are paused`);
    fill(byId('groups'), groups.map(line => row(name, line)));
  } catch (error) {
    if (!overtaken()) fill(byId('groups-summary'), error.message);
  }
});

function row(name, line) {
  const {group, waiting} = line;
  const figure = (label, value) => html('td', {class: 'figure number', 'data-label': label}, waiting ? value : '–');
  return html('tr', {'data-key': `group ${group ?? ''}`},
    cell('function clip', group === null
      ? html('span', {class: 'muted'}, 'Without a group')
      : link({view: 'tasks', function: name, group}, {title: group}, group)),
    figure('Waiting', number(waiting)),
    figure('Oldest', duration(line.oldest_seconds)),
    cell('reason clip wide', holdup(line)),
    cell('action number', group !== null && pauseButton({function: name, group}, line.held_by === 'pause')));
}
