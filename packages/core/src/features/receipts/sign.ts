// Everything that moves our own chain or its key, one caller at a time.
import { rm } from 'node:fs/promises'
import { CID } from 'multiformats/cid'
import { withSignals } from '../../util/abort.ts'
import { CarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import { readSecret, secretPath, writeSecret } from '../../util/secret-files.ts'
import type { Context } from '../context.ts'
import { manifestEntries } from './entries.ts'
import { formatVersion, maxSequence, type Statement, signStatement, toReceipt } from './format.ts'
import { createKey, keyFile, keysOnDisk, loadKey, type Signer } from './keys.ts'
import { writeManifest } from './manifest.ts'
import { appendReceipt, currentKey, hasReceipt, knownHead, lastReceipt, makeCurrent, putBlock } from './records.ts'
import type { Receipt, SigningKey } from './types.ts'

/** Kept beside the keys, so that it outlives a ledger that is lost or goes back in time. */
const lastSignedFile = 'last-receipt'

export function takingTurns<T>(
  { ledger, closing }: Context,
  options: CallOptions,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return withSignals([options.signal, closing], (signal) => ledger.locks.holding('receipts', work, { signal }))
}

/** Refuses a ledger that lacks a receipt of our chain that this home has signed or verified. */
async function assertNotBehind({ home, ledger }: Context): Promise<void> {
  const last = await lastReceipt(ledger.db)
  const verified = last && (await knownHead(ledger.db, last.anchor))
  for (const cid of [(await readSecret(home, lastSignedFile))?.trim(), verified?.cid]) {
    if (!cid || (await hasReceipt(ledger.db, cid))) continue
    throw new CarpinError('not_found', `The ledger lacks receipt ${cid}, so signing now would fork the chain`, {
      hint: 'Bring it back with "carpin receipt import FILE --anchor CID", or start a new chain with "carpin key new --force".',
    })
  }
}

async function adoptNewKey({ home, ledger }: Context): Promise<Signer> {
  const signer = await createKey(home)
  await makeCurrent(ledger.db, signer.did, Date.now())
  await ledger.durable()
  return signer
}

export async function listKeys({ home, ledger }: Context): Promise<SigningKey[]> {
  const rows = await ledger.db.selectFrom('signing_keys').selectAll().orderBy('position').execute()
  const onDisk = new Set(await keysOnDisk(home))
  const known = rows.map(
    ({ did, created_at }, index): SigningKey => ({
      did,
      state: index === rows.length - 1 ? 'current' : 'retired',
      created: new Date(created_at).toISOString(),
      ...(onDisk.delete(did) && { file: keyFile(home, did) }),
    }),
  )
  return [...known, ...[...onDisk].map((did): SigningKey => ({ did, state: 'unused', file: keyFile(home, did) }))]
}

export function newKey(context: Context, options: CallOptions & { force?: boolean | undefined }): Promise<SigningKey> {
  return takingTurns(context, options, async () => {
    const current = await currentKey(context.ledger.db)
    if (current && !options.force) {
      throw new CarpinError('already_exists', `There is a signing key already: ${current.did}`, {
        hint: '"carpin key rotate" replaces it and keeps the chain. --force starts a new chain, with a new anchor.',
      })
    }
    if (!options.force) await assertNotBehind(context)
    const { did } = await adoptNewKey(context)
    await rm(secretPath(context.home, lastSignedFile), { force: true })
    return (await listKeys(context)).find((key) => key.did === did) as SigningKey
  })
}

async function append(
  { home, ledger }: Context,
  signer: Signer,
  last: Receipt | undefined,
  content: Pick<Statement, 'nextKey' | 'manifest'>,
): Promise<Receipt> {
  const sequence = (last?.sequence ?? 0) + 1
  if (sequence > maxSequence) throw new CarpinError('limit_exceeded', `A chain has at most ${maxSequence} receipts`)
  const statement: Statement = {
    version: formatVersion,
    sequence,
    previous: last ? CID.parse(last.cid) : null,
    anchor: last?.anchor ?? null,
    date: new Date().toISOString(),
    signer: signer.did,
    ...content,
  }
  const block = signStatement(statement, signer)
  const receipt = toReceipt(block.cid, statement)
  await ledger.transaction(async (db) => {
    await putBlock(db, block)
    await appendReceipt(db, receipt)
  })
  await ledger.durable()
  await writeSecret(home, lastSignedFile, `${receipt.cid}\n`)
  return receipt
}

export function signReceipt(context: Context, options: CallOptions & { owner?: string | undefined }): Promise<Receipt> {
  const { home, ledger } = context
  return takingTurns(context, options, async (signal) => {
    await assertNotBehind(context)
    const current = await currentKey(ledger.db)
    const signer = current ? await loadKey(home, current.did) : await adoptNewKey(context)
    if (!current) context.notify({ level: 'info', message: `Made the signing key ${keyFile(home, signer.did)}` })
    const last = await lastReceipt(ledger.db)
    const date = new Date().toISOString()
    const entries = manifestEntries(context, options.owner, signal)
    const manifest = await writeManifest(entries, (block) => putBlock(ledger.db, block))
    signal.throwIfAborted()
    return append(context, signer, last, { nextKey: signer.did, manifest: { ...manifest, date } })
  })
}

export function rotateKey(context: Context, options: CallOptions): Promise<Receipt> {
  const { home, ledger } = context
  return takingTurns(context, options, async () => {
    await assertNotBehind(context)
    const current = await currentKey(ledger.db)
    if (!current) {
      throw new CarpinError('not_found', 'There is no signing key to rotate', {
        hint: 'Make one with "carpin key new".',
      })
    }
    const signer = await loadKey(home, current.did)
    const last = await lastReceipt(ledger.db)
    // The new key is on disk before any receipt names it, and the old one stays, so a crash loses neither.
    const next = await createKey(home)
    const listed = last?.manifest
    const manifest = listed ? { index: CID.parse(listed.cid), date: listed.date, pins: listed.pins } : null
    return append(context, signer, last, { nextKey: next.did, manifest })
  })
}
