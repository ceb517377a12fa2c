// Keeps a part of the page fresh. A slow answer earns a long rest, and a hidden tab asks for nothing.

const MIN_REST_MILLIS = 2000;
const MAX_REST_MILLIS = 30_000;
const REST_PER_WORK = 9;

// Returns a function that refreshes at once. `step` gets a test of whether a later step has overtaken it.
export function poll(step) {
  let latest = 0;
  let timer;

  async function refresh() {
    const turn = ++latest;
    const start = performance.now();
    clearTimeout(timer);
    try {
      if (!document.hidden) await step(() => turn !== latest);
    } finally {
      const rest = Math.min(MIN_REST_MILLIS + (performance.now() - start) * REST_PER_WORK, MAX_REST_MILLIS);
      if (turn === latest) timer = setTimeout(refresh, rest);
    }
  }

  document.addEventListener('visibilitychange', refresh);
  document.addEventListener('changed', refresh);
  timer = setTimeout(refresh);
  return refresh;
}
