// What the tests of sets share: content in Kubo, git repositories, and name servers on loopback.
import { execFileSync } from 'node:child_process'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { onTestFinished } from 'vitest'
import { temporaryFolder, writeTree } from '../support/files.js'

/** Puts content in a Kubo without pinning it, and gives its CID. An object is added as JSON. */
export async function addTo(kubo, content, query = {}) {
  const body = new FormData()
  const isData = typeof content === 'string' || content instanceof Uint8Array
  body.append('file', new Blob([isData ? content : JSON.stringify(content)]))
  return (await (await kubo.rpc('add', { pin: false, ...query }, { body })).json()).Hash
}

/** Whether Kubo itself has each CID pinned. */
export function pinnedIn(kubo, ...cids) {
  return Promise.all(
    cids.map(async (arg) => (await (await kubo.rpc('pin/ls', { arg, type: 'recursive' })).json()).Keys !== undefined),
  )
}

export async function serveHttp(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

/** A DNS server for `{ host: [text, ...] }`, which the test may go on changing. It gives its address. */
export async function serveDns(records) {
  const socket = createSocket('udp4').on('message', (query, { port, address }) => {
    const labels = []
    let at = 12
    for (; query[at] > 0; at += query[at] + 1) labels.push(query.toString('latin1', at + 1, at + 1 + query[at]))
    const texts = records[labels.join('.').toLowerCase()] ?? []
    const header = [query[0], query[1], 0x81, texts.length > 0 ? 0x80 : 0x83, 0, 1, 0, texts.length, 0, 0, 0, 0]
    const answers = texts.flatMap((text) => {
      // A record may come in pieces, which the client must join.
      const data = text.match(/.{1,40}/g).flatMap((piece) => [piece.length, ...Buffer.from(piece)])
      return [0xc0, 12, 0, 16, 0, 1, 0, 0, 0, 0, 0, data.length, ...data]
    })
    socket.send(Buffer.from([...header, ...query.subarray(12, at + 5), ...answers]), port, address)
  })
  await once(socket.bind(0, '127.0.0.1'), 'listening')
  onTestFinished(() => socket.close())
  return `127.0.0.1:${socket.address().port}`
}

/** A git repository. `commit(files)` writes them, commits all that changed, and gives the commit's id. */
export function gitRepository() {
  const folder = temporaryFolder()
  let day = 0
  const git = (...args) => {
    const identity = {
      GIT_AUTHOR_NAME: 'test',
      GIT_AUTHOR_EMAIL: 'test@example.com',
      GIT_AUTHOR_DATE: '2001-01-01T00:00:00Z',
    }
    const committer = { GIT_COMMITTER_NAME: 'test', GIT_COMMITTER_EMAIL: 'test@example.com' }
    const env = { PATH: process.env.PATH, HOME: folder, ...identity, ...committer }
    env.GIT_COMMITTER_DATE = `2022-05-${10 + day}T12:00:00+02:00`
    return execFileSync('git', args, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' }).trim()
  }
  git('init', '--initial-branch=main')
  const commit = (files = {}) => {
    day++
    writeTree(files, folder)
    git('add', '--all')
    git('commit', '--message', 'Change artifacts\n\nM 100644 :1 artifacts/decoy.md')
    return git('rev-parse', 'HEAD')
  }
  return { folder, git, commit }
}

/** A valid artifact file with these `{ filename: cid }`. */
export function artifactFile(files) {
  const items = Object.entries(files).map(([name, cid]) => `  - name: Scan\n    filename: ${name}\n    cid: ${cid}\n`)
  return `---\nversion: 2\ntitle: A title\ndescription: Café\nfiles:\n${items.join('')}fromYear: 1972\ndecades: [1970]\n---\n\nText.\n`
}

/** A text as Windows saves it, with stray blank lines. */
export const savedOnWindows = (text) => `\ufeff\r\n${text.replaceAll('\n', '\r\n\r\n')}\r\n`
