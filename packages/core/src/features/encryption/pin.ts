// Encrypts, then pins. age is random, so the ledger remembers each encryption and a rerun takes that one up again.

import { CID } from 'multiformats/cid'
import { resolveLayout } from '../../format/unixfs/write/profiles.ts'
import { packSizedStream } from '../../pack/sized-stream.ts'
import type { PackInput, PackOptions } from '../../pack/types.ts'
import { pinHeld } from '../../pins/add.ts'
import type { Pin } from '../../pins/pin.ts'
import { privatePaths } from '../../pins/private-paths.ts'
import type { EncryptOptions, PinOptions } from '../../pins/types.ts'
import type { HeldCar } from '../../store/store.ts'
import { withSignals } from '../../util/abort.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { fingerprintOf } from './fingerprint.ts'
import { encrypterFor } from './keys.ts'
import { splitSettings } from './layout.ts'
import { CipherSpool, openPlaintext } from './plaintext.ts'
import { startEncryption } from './streams.ts'

/** A ciphertext's root, which is not held once the store has evicted it. */
interface Ciphertext {
  root: CID
  held: HeldCar | undefined
}

function packOptionsOf(context: Context, options: PackOptions): { inner: PackOptions; outer: PackOptions } {
  const { profile = context.options.profile, exclude = [], threads, signal, onProgress } = options
  const { inner, outer } = splitSettings({ ...options, profile })
  const call = { threads, signal, onProgress }
  return {
    inner: { ...call, ...inner, exclude: [...exclude, ...privatePaths(context)] },
    outer: { ...call, ...outer },
  }
}

/** The earlier encryption, unless it is gone from both the store and the providers. */
async function findEarlier(
  { ledger, store, pins }: Context,
  fingerprint: string,
  signal: AbortSignal,
): Promise<Ciphertext | undefined> {
  const query = ledger.db.selectFrom('encryptions').select('cid').where('fingerprint', '=', fingerprint)
  const row = await query.executeTakeFirst()
  if (!row) return undefined
  const root = CID.parse(row.cid)
  await store.dropDamaged(root, { signal })
  const held = await store.open(root)
  if (held) return { root, held }
  for await (const { copies } of pins.list({ cids: [root] })) {
    if (copies.some(({ state }) => state === 'pinned' || state === 'accepted')) return { root, held }
  }
  return undefined
}

/** It precedes the pin, so there is never a pin that a rerun would not find. */
async function record({ ledger }: Context, fingerprint: string, held: HeldCar): Promise<Ciphertext> {
  const cid = held.root.toString()
  try {
    await ledger.db
      .insertInto('encryptions')
      .values({ fingerprint, cid })
      .onConflict((conflict) => conflict.column('fingerprint').doUpdateSet({ cid }))
      .execute()
    return { root: held.root, held }
  } catch (error) {
    await held.release()
    throw error
  }
}

export async function pinEncrypted(
  context: Context,
  input: PackInput,
  given: PinOptions & PackOptions & EncryptOptions,
): Promise<Pin> {
  const { encryptTo, passphrase, ...rest } = given
  const { encrypter, recipients } = encrypterFor({ encryptTo, passphrase })
  context.pins.check(rest)

  return withSignals([rest.signal, context.closing], async (signal) => {
    const options = { ...rest, signal }
    const { inner, outer } = packOptionsOf(context, options)
    const layout = resolveLayout(outer)
    const spool = new CipherSpool(() => context.store.scratchFolder())

    async function encryptOnce(): Promise<Ciphertext> {
      const { digest, isEmpty, read } = await openPlaintext(input, inner, spool)
      // Pruning holds the old versions back for an empty one, and could not tell once it is encrypted.
      if (options.keep !== undefined && (await isEmpty())) {
        throw new CarpinError('invalid_input', 'The new version is empty, and would take the place of an older one', {
          hint: 'Check that the content is there. To pin it all the same, leave out --keep.',
        })
      }
      const facts = [digest, recipients, layout, options.owner ?? 'user']
      const fingerprint = await fingerprintOf(context, facts, passphrase, signal)
      const findOrMake = async (locked: AbortSignal): Promise<Ciphertext> => {
        const earlier = await findEarlier(context, fingerprint, locked)
        if (earlier) return earlier
        const { header, encrypt, encryptedSize } = await startEncryption(encrypter)
        const { chunks, size } = read(header)
        const ciphertext = { chunks: encrypt(chunks), size: encryptedSize(size) }
        const how = { ...outer, signal: locked }
        const held = await context.store.add((path) => packSizedStream(ciphertext, path, how), how)
        return record(context, fingerprint, held)
      }
      return context.ledger.locks.holding(`encrypt:${fingerprint}`, findOrMake, { signal })
    }

    const { root, held } = await encryptOnce().finally(() => spool.discard())
    if (held) return pinHeld(context, held, options)
    const pin = await context.pins.want(root, options)
    return options.wait === false ? pin : context.pins.settle(pin.id, { ...options, recheck: true })
  })
}
