// Usage: node driver.mjs PEER client|worker ADDRESS
// One side of a peer, driven in lines of text. It ends with its input, or at the first error.
//
// A client reads "NUMBER one DUE PAYLOAD" (a DUE of 0 is now), "NUMBER many DUE PAYLOAD...", "NUMBER flow PAYLOAD..."
// and "NUMBER settle", and writes the NUMBER of each when it is done. A worker writes each payload that it gets.
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const [name, side, address] = process.argv.slice(2);
const peer = await import(`./${name}.mjs`);

// One write for each turn of the event loop, so that the peer pays little for being watched.
let unsaid = '';
function say(line) {
  if (unsaid === '') {
    setImmediate(() => {
      process.stdout.write(unsaid);
      unsaid = '';
    });
  }
  unsaid += line + '\n';
}

async function obey(client, [verb, ...words]) {
  if (verb === 'one') {
    await client.one(words[1], Number(words[0]));
  } else if (verb === 'many') {
    await client.many(words.slice(1), Number(words[0]));
  } else if (verb === 'flow') {
    await client.flow(words);
  } else {
    while (await client.hasTasks()) {
      await sleep(2);
    }
  }
}

const started = await peer[side](address, say);
createInterface({ input: process.stdin })
  .on('line', (line) => {
    const [number, ...request] = line.split(' ');
    obey(started, request).then(() => say(number));
  })
  .on('close', () => process.exit());
say('ready');
