// The connection to IndexedDB. A phone drops it under a sleeping page, at times with no event and
// no answer, so a transaction that fails or hangs is tried once more on a new connection.

const STORE = "measurements";
const PATIENCE_MS = 4000;

let opening = null;

function inTime(start, giveUp = () => {}) {
  let timer;
  return new Promise((resolve, reject) => {
    timer = setTimeout(() => (reject(new Error("IndexedDB does not answer")), giveUp()), PATIENCE_MS);
    start(resolve, reject);
  }).finally(() => clearTimeout(timer));
}

function disconnect() {
  opening?.then((database) => database.close()).catch(() => {});
  opening = null;
}

function connect() {
  return (opening ??= inTime((resolve, reject) => {
    const request = indexedDB.open("labsite");
    request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: "key" });
    request.onerror = () => reject(request.error);
    request.onsuccess = () => resolve(request.result);
  }));
}

export async function tryOnce(mode, use) {
  try {
    // Strict: it is on the disk before the page says so, in case the battery dies.
    const transaction = (await connect()).transaction(STORE, mode, { durability: "strict" });
    const run = (resolve, reject) => {
      const request = use(transaction.objectStore(STORE));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    };
    return await inTime(run, () => abandon(transaction));
  } catch (error) {
    disconnect();
    throw error;
  }
}

export const inStore = (mode, use) => tryOnce(mode, use).catch(() => tryOnce(mode, use));

export function abandon(transaction) {
  try {
    transaction.abort();
  } catch {
    // It has ended already.
  }
}
