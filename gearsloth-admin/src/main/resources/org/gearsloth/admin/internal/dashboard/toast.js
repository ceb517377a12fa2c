// Says for a few seconds what an action did.

import {byId} from './dom.js';

let timer;

export function toast(text) {
  byId('toast').textContent = text;
  clearTimeout(timer);
  timer = setTimeout(() => byId('toast').replaceChildren(), 8000);
}
