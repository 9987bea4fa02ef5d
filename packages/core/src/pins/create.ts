import { damage } from '../ledger/tables/pins.ts'
import { policyFrom } from '../providers/policy.ts'
import { allEnded } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import type { PinParts, ReconcilerContext } from './context.ts'
import { drop, removeReleased } from './drop.ts'
import { fetchChore, fetchContent, isFetchDue } from './fetch.ts'
import type { Pin } from './pin.ts'
import type { Pins, SettleOptions } from './pins.ts'
import { countPins, listPins, readPin } from './query.ts'
import { pinnedNow } from './reconciler/observe.ts'
import { Reconciler } from './reconciler/reconciler.ts'
import { noError, Records } from './records.ts'
import { checkWant, revive, want } from './want.ts'

export function createPins(parts: PinParts): Pins {
  const { ledger, chores, providers } = parts
  const records = new Records(ledger, chores)
  const context: ReconcilerContext = { ...parts, records, policy: policyFrom(parts.options) }
  const reconciler = new Reconciler(context)
  chores.add(fetchChore(context))

  async function mustRead(id: string): Promise<Pin> {
    const pin = await readPin(ledger, id)
    if (!pin) throw new CarpinError('not_found', `There is no pin with the id ${id}; it may have been unpinned`)
    return pin
  }

  /** All of a pin's copies at once, and then any that stand in for one that failed. */
  async function settleCopies(pin: Pin, options: SettleOptions, started = new Set<string>()): Promise<void> {
    const waiting = pin.copies.map((copy) => copy.provider).filter((name) => !started.has(name))
    for (const name of waiting) started.add(name)
    const settleOne = async (name: string, wait = options.wait): Promise<void> => {
      await reconciler.settle(rootKey(pin.cid), name, { ...options, wait })
      if (pin.wantedCopies >= providers.size) return
      const latest = await readPin(ledger, pin.id)
      if (latest) await settleCopies(latest, options, started)
    }
    // A provider that pins by CID needs another to serve the content first.
    const byCid = waiting.filter((name) => !providers.get(name)?.put)
    const uploads = waiting.filter((name) => !byCid.includes(name))
    await allEnded(uploads.map((name) => settleOne(name, byCid.length > 0 ? 'pinned' : options.wait)))
    await allEnded(byCid.map((name) => settleOne(name)))
  }

  return {
    check: (options) => void checkWant(context, options),
    want: async (root, options = {}) => mustRead(await want(context, root, options)),
    async settle(id, options = {}) {
      let pin = await mustRead(id)
      if (options.wait === false) return pin
      if (pin.state === 'queued' && (await isFetchDue(context, id))) {
        await fetchContent(context, id, options)
        pin = await mustRead(id)
      }
      if (pin.error !== undefined || pin.copies.length === 0) return pin
      await settleCopies(pin, options)
      return mustRead(id)
    },
    drop: (ids, options = {}) => drop(context, reconciler, ids, options),
    async finishRemovals(cid, options = {}) {
      const root = rootKey(cid)
      const released = await records.change(root, async (change) => {
        const chosen = [...change.copies.values()].filter(
          ({ state, provider }) => state === 'removing' && (options.providers?.includes(provider) ?? true),
        )
        for (const copy of chosen) await change.setCopy(copy, { due_at: Date.now(), ...noError })
        return chosen.map(({ cid, provider }) => ({ root, cid, provider, kept: false }))
      })
      return removeReleased(context, reconciler, released, options)
    },
    get: (id) => readPin(ledger, id),
    async first(filter) {
      for await (const pin of listPins(ledger, { ...filter, limit: 1 })) return pin
      return undefined
    },
    list: (filter) => listPins(ledger, filter),
    count: (filter) => countPins(ledger, filter),
    markCopy: (root, provider, verdict) =>
      records.change(rootKey(root), async (change) => {
        const copy = change.copies.get(provider)
        if (!copy || copy.state === 'removing') return
        if (verdict.state === 'lost') {
          if (copy.state !== 'pinned' && copy.state !== 'lost') return
          const damaged = verdict.absent ? damage.none : damage.found
          await change.setCopy(copy, {
            state: 'lost',
            damaged,
            due_at: null,
            error: verdict.reason,
            error_code: 'not_found',
          })
        } else {
          // An upload in progress records its own result.
          if (copy.state === 'sending' || (copy.damaged ? verdict.untested : copy.state === 'pinned')) return
          const changes = pinnedNow(copy, providers.get(provider))
          await change.setCopy(copy, { ...changes, damaged: damage.none, cid: verdict.cid ?? copy.cid })
        }
        await change.refreshPins()
      }),
    async retry(id) {
      await records.change(rootKey((await mustRead(id)).cid), async (change) => {
        const pins = change.db.updateTable('pins').where('id', '=', id)
        await pins
          .where('error', 'is not', null)
          .set({ fetch_at: Date.now(), fetch_failures: 0, ...noError })
          .execute()
        const pin = await change.db.selectFrom('pins').selectAll().where('id', '=', id).executeTakeFirst()
        if (pin) await revive(context, change, pin)
      })
      chores.wake('fetch')
    },
    onChange: (listener) => void records.listeners.push(listener),
    setQuota(quota) {
      records.quota = quota
    },
  }
}
