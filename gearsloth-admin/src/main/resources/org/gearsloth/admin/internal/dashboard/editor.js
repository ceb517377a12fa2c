// The form that edits a policy. It sends only the settings that were changed, so the server keeps all others: those
// that another operator has changed meanwhile, and those that the form does not show.

import {post} from './api.js';
import {byId, fill, html} from './dom.js';
import {go, here} from './place.js';
import {DEFAULTS, GROUP_LIMITS, LIMITS, SETTINGS, otherNames, valueOf} from './settings.js';
import {toast} from './toast.js';

const REMOVE = 'none';

const dialog = byId('editor');
const form = byId('policy');
const nameField = form.elements.function;

let policies = new Map();
// The policy that the fields were filled from, and the names of the fields that the reader has edited since.
let base = {};
const edited = new Set();

const isWanted = () => Boolean(here().edit || here().add || here().default);

// The default policy has the empty text as its function. A name from a link is exact, and a typed one is trimmed.
const target = () => here().default ? '' : here().edit ?? nameField.value.trim();

for (const [id, settings] of [['limit-fields', LIMITS], ['group-fields', GROUP_LIMITS], ['default-fields', DEFAULTS]]) {
  fill(byId(id), settings.map(({name, label, example, choices}) => html('label', {}, label, choices
    ? html('select', {name}, [['', 'Not set'], ...Object.entries(choices)].map(([value, word]) => html('option', {value}, word)))
    : html('input', {name, placeholder: `such as ${example}`, autocomplete: 'off'}))));
}

export function showEditor(stored) {
  policies = stored;
  if (!isWanted() || dialog.open) return;
  edited.clear();
  nameField.value = here().edit ?? '';
  nameField.readOnly = !here().add;
  byId('function-part').hidden = byId('limits-part').hidden = Boolean(here().default);
  fill(byId('editor-title'), here().default ? 'Default policy' : 'Policy');
  fill(byId('editor-problem'));
  fillFields();
  dialog.showModal();
  form.elements[here().add ? 'function' : here().default ? 'timeout' : 'concurrency'].focus();
}

// Shows the stored settings of the function that is named, in the fields that the reader has not edited.
function fillFields() {
  const stored = target() || here().default ? policies.get(target()) : undefined;
  base = stored ?? {};
  for (const setting of SETTINGS.filter(({name}) => !edited.has(name))) form.elements[setting.name].value = valueOf(base, setting);
  fill(byId('editor-note'),
    here().add && stored && `${target()} has a policy already. Its settings are filled in, beside what you have typed. `,
    otherNames(base).length > 0 && `These settings are not shown, and stay as they are: ${otherNames(base).join(', ')}.`);
}

const leave = () => go({view: 'policies'});

document.addEventListener('moved', () => dialog.close());
byId('close-editor').onclick = leave;
dialog.oncancel = leave;

form.oninput = form.onchange = event => void (event.target === nameField ? fillFields() : edited.add(event.target.name));

byId('clear-policy').onclick = () => {
  for (const {name} of SETTINGS) {
    form.elements[name].value = '';
    edited.add(name);
  }
};

form.onsubmit = async event => {
  event.preventDefault();
  const name = target();
  const changes = SETTINGS
    .map(setting => [setting, form.elements[setting.name].value.trim()])
    .filter(([setting, value]) => edited.has(setting.name) && value !== valueOf(base, setting))
    .map(([setting, value]) => [setting.name, value || REMOVE]);
  try {
    if (!name && !here().default) throw new Error('Give the name of a function.');
    toast(changes.length > 0 ? await save(name, Object.fromEntries(changes)) : 'Nothing was changed');
    leave();
  } catch (error) {
    fill(byId('editor-problem'), withLabels(error.message));
  }
};

async function save(name, changes) {
  const {policy} = await post('policy', {...name ? {function: name} : {default: 1}, ...changes});
  if (Object.keys(policy).length > 0) return name ? `Saved the policy of ${name}` : 'Saved the default policy';
  return name ? `${name} has no policy now` : 'There is no default policy now';
}

// The server names a setting as a file does, and gives its examples in JSON.
function withLabels(message) {
  const setting = SETTINGS.find(({name, olderName}) => [name, olderName].some(each => message.startsWith(`"${each}"`)));
  if (!setting) return message;
  if (message.includes('needs a rate')) return `${setting.label} needs a rate. Give one, or empty “${setting.label}” too.`;
  return message.replace(/^"[^"]*"/, setting.label);
}
