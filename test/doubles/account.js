// One customer's pins at a hosted provider, whose content lies in a real Kubo.
import { randomUUID } from 'node:crypto'
import { Refusal } from './server.js'

// Doubles may share a Kubo, and one's unpin must not take content from another.
const accountsOf = new WeakMap()

export function createAccount(kubo) {
  const account = {
    kubo,
    /** `{ id, cid, name, state, size, created }`, oldest first. A state is queued, pinning, pinned or failed. */
    pins: [],
    /** `{ cid, size }` for each upload that arrived whole, the parts of a split CAR included. */
    uploads: [],
    /** In bytes. */
    quota: Number.POSITIVE_INFINITY,

    /** Records pins, `{ cid, name?, state?, created? }`, without storing anything. */
    seed(pins) {
      const defaults = () => ({ id: randomUUID(), state: 'pinned', size: 0, created: new Date() })
      const records = pins.map((pin) => ({ ...defaults(), ...pin }))
      for (const record of records) account.pins.push(record)
      return records
    },
    /** Notes an upload that arrived whole, before it is made a pin. Its request gets `root` and `isDuplicate`. */
    receive(request, cid, size = request.size) {
      account.uploads.push({ cid, size })
      const isDuplicate = account.pins.some((pin) => pin.cid === cid && pin.state !== 'failed')
      Object.assign(request, { root: cid, isDuplicate })
    },
    /** Drops the pins of a root behind the customer's back. */
    async forget(cid) {
      for (const pin of account.pins.filter((one) => one.cid === cid)) await account.remove(pin)
    },
    async remove(pin) {
      if (account.pins.includes(pin)) account.pins.splice(account.pins.indexOf(pin), 1)
      const isWanted = accountsOf.get(kubo).some(({ pins }) => pins.some(({ cid }) => cid === pin.cid))
      if (!isWanted) await (await kubo.rpc('pin/rm', { arg: pin.cid })).text()
    },
    /** The roots that it calls pinned, with one entry for each pin. */
    roots: async () => account.pins.filter(({ state }) => state === 'pinned').map(({ cid }) => cid),

    hasRoomFor: (size) => account.pins.reduce((used, pin) => used + pin.size, Number(size ?? 1)) <= account.quota,
    checkQuota(size, status = 403) {
      if (!account.hasRoomFor(size)) throw new Refusal(status, 'the storage quota is used up', 'quota_exceeded')
    },
  }
  accountsOf.set(kubo, [...(accountsOf.get(kubo) ?? []), account])
  return account
}

/** Like many real servers, it repeats the credentials that it refuses. */
export function checkAuthorization(request, ...accepted) {
  const { authorization } = request.headers
  if (!accepted.includes(authorization)) throw new Refusal(401, `not valid: ${authorization}`, 'unauthorized')
}

/** Joins a server and its account into the one object that tests hold. */
export function asDouble(server, account, config, extras = {}) {
  for (const key of Object.keys(account)) {
    if (key in server) continue
    const set = (value) => Object.assign(account, { [key]: value })
    Object.defineProperty(server, key, { get: () => account[key], set })
  }
  // The real rate limits would only slow tests down.
  const limits = { rate: { requests: 1_000_000, per: '1s' } }
  return Object.assign(server, { config: { url: server.url, limits, ...config } }, extras)
}
