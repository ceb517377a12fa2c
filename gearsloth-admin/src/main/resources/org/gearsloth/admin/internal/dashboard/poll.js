// Keeps a part of the page fresh. A slow answer earns a long rest, and a hidden tab asks for nothing.

const SHORT_REST_MILLIS = 200;
const MIN_REST_MILLIS = 2000;
const MAX_REST_MILLIS = 30_000;
export const REST_PER_WORK = 9;

// Returns a function that refreshes at once. `step` gets a test of whether a later step has overtaken it, and
// returns true if it wants to be called again soon.
export function poll(step) {
  let latest = 0;
  let timer;

  async function refresh() {
    const turn = ++latest;
    const start = performance.now();
    clearTimeout(timer);
    let soon = false;
    try {
      if (!document.hidden) soon = await step(() => turn !== latest);
    } finally {
      const rest = Math.min(MIN_REST_MILLIS + (performance.now() - start) * REST_PER_WORK, MAX_REST_MILLIS);
      if (turn === latest) timer = setTimeout(refresh, soon ? SHORT_REST_MILLIS : rest);
    }
  }

  document.addEventListener('visibilitychange', refresh);
  document.addEventListener('changed', refresh);
  document.addEventListener('moved', refresh);
  timer = setTimeout(refresh);
  return refresh;
}
