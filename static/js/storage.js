// What this device keeps of each measurement: a record in IndexedDB, and a copy of its page.
//
// A record's cells are keyed `sheet/role/position/column`, and an entry moves from left to right:
//   waiting → batch (being sent) → stored, or refused
// Records outlive an upgrade of the site, so add fields with defaults and rename none.

const STORE = "measurements";
const PAGES = "pages"; // service-worker.js reads it

const otherTabs = new BroadcastChannel("storage");
export const storageEvents = new EventTarget();
otherTabs.onmessage = ({ data }) => storageEvents.dispatchEvent(new Event(data));

let opening = null;

function database() {
  return (opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("labsite");
    request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: "key" });
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      request.result.onclose = () => (opening = null); // a phone may close it under a sleeping page
      resolve(request.result);
    };
  }));
}

async function inStore(mode, use) {
  // Strict: it is on the disk before the page says so, in case the battery dies.
  const transaction = (await database()).transaction(STORE, mode, { durability: "strict" });
  const request = use(transaction.objectStore(STORE));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const allRecords = () => inStore("readonly", (store) => store.getAll());
export const recordOf = (key) => inStore("readonly", (store) => store.get(key));

// `change` alters the record in place, in one transaction, so two tabs cannot undo each other.
export async function update(key, change, fresh = undefined) {
  let record;
  await inStore("readwrite", (store) => {
    const request = store.get(key);
    request.onsuccess = () => {
      record = request.result ?? fresh;
      if (!record) return;
      if (change(record) === "remove") store.delete(key);
      else store.put(record);
    };
    return request;
  });
  otherTabs.postMessage("changed");
  storageEvents.dispatchEvent(new Event("changed"));
  return record;
}

export const unsentIn = (record) => Object.keys({ ...record.waiting, ...record.batch?.cells }).length;
export const unsavedIn = (record) => unsentIn(record) + Object.keys(record.refused).length;

// A browser has `caches` only over HTTPS and on localhost.
export async function keepPage(path, html) {
  const headers = { "Content-Type": "text/html; charset=utf-8", "Content-Security-Policy": "default-src 'self'" };
  const page = new Response(html, { headers });
  await (await window.caches?.open(PAGES))?.put(path, page);
}

export const dropPage = async (path) => (await window.caches?.open(PAGES))?.delete(path);
export const hasPage = (path) => window.caches?.match(path, { cacheName: PAGES });

export async function eraseEverything() {
  otherTabs.postMessage("erased");
  // Where the server's Clear-Site-Data header has worked, the database is already gone.
  await inStore("readwrite", (store) => store.clear()).catch(() => {});
  await window.caches?.delete(PAGES);
}
