// The addresses at which a pin can be opened. Nothing is asked: they follow from the ledger and the configuration.
import { isLoopback } from '../net/addresses.ts'
import { servesIpfs } from '../pins/origins.ts'
import type { Pin } from '../pins/pin.ts'
import type { Provider } from '../providers/provider.ts'
import { staticHostOf } from '../providers/static-host.ts'
import { gatewayUrl, parseGateway } from '../read/network/gateway-url.ts'
import { parseCid } from '../util/cid.ts'
import type { Context } from './context.ts'

export interface PinUrl {
  /** `browser`: the service worker gateway. `preview`: this home, while `carpin serve` runs. */
  kind: 'ipfs' | 'gateway' | 'browser' | 'preview'
  url: string
  /** Whose gateway it is. */
  provider?: string | undefined
}

export interface UrlOptions {
  /** The settings of this machine's server. Without them, no URL leads to this machine. */
  server?: { port: number; hasTls: boolean } | undefined
}

type UrlsContext = Context<{ indexers?: readonly string[] | undefined }>

const longestLabel = 63

/** Pinata's shared gateway refuses HTML, and the others have retired. */
const closedToSites = /(?:^|\.)(?:gateway\.pinata\.cloud|ipfs\.io|(?:dweb|w3s|storacha)\.link)$/

function openGatewayUrl(provider: Provider, cid: string): URL | undefined {
  const { gateway } = provider
  // A static host has blocks, and no files for a browser.
  if (!gateway || gateway.headers || gateway.url === staticHostOf(provider)?.publicUrl) return undefined
  if (!URL.canParse(gateway.url.replace('%s', 'cid'))) return undefined
  const url = gatewayUrl(parseGateway(gateway.url), { root: parseCid(cid), path: [] })
  // Anything besides the host and the CID may be a key.
  const isBare = [`${url.origin}/`, `${url.origin}/ipfs/${cid}`].includes(url.href)
  return isBare && !closedToSites.test(url.hostname) ? url : undefined
}

/** A browser finds a static host only through an indexer, and fetches from it only over https. */
function servesBrowsers({ providers, options }: UrlsContext, name: string): boolean {
  const provider = providers.get(name)
  const publicUrl = staticHostOf(provider)?.publicUrl
  if (!publicUrl) return servesIpfs(provider)
  const url = new URL(publicUrl)
  return options.indexers?.length !== 0 && url.protocol === 'https:' && !isLoopback(url)
}

/** For the pins of one root. */
export function urlsOf(context: UrlsContext, pins: Pin[], { server }: UrlOptions): PinUrl[] {
  const confirmed = pins.flatMap(({ copies }) => copies).filter(({ state }) => state === 'pinned')
  const copies = new Map(confirmed.map(({ provider, cid }) => [provider, cid]))
  const [first] = pins
  if (!first || (copies.size === 0 && !first.stored)) return []
  const cid = parseCid(first.cid).toV1().toString()
  const fitsInHost = cid.length <= longestLabel

  const urls: PinUrl[] = [{ kind: 'ipfs', url: `ipfs://${cid}` }]
  for (const [name, provider] of context.providers) {
    const spelled = copies.get(name)
    const url = spelled && openGatewayUrl(provider, spelled)
    if (url && (server || !isLoopback(url))) urls.push({ kind: 'gateway', url: url.href, provider: name })
  }
  if (fitsInHost && [...copies.keys()].some((name) => servesBrowsers(context, name))) {
    urls.push({ kind: 'browser', url: `https://${cid}.ipfs.inbrowser.link/` })
  }
  if (fitsInHost && first.stored && server?.port && !server.hasTls) {
    urls.push({ kind: 'preview', url: `http://${cid}.ipfs.localhost:${server.port}/` })
  }
  return urls
}
