// The list of the functions' policies.

import {get} from './api.js';
import {byId, cell, fill, html} from './dom.js';
import {showEditor} from './editor.js';
import {link, view} from './place.js';
import {poll} from './poll.js';
import {DEFAULTS, GROUP_LIMITS, LIMITS, otherNames, valueOf} from './settings.js';

poll(async overtaken => {
  if (view() !== 'policies') return;
  try {
    const answer = await get('policies');
    if (overtaken()) return;
    const policies = new Map(answer.policies.map(({func_name: name, policy}) => [name, policy]));
    fill(byId('policies'), [...policies].map(row));
    fill(byId('policies-summary'), policies.size ? 'A change holds on every host within 2 s' : 'No function has one');
    showEditor(policies);
  } catch (error) {
    fill(byId('policies-summary'), error.message);
  }
});

// The default policy has the empty text as its function.
function row([name, policy]) {
  const tag = (label, value) => [html('span', {class: 'setting'}, html('span', {class: 'muted'}, label), ` ${value}`), ' '];
  const tags = settings => settings
    .map(setting => [setting, valueOf(policy, setting)])
    .map(([{label, choices}, value]) => value && tag(label, choices?.[value]?.toLowerCase() ?? value));
  return html('tr', {'data-key': `policy ${name}`},
    cell('function clip', name
      ? link({view: 'policies', edit: name}, {title: name}, name)
      : link({view: 'policies', default: 1}, {class: 'muted'}, 'Every function')),
    cell('settings wide', tags([...LIMITS, ...GROUP_LIMITS])),
    cell('settings wide', tags(DEFAULTS), otherNames(policy).map(other => tag(other, JSON.stringify(policy[other])))));
}
