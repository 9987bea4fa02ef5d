// An audit's findings as a file for someone else. It is written as they come, and appears only once it is whole.
import { closeSync, openSync, writeFileSync } from 'node:fs'
import { csvLine } from '../../util/csv.ts'
import { replaceFile } from '../../util/durable-file.ts'
import { toCarpinError } from '../../util/errors.ts'
import { safeJson } from '../../util/safe-text.ts'
import type { LinkCheck } from '../links/types.ts'
import type { AuditOptions, AuditSummary, RootAudit } from './types.ts'

/** The text for each part of a report, in the order that they come. */
interface Format {
  start: string
  root(result: RootAudit): string
  link(check: LinkCheck): string
  end(summary: AuditSummary): string
}

const columns = [
  ...['kind', 'cid', 'name', 'verdict', 'time'],
  ...['provider', 'blocks', 'sampled', 'missing'],
  ...['file', 'link', 'host', 'reason'],
] as const

function csv(): Format {
  const row = (cells: Record<string, string | number | undefined>): string =>
    csvLine(columns.map((column) => String(cells[column] ?? '')))
  return {
    start: csvLine([...columns]),
    root({ cid, names, copies, goodCopies, wantedCopies, short, error }) {
      const time = new Date().toISOString()
      const count = wantedCopies === 0 ? 'local only' : `${goodCopies} of ${wantedCopies} copies`
      const pin = {
        kind: 'pin',
        cid,
        verdict: short ? 'short' : 'ok',
        time,
        reason: error ? `${count}: ${error}` : count,
      }
      const pins = (names.length > 0 ? names : ['']).map((name) => row({ ...pin, name }))
      const places = copies.map((copy) => row({ ...copy, kind: copy.provider ? 'copy' : 'store', cid }))
      return [...pins, ...places].join('')
    },
    link({ root, cid, path, ...check }) {
      const link = [cid, path].filter(Boolean).join('/')
      return row({ ...check, kind: 'link', cid: root, link, time: new Date().toISOString() })
    },
    end: () => '',
  }
}

function json(): Format {
  const counts = { roots: 0, links: 0 }
  const toLinks = '\n],"linkResults":['
  return {
    start: `{"started":"${new Date().toISOString()}","results":[`,
    root: (result) => `${counts.roots++ === 0 ? '' : ','}\n${safeJson(result)}`,
    link: (check) => `${counts.links++ === 0 ? toLinks : ','}\n${safeJson(check)}`,
    end(summary) {
      const rest = safeJson({ ended: new Date().toISOString(), ...summary }).slice(1)
      return `${summary.links && counts.links === 0 ? toLinks : ''}\n],${rest}\n`
    },
  }
}

const flushedAt = 64 * 1024

/** The file is opened first, so that a path which cannot be written costs no audit. */
export async function withReport(
  path: string,
  options: AuditOptions,
  audit: (options: AuditOptions) => Promise<AuditSummary>,
): Promise<AuditSummary> {
  const format = /\.json$/i.test(path) ? json() : csv()
  let failure: unknown
  let pending = format.start
  return replaceFile(path, async (temporary) => {
    const file = openSync(temporary, 'wx')
    const write = (text: string, least = flushedAt): void => {
      pending += text
      if (pending.length < least) return
      writeFileSync(file, pending)
      pending = ''
    }
    try {
      const summary = await audit({
        ...options,
        onResult(result) {
          write(format.root(result))
          options.onResult?.(result)
        },
        onLink(check) {
          write(format.link(check))
          options.onLink?.(check)
        },
      }).catch((error: unknown) => {
        failure = error
        throw error
      })
      write(format.end(summary), 0)
      return summary
    } finally {
      closeSync(file)
    }
  }).catch((error: unknown) => {
    throw error === failure ? error : toCarpinError(error, `Cannot write the report ${path}`)
  })
}
