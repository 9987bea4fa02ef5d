// Whether the network can fetch from a `static` provider's public URL.
import { randomBytes } from 'node:crypto'
import { blockMatches } from '../../format/car/hash.ts'
import { maxBlockSize } from '../../format/car/parser.ts'
import { bareHost, isPrivateAddress } from '../../net/addresses.ts'
import { speaksHttp2 } from '../../net/alpn.ts'
import { type HttpResponse, parseHttpUrl, request } from '../../net/http.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, unless } from '../../util/errors.ts'
import type { ProviderCall } from '../provider.ts'
import { chainFolder } from '../static-host.ts'
import {
  blockHeaders,
  blockPath,
  ownHeaders,
  probePath,
  recordsFolder,
  rootNames,
  rootsIn,
  type StaticFiles,
} from './static-layout.ts'

const maxHeaderBytes = 2048
const replyMs = 15_000
/** Helia asks from a page, which may be anywhere. */
const pageOrigin = 'https://page.invalid'

export async function checkPublicUrl(files: StaticFiles, publicUrl: string, call: ProviderCall): Promise<void> {
  const url = parseHttpUrl(publicUrl)
  // Each upload writes it too, and there may have been none.
  if (!(await files.read(probePath, call, 1))) {
    await files.claim(call)
    await files.write(probePath, new Uint8Array(0), blockHeaders, call)
  }
  const [root] = await rootsIn(files, recordsFolder, call)
  const paths = [probePath, ...(root ? rootNames(root).map(blockPath) : [])]
  const faults = new Set(await faultsOfUrl(url, call))
  let fault: string | undefined
  for (const path of paths) {
    const response = await request(`${publicUrl}/${path}?format=raw`, {
      headers: { accept: blockHeaders.contentType, origin: pageOrigin },
      signal: call.signal,
      replyMs,
    })
    fault = faultOfStatus(response, path) ?? (await faultOfBody(response, path))
    response.discard()
    if (response.status === 200) for (const each of faultsOfHeaders(response)) faults.add(each)
    if (fault) break
  }
  fault ??= await faultOfChain(files, publicUrl, call)
  if (fault) faults.add(fault)
  if (faults.size > 0) throw new CarpinError('invalid_config', [...faults].join('\n'))
}

/**
 * Reads the head as an indexer would. Before there is one, a new file stands in for it, which also shows that the host
 * serves this very folder: every gateway has the empty block.
 */
async function faultOfChain(files: StaticFiles, publicUrl: string, call: ProviderCall): Promise<string | undefined> {
  async function faultOf(path: string, expected: Buffer): Promise<string | undefined> {
    const response = await request(`${publicUrl}/${path}`, { signal: call.signal, replyMs })
    const fault = faultOfStatus(response, path)
    const bytes = fault ? undefined : await unless('limit_exceeded', response.bytes(maxBlockSize))
    response.discard()
    // Another home may have just moved the head.
    if (fault || (bytes && (expected.equals(bytes) || (await files.read(path, call))?.equals(bytes)))) return fault
    return `it gives an old or another /${path}: let no cache keep that, and see that the host serves this folder or prefix`
  }
  const head = await files.read(`${chainFolder}/head`, call)
  if (head) return faultOf(`${chainFolder}/head`, head)
  const id = randomBytes(8).toString('hex')
  const path = `${chainFolder}/check-${id}`
  await files.claim(call)
  await files.write(path, Buffer.from(id), ownHeaders, call)
  return faultOf(path, Buffer.from(id)).finally(() => files.remove(path, call))
}

async function faultsOfUrl(url: URL, { signal }: ProviderCall): Promise<string[]> {
  const faults: string[] = []
  if (url.pathname !== '/') {
    faults.push(`it has the path prefix ${url.pathname}, which Kubo ignores: serve it at the root of a host name`)
  }
  if (url.protocol === 'http:' && !isPrivateAddress(bareHost(url))) {
    faults.push('it is plain http, which Kubo uses only at a private IP address: serve it over https')
  }
  if (url.protocol === 'https:' && (await speaksHttp2(url, signal)) === false) {
    faults.push('it has no HTTP/2, which Kubo needs: turn that on, or put a CDN or Caddy in front')
  }
  return faults
}

function faultOfStatus(response: HttpResponse, path: string): string | undefined {
  const { status } = response
  if (status === 200) return undefined
  const answer = `it answers ${status} for /${path}`
  if (status === 401 || status === 403) return `${answer}, so it is private: let everyone read ipfs/ and ipni/`
  if (status === 404) return `${answer}: make the host's root the folder, or the bucket with its prefix`
  const location = response.header('location')
  if (!location) return answer
  return `it redirects to ${response.excerpt(location.replace(/\?.*/s, ''))}, and Kubo follows no redirect`
}

async function faultOfBody(response: HttpResponse, path: string): Promise<string | undefined> {
  const bytes = await unless('limit_exceeded', response.bytes(maxBlockSize))
  if (bytes && blockMatches(parseCid(path.slice(path.indexOf('/') + 1)), bytes)) return undefined
  return `it gives other bytes than the block for /${path}: serve the files as they are`
}

function faultsOfHeaders(response: HttpResponse): string[] {
  const faults: string[] = []
  if (!['*', pageOrigin].includes(response.header('access-control-allow-origin') ?? '')) {
    faults.push('it has no CORS, so browsers cannot read it: send "Access-Control-Allow-Origin: *"')
  }
  if (response.headerBytes > maxHeaderBytes) faults.push('its headers are longer than the 2 KiB that Kubo takes')
  return faults
}
