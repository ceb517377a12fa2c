// Graphile Worker, for driver.mjs. The address is the URL of a PostgreSQL database.
import { Logger, makeWorkerUtils, run } from 'graphile-worker';

const logger = new Logger(() => (level, message) => {
  if (level === 'error' || level === 'warning') {
    console.error(message);
  }
});

// The settings of its page on performance. It also polls as often as Gearsloth does, and not every two seconds.
const preset = (connectionString) => ({
  worker: {
    connectionString,
    logger,
    concurrentJobs: 24,
    maxPoolSize: 25,
    localQueue: { size: 500 },
    completeJobBatchDelay: 0,
    failJobBatchDelay: 0,
    pollInterval: 100,
  },
});

export async function client(url) {
  const utils = await makeWorkerUtils({ preset: preset(url) });
  await utils.migrate();
  const query = (sql) => utils.withPgClient((connection) => connection.query(sql));
  const timing = (due) => (due ? { runAt: new Date(due) } : {});
  return {
    one: (text, due) => utils.addJob('work', { text }, timing(due)),
    many: (texts, due) => utils.addJobs(texts.map((text) => ({ identifier: 'work', payload: { text }, ...timing(due) }))),
    hasTasks: async () => (await query('SELECT 1 FROM graphile_worker._private_jobs LIMIT 1')).rowCount > 0,
  };
}

export async function worker(url, arrived) {
  await run({ preset: preset(url), noHandleSignals: true, taskList: { work: ({ text }) => arrived(text) } });
}
