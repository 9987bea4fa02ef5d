import type { Config, Pin, Pinner } from '@carpin/core'
import { type PinUrl, urlsOf } from '@carpin/core/internal'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable } from '../terminal/text.ts'

const serverPort = 3001

/** With the URLs that lead to this machine. */
export function urlsHere(pinner: Pinner, pins: Pin[], { server }: Config, { env }: Terminal): Promise<PinUrl[]> {
  const port = Number(env.CARPIN_PORT || (server?.port ?? serverPort))
  return urlsOf(pinner, pins, {
    server: { port, hasTls: Boolean(server?.tlsCert) },
  })
}

export const urlLabel = ({ kind, provider }: PinUrl): string => provider ?? kind

export function urlLines(urls: PinUrl[]): string[] {
  const remark = ({ kind }: PinUrl): string => (kind === 'preview' ? ' (while "carpin serve" runs)' : '')
  return formatTable(urls.map((each) => [`  ${urlLabel(each)}`, each.url + remark(each)]))
}
