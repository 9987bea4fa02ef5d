import type { Config, Pin, Pinner } from '@carpin/core'
import { type Link, linksOf } from '@carpin/core/internal'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable } from '../terminal/text.ts'

const serverPort = 3001

/** With the links that lead to this machine. */
export function linksHere(pinner: Pinner, pins: Pin[], { server }: Config, { env }: Terminal): Promise<Link[]> {
  const port = Number(env.CARPIN_PORT || (server?.port ?? serverPort))
  return linksOf(pinner, pins, {
    server: { port, hasTls: Boolean(server?.tlsCert) },
  })
}

export const linkLabel = ({ kind, provider }: Link): string => provider ?? kind

export function linkLines(links: Link[]): string[] {
  const remark = ({ kind }: Link): string => (kind === 'preview' ? ' (while "carpin serve" runs)' : '')
  return formatTable(links.map((link) => [`  ${linkLabel(link)}`, link.url + remark(link)]))
}
