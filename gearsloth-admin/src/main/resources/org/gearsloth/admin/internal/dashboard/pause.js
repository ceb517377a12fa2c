// The button that pauses or resumes a function, or one of its groups.

import {post} from './api.js';
import {html} from './dom.js';
import {toast} from './toast.js';

// `target` is {function} or {function, group}.
export function pauseButton(target, paused) {
  const name = target.group ? `group ${target.group} of ${target.function}` : target.function;
  const action = paused ? 'Resume' : 'Pause';

  async function onclick() {
    try {
      await post(action.toLowerCase(), target);
      toast(`${action}d ${name}`);
    } catch (error) {
      toast(error.message);
    }
  }

  return html('button', {class: 'small', 'aria-label': `${action} ${name}`, onclick}, action);
}
