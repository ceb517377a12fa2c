// Asks before a change that cannot be undone.

import {byId} from './dom.js';

const dialog = byId('confirm');

byId('keep').onclick = () => dialog.close();
byId('agree').onclick = () => dialog.close('yes');

// A question is about what was on the screen when it was asked, so leaving that, as with Back, means no.
document.addEventListener('moved', () => dialog.close());

export function confirm(question, consequence, verb) {
  byId('confirm-title').textContent = question;
  byId('confirm-text').textContent = consequence;
  byId('agree').textContent = verb;
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise(resolve => {
    dialog.onclose = () => resolve(dialog.returnValue === 'yes');
  });
}
