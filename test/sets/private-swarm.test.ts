// The steps of docs/private-swarm.md, with real Kubo nodes on loopback.
import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { readBootstrapList } from '@carpin/core/internal'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { runCli } from '../support/cli.js'
import { writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { savedOnWindows } from './support.js'

const newSwarmKey = () => `/key/swarm/psk/1.0.0/\n/base16/\n${randomBytes(32).toString('hex')}\n`

async function startMember(swarmKey, prepare = () => {}) {
  const node = await startKubo({
    online: true,
    configure(config) {
      config.Routing.Type = 'dht'
      config.Swarm.Transports.Network.Websocket = false
    },
    prepare(repo) {
      writeFileSync(join(repo.repo, 'swarm.key'), swarmKey)
      return prepare(repo)
    },
  })
  onTestFinished(() => node.stop())
  return node
}

const ask = async (node, command, query) => (await node.rpc(command, query)).json()

describe.skipIf(!kuboBin)('a private swarm', () => {
  it('hands a build from one node to another, and to nobody without the key', async () => {
    const key = newSwarmKey()
    const [builder, tester, outsider] = await Promise.all([
      startMember(key),
      startMember(key),
      startMember(newSwarmKey()),
    ])
    const { ID, Addresses } = await ask(builder, 'id')
    const providers = { builder: { type: 'kubo', url: builder.url }, tester: { type: 'kubo', url: tester.url } }
    const home = writeTree({
      'carpin.json': JSON.stringify({ providers }),
      'bootstrap.yaml': `---\nbuilder: ${Addresses[0].replace('/p2p/', '/ipfs/')}\n`,
      'app.bin': 'the build',
    })
    const carpin = (...args) => runCli(args, { home })

    expect((await carpin('provider', 'bootstrap', 'tester', '--file', 'bootstrap.yaml')).code).toBe(0)
    const { Peers } = await ask(tester, 'bootstrap/list')
    expect(Peers).toEqual([expect.stringContaining(ID)])
    // A node dials its bootstrap list when it starts, so this one starts with the list that carpin wrote.
    const restarted = await startMember(key, ({ run }) => run('bootstrap', 'add', ...Peers))
    // Once it has met the builder, it may meet the tester too.
    const testerId = (await ask(tester, 'id')).ID
    const met = async () => ((await ask(restarted, 'swarm/peers')).Peers ?? []).filter(({ Peer }) => Peer !== testerId)
    await vi.waitFor(async () => expect(await met()).toMatchObject([{ Peer: ID }]), { timeout: 100_000, interval: 200 })

    expect(await ask(tester, 'swarm/connect', { arg: Peers[0] })).toEqual({
      Strings: [expect.stringContaining('success')],
    })
    expect((await carpin('pin', 'app.bin', '--to', 'builder', '--objects', 'ipfs_objects.yaml')).code).toBe(0)
    const read = await runCli(['get', 'app.bin', '--objects', join(home, 'ipfs_objects.yaml')], {
      env: { CARPIN_GATEWAYS: tester.gateway },
    })
    expect(read).toMatchObject({ code: 0, stdout: 'the build' })
    expect(await ask(outsider, 'swarm/connect', { arg: Addresses[0] })).toMatchObject({ Type: 'error' })

    expect((await carpin('provider', 'bootstrap', 'tester', '--clear')).code).toBe(0)
    expect((await ask(tester, 'bootstrap/list')).Peers ?? []).toEqual([])
  })
})

describe('a bootstrap list', () => {
  const peer = '/ip4/127.0.0.1/tcp/4001/ipfs/QmXMSyJvaz912Wi6533MegwUn4mJ4kQikaBZpAdeFwoWkj'
  const read = (text) => readBootstrapList(join(writeTree({ 'list.yaml': text }), 'list.yaml'))

  it('is read the same as Windows saves it', async () => {
    expect(await read(savedOnWindows(`---\none: ${peer}\n`))).toEqual([peer])
  })

  it('is refused whole when it is empty or has a bad line', async () => {
    await expect(read('')).rejects.toThrow('names no peer')
    await expect(read(`one: ${peer}\ntwo: 10.0.0.2`)).rejects.toThrow(
      'list.yaml:2: "10.0.0.2" is not the address of a peer',
    )
  })
})
