// BullMQ, for driver.mjs. The address is the port of a Redis, or the URL of a PostgreSQL database.
import { FlowProducer, Queue, Worker, createPostgresBackend, setDefaultBackendFactory } from 'bullmq';

function connectTo(address) {
  if (!address.startsWith('postgresql:')) {
    return { host: '127.0.0.1', port: Number(address) };
  }
  setDefaultBackendFactory(createPostgresBackend);
  // As many connections as Graphile Worker has.
  return { connectionString: address, migrate: true, max: 25 };
}

// It keeps nothing of a job that has run, which is its fastest way.
function job(data, due) {
  const timestamp = Date.now();
  const timing = due ? { timestamp, delay: Math.max(0, due - timestamp) } : {};
  return { name: 'work', queueName: 'work', data, opts: { removeOnComplete: true, ...timing } };
}

export async function client(address) {
  const connection = connectTo(address);
  const queue = new Queue('work', { connection });
  await queue.waitUntilReady();
  let flows;
  return {
    one(payload, due) {
      const { name, data, opts } = job(payload, due);
      return queue.add(name, data, opts);
    },
    many: (payloads, due) => queue.addBulk(payloads.map((payload) => job(payload, due))),
    flow(payloads) {
      flows ??= new FlowProducer({ connection });
      return flows.add({ ...job(payloads.at(-1)), children: payloads.slice(0, -1).map((payload) => job(payload)) });
    },
    hasTasks: async () => (await queue.getJobCountByTypes('active', 'waiting', 'delayed')) > 0,
  };
}

export async function worker(address, arrived) {
  // Its guide calls 100 to 300 usual.
  const options = { connection: connectTo(address), concurrency: 256 };
  await new Worker('work', async ({ data }) => arrived(data), options).waitUntilReady();
}
