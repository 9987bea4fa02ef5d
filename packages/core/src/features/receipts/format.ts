// The blocks of a chain, as docs/formats.md fixes them.
import { sign, verify } from 'node:crypto'
import * as dagCbor from '@ipld/dag-cbor'
import { CID } from 'multiformats/cid'
import { sha256Cid } from '../../format/car/hash.ts'
import type { Block, BlockSource } from '../../format/car/types.ts'
import { CarpinError } from '../../util/errors.ts'
import { isDid, publicKeyOf, type Signer } from './keys.ts'
import type { Receipt } from './types.ts'

/** What a receipt's signature covers. */
export interface Statement {
  version: number
  sequence: number
  /** Both are null in the first receipt. */
  previous: CID | null
  anchor: string | null
  date: string
  signer: string
  nextKey: string
  manifest: { index: CID; date: string; pins: number } | null
}

export const formatVersion = 1
export const maxBlockSize = 2 ** 20
export const maxSequence = 1_000_000
/** Keeps a receipt's signature from meaning anything in another protocol. */
const domain = Buffer.from('carpin-receipt\0')

export function refusal(reason: string, hint?: string): CarpinError {
  return new CarpinError('invalid_signature', `The chain ${reason}`, { hint })
}

export function encodeBlock(value: unknown): Block {
  const bytes = dagCbor.encode(value)
  return { cid: sha256Cid(dagCbor.code, bytes), bytes }
}

const signedBytes = (statement: unknown): Buffer => Buffer.concat([domain, dagCbor.encode(statement)])

export function signStatement(statement: Statement, { privateKey }: Signer): Block {
  return encodeBlock({ statement, signature: new Uint8Array(sign(null, signedBytes(statement), privateKey)) })
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0
export const isLink = (value: unknown): value is CID => value instanceof CID
export const isDate = (value: unknown): value is string =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]{8,12}Z$/.test(value) && !Number.isNaN(Date.parse(value))

function isStatement(value: Record<string, unknown>): value is Record<string, unknown> & Statement {
  const { version, sequence, previous, anchor, date, signer, nextKey, manifest } = value
  return (
    version === formatVersion &&
    isCount(sequence) &&
    sequence >= 1 &&
    sequence <= maxSequence &&
    (previous === null ? anchor === null : isLink(previous) && typeof anchor === 'string' && anchor.length < 100) &&
    isDate(date) &&
    isDid(signer) &&
    isDid(nextKey) &&
    (manifest === null ||
      (isRecord(manifest) && isLink(manifest.index) && isDate(manifest.date) && isCount(manifest.pins)))
  )
}

/** A block's value, or undefined if it is not dag-cbor of a size that a chain may hold. */
export function decodeBlock({ cid, bytes }: Block): unknown {
  if (cid.code !== dagCbor.code || bytes.length > maxBlockSize) return undefined
  try {
    return dagCbor.decode(bytes)
  } catch {
    return undefined
  }
}

/** Checks one receipt's form and its signature. Whether its key counts is for the chain to say. */
export function openReceipt(block: Block): Statement {
  const value = decodeBlock(block)
  const { statement, signature } = isRecord(value) ? value : {}
  const notReceipt = (): CarpinError => new CarpinError('invalid_input', `${block.cid} is not a carpin receipt`)
  if (!isRecord(statement) || !(signature instanceof Uint8Array)) throw notReceipt()
  if (isCount(statement.version) && statement.version > formatVersion) {
    throw new CarpinError('newer_format', `Receipt ${block.cid} has format ${statement.version}`, {
      hint: 'Upgrade carpin.',
    })
  }
  if (!isStatement(statement)) throw notReceipt()
  if (!isSigned(block.cid, statement, signature)) {
    throw refusal(`was changed: receipt ${statement.sequence} (${block.cid}) does not match its signature`)
  }
  return statement
}

function isSigned(cid: CID, statement: Statement, signature: Uint8Array): boolean {
  try {
    // Otherwise anyone could spell a receipt another way, and pass that off as a fork.
    const isCanonical = encodeBlock({ statement, signature }).cid.equals(cid)
    return isCanonical && verify(null, signedBytes(statement), publicKeyOf(statement.signer), signature)
  } catch {
    return false
  }
}

export async function loadBlock(source: BlockSource, cid: CID, what: string, signal?: AbortSignal): Promise<Block> {
  signal?.throwIfAborted()
  const bytes = await source.getBlock(cid, { signal })
  if (!bytes) throw new CarpinError('incomplete_dag', `The chain is not whole: ${what} (${cid}) is missing`)
  return { cid, bytes }
}

export function toReceipt(cid: CID, { anchor, sequence, date, signer, nextKey, manifest }: Statement): Receipt {
  const listed = manifest && { manifest: { cid: manifest.index.toString(), date: manifest.date, pins: manifest.pins } }
  return { cid: cid.toString(), anchor: anchor ?? cid.toString(), sequence, date, signer, nextKey, ...listed }
}
