// A backup is gzipped lines of JSON: a header, batches of rows, and an end mark. Gzip's checksum covers them all.
import { once } from 'node:events'
import { createReadStream, createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { createGunzip, createGzip } from 'node:zlib'
import type { Database } from '../../ledger/ledger.ts'
import { ledgerFormat } from '../../ledger/migrations.ts'
import { type LedgerOptions, withDatabase } from '../../ledger/open.ts'
import { type Batch, loadSnapshot, readSnapshot, type Value } from '../../ledger/snapshot.ts'
import { forgetRemovals, isWanted } from '../../pins/queries.ts'
import { forgetUnneededFiles } from '../../store/loans.ts'
import { allEnded } from '../../util/abort.ts'
import { replaceFile } from '../../util/durable-file.ts'
import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'
import type { LedgerCounts } from './types.ts'

const kind = 'carpin ledger backup'
const backupVersion = 1
const maxLineLength = 64 * 2 ** 20

type StoredValue = Exclude<Value, Uint8Array> | { base64: string }
type Line = { kind?: string; version?: number; format?: number; end?: number; rows?: StoredValue[][] } & Partial<
  Omit<Batch, 'rows'>
>

export function countRows(counts: LedgerCounts, { table, rows }: Batch): void {
  counts.rows += rows.length
  if (table === 'pins') counts.pins += rows.length
}

export async function writeBackup(ledger: LedgerOptions, file: string, signal?: AbortSignal): Promise<LedgerCounts> {
  const counts = { pins: 0, rows: 0 }
  const write = async (temporary: string): Promise<void> => {
    const gzip = createGzip()
    const written = pipeline(gzip, createWriteStream(temporary, { mode: 0o600 }), { signal })
    const put = async (line: Line): Promise<void> => {
      if (!gzip.write(`${JSON.stringify(line)}\n`)) await Promise.race([once(gzip, 'drain'), written])
    }
    const fill = async (): Promise<void> => {
      await put({ kind, version: backupVersion, format: ledgerFormat })
      await withDatabase(ledger, (db, engine) =>
        readSnapshot(db, engine, (batch) => {
          countRows(counts, batch)
          return put({ ...batch, rows: batch.rows.map((row) => row.map(encode)) })
        }),
      )
      await put({ end: counts.rows })
      gzip.end()
    }
    await allEnded([written, fill().catch((error: Error) => void gzip.destroy(error))])
  }
  await replaceFile(file, write).catch((error: unknown) => {
    throw toCarpinError(error, `Cannot write the backup ${file}`)
  })
  return counts
}

export async function loadBackup(
  ledger: LedgerOptions,
  file: string,
  { force, signal }: { force?: boolean | undefined; signal?: AbortSignal | undefined },
): Promise<LedgerCounts> {
  const lines = readLines(file, signal)
  try {
    const header = (await lines.next()).value
    const { version = 0, format = 0 } = header ?? {}
    if (header?.kind !== kind || !Number.isInteger(version) || !Number.isInteger(format) || format < 1) {
      throw damaged(file, 'it does not begin as one')
    }
    if (version > backupVersion || format > ledgerFormat) {
      throw new CarpinError('newer_format', `The backup ${file} was written by a newer carpin`, {
        hint: 'Upgrade carpin. Nothing was changed.',
      })
    }
    const counts = { pins: 0, rows: 0 }
    const fill = async (put: (batch: Batch) => Promise<void>): Promise<void> => {
      let end: number | undefined
      for await (const line of lines) {
        if (line.end !== undefined) end = line.end
        else {
          const batch = batchOf(line, file)
          countRows(counts, batch)
          await put(batch).catch((error: unknown) => {
            throw toCarpinError(error).code === 'internal' ? damaged(file, 'its rows do not fit the ledger') : error
          })
        }
      }
      if (end !== counts.rows) throw damaged(file, 'rows are missing')
    }
    await withDatabase(ledger, async (db, engine) => {
      await loadSnapshot(db, engine, { format, force, fill })
      // A root with no row is found anew in the store.
      await forgetRemovals(db)
      await forgetUnwantedRoots(db)
    })
    return counts
  } finally {
    await lines.return(undefined)
  }
}

export async function forgetUnwantedRoots(db: Database): Promise<void> {
  await db
    .deleteFrom('roots')
    .where((eb) => eb.not(isWanted))
    .execute()
  await forgetUnneededFiles(db)
}

function batchOf({ table, columns, rows }: Line, file: string): Batch {
  const isValue = (value: StoredValue): boolean =>
    typeof value !== 'object' || value === null || typeof value.base64 === 'string'
  const hasRows = Array.isArray(rows) && rows.every((row) => Array.isArray(row) && row.every(isValue))
  if (typeof table !== 'string' || !Array.isArray(columns) || !hasRows) throw damaged(file, 'a line holds no rows')
  return { table, columns, rows: rows.map((row) => row.map(decode)) }
}

function encode(value: Value): StoredValue {
  return value instanceof Uint8Array ? { base64: Buffer.from(value).toString('base64') } : value
}

function decode(value: StoredValue): Value {
  return typeof value === 'object' && value !== null ? Buffer.from(value.base64, 'base64') : value
}

function damaged(file: string, reason: string): CarpinError {
  return new CarpinError('invalid_input', `${file} is not a whole backup: ${reason}`, {
    hint: 'Use another backup, or "carpin rebuild". Nothing was changed.',
  })
}

async function* readLines(file: string, signal: AbortSignal | undefined): AsyncGenerator<Line, undefined> {
  const text = createGunzip().setEncoding('utf8')
  pipeline(createReadStream(file), text, { signal }).catch(() => {})
  let rest = ''
  try {
    for await (const chunk of text as AsyncIterable<string>) {
      const [first = '', ...more] = chunk.split('\n')
      rest += first
      if (rest.length > maxLineLength) throw damaged(file, 'a line is too long')
      for (const next of more) {
        yield { ...(JSON.parse(rest) as Line) }
        rest = next
      }
    }
  } catch (error) {
    if (error instanceof SyntaxError) throw damaged(file, 'a line is not JSON')
    if (systemCode(error)?.startsWith('Z_')) throw damaged(file, (error as Error).message)
    throw toCarpinError(error, `Cannot read the backup ${file}`)
  }
}
