import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { collect, seededBytes, temporaryFolder } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { gate, listOf, openPinner } from '../support/pinner.js'
import { asText, attempt, big, files, gatewayFor, packInto, packSite, readTree } from './site.ts'

describe.skipIf(!kuboBin)('reading through gateways', () => {
  let kubo
  let site
  let file
  beforeAll(async () => {
    kubo = await startKubo()
    site = await packSite(kubo)
    file = await packInto(kubo, big)
  })
  afterAll(() => kubo?.stop())

  const gateway = (behaviour, options) => gatewayFor(kubo, behaviour, options)
  /** It starts no second source unless a test asks for that, so requests can be counted on a slow machine too. */
  const through = (gateways, retrieval = {}, options = {}) =>
    openPinner({
      gateways: gateways.map((each) => each.url ?? each),
      retrieval: { hedgeDelay: '1h', stallTimeout: '1h', ...retrieval },
      ...options,
    })
  const expectBytes = async (chunks, expected) => expect((await collect(chunks)).equals(expected)).toBe(true)
  const leaves = () => file.blocks.filter(({ cid }) => cid.code === 0x55)
  const bad = ['refuse', 'hang', 'html', 'flip-bit', 'stop-halfway']

  test('gets the right bytes from behind gateways that refuse, hang, send HTML, flip a bit and stop halfway', async () => {
    const gateways = await Promise.all(bad.map((behaviour) => gateway(behaviour)))
    const pinner = await through([...gateways, kubo.gateway], { hedgeDelay: 100 })
    await expectBytes(pinner.get(`${site.root}/big.bin`), big)
    for (const { requests } of gateways) expect(requests.length).toBeGreaterThan(0)
  })

  test('with no honest gateway it fails, says what each did, and has passed on no wrong byte', async () => {
    const gateways = await Promise.all(bad.map((behaviour) => gateway(behaviour)))
    const pinner = await through(gateways, { hedgeDelay: 100, stallTimeout: '1s' })
    const { bytes, error } = await attempt(pinner.get(file.root))
    expect(error).toMatchObject({ code: 'unretrievable', retryable: true })
    expect(bytes.length).toBeLessThan(big.length)
    expect(big.subarray(0, bytes.length).equals(bytes)).toBe(true)
    const lines = error.message.split('\n')
    expect(lines[0]).toContain(file.root)
    expect(lines.slice(1).map((line) => line.split(': ')[0])).toEqual(gateways.map(({ url }) => url))
    expect(lines[2]).toContain('stalled')
  })

  test.each([
    ['refuse', 'answered 403: blocked', false],
    ['absent', 'answered 404', false],
    ['error', 'answered 500', true],
    ['html', 'sent text/html, not a CAR', false],
    ['flip-bit', 'does not match its hash', false],
    ['stop-halfway', 'the connection was dropped', true],
    ['flood', 'not the next ones', false],
  ])('a lone %s gateway gives an error that says so', async (behaviour, words, retryable) => {
    const pinner = await through([await gateway(behaviour)], { maxUnproven: '1MB' })
    const { bytes, error } = await attempt(pinner.get(file.root))
    expect(error).toMatchObject({ code: 'unretrievable', retryable, message: expect.stringContaining(words) })
    expect(big.subarray(0, bytes.length).equals(bytes)).toBe(true)
  })

  test('one request serves a path, a sharded folder and a range', async () => {
    const honest = await gateway('honest')
    const pinner = await through([honest])
    await expectBytes(pinner.get(`${site.root}/many/77.json`), files['many/77.json'])
    await expectBytes(pinner.get(`${site.root}/odd name 100%?#é.txt`), Buffer.from('odd'))
    await expectBytes(pinner.get(`${site.root}/zeros.bin`), files['zeros.bin'])
    await expectBytes(
      pinner.get(`${site.root}/big.bin`, { range: { start: 200_000, end: 200_100 } }),
      big.subarray(200_000, 200_100),
    )
    expect(honest.requests).toHaveLength(4)
    expect(honest.sent).toBeLessThan(100_000)
  })

  test.each(['stop-halfway', 'end-halfway', 'flip-bit'])(
    'goes on from the first missing block after %s',
    async (behaviour) => {
      const honest = await gateway('honest')
      const pinner = await through([await gateway(behaviour, { share: 0.6 }), honest])
      await expectBytes(pinner.get(`${site.root}/big.bin`), big)
      expect(honest.sent).toBeGreaterThan(0)
      expect(honest.sent).toBeLessThan(big.length * (behaviour === 'stop-halfway' ? 0.9 : 0.5))
      expect(honest.requests).toHaveLength(1)
    },
  )

  test('goes on by root/path where a gateway refuses the CIDs of children', async () => {
    const dedicated = await gateway('roots-only', { roots: [site.root] })
    const pinner = await through([await gateway('flip-bit'), dedicated])
    await expectBytes(pinner.get(`${site.root}/big.bin`), big)
    expect(dedicated.requests.at(-1).url).toMatch(new RegExp(`${site.root}/big.bin.*entity-bytes=[1-9]`))
    expect(dedicated.sent).toBeLessThan(big.length / 2)
  })

  test('starts a second gateway when the first goes quiet in mid-stream', async () => {
    const pinner = await through([await gateway('stall-halfway'), kubo.gateway], { hedgeDelay: 50 })
    await expectBytes(pinner.get(file.root), big)
  })

  test('a leaf that a gateway leaves out is fetched elsewhere, or named', async () => {
    const { cid } = leaves()[40]
    const lacking = await gateway('omit', { cids: [cid] })
    await expectBytes((await through([lacking, kubo.gateway])).get(`${site.root}/big.bin`), big)

    const { bytes, error } = await attempt((await through([lacking])).get(`${site.root}/big.bin`))
    expect(bytes.equals(big.subarray(0, 40 * 4096))).toBe(true)
    expect(error).toMatchObject({ code: 'unretrievable', retryable: false })
    expect(error.message).toContain(`block ${cid} of ${site.root}/big.bin`)
  })

  test.each(['honest', 'reverse', 'repeat', 'label-raw', 'raw-only', 'roots-only'])(
    'reads, lists, exports and extracts through a %s gateway',
    async (behaviour) => {
      const pinner = await through([await gateway(behaviour, { roots: [site.root] })])
      await expectBytes(pinner.get(`${site.root}/big.bin`), big)
      await expectBytes(pinner.get(`${site.root}/zeros.bin`), files['zeros.bin'])
      await expectBytes(pinner.getCar(site.root), site.car)
      expect(await listOf(pinner.entries(`${site.root}/many`))).toHaveLength(120)
      const resolved = await pinner.resolve(`${site.root}/big.bin`)
      await expectBytes(resolved.read({ start: 399_000 }), big.subarray(399_000))
      const target = join(temporaryFolder(), 'site')
      await pinner.extract(site.root, target)
      expect(asText(readTree(target))).toEqual(asText(files))
    },
  )

  test('blocks that come early wait on disk once they outgrow memory', async () => {
    const content = seededBytes(11 * 2 ** 20, 'large')
    const { root } = await packInto(kubo, content, {})
    await expectBytes((await through([await gateway('reverse')])).get(root), content)
  })

  test('a name that does not exist is not_found, proved by the blocks', async () => {
    const pinner = await through([kubo.gateway])
    for (const path of ['nope', 'many/nope', 'big.bin/nope']) {
      await expect(pinner.stat(`${site.root}/${path}`)).rejects.toMatchObject({ code: 'not_found' })
    }
  })

  test.each(['rate-limit', 'fetching'])('waits on a gateway that says %s, but not past maxWait', async (behaviour) => {
    const busy = await gateway(behaviour, { times: 2 })
    await expectBytes((await through([busy])).get(file.root), big)
    expect(busy.requests).toHaveLength(3)

    const { error } = await attempt((await through([await gateway(behaviour, { retryAfter: 900 })])).get(file.root))
    expect(error).toMatchObject({ code: 'unretrievable', retryable: true })
    expect(error.retryAfterMs).toBeGreaterThan(600_000)
  })

  test('remembers, across processes, which gateways are unwell and which asked for a pause', async () => {
    const gateways = [
      await gateway('flip-bit'),
      await gateway('rate-limit', { retryAfter: 900 }),
      await gateway('honest'),
    ]
    const home = temporaryFolder()
    const first = await through(gateways, {}, { home })
    await expectBytes(first.get(file.root), big)
    await first.close()

    const asked = gateways.map(({ requests }) => requests.length)
    const second = await through(gateways, {}, { home })
    expect(await second.gatewayHealth()).toMatchObject([
      { gateway: gateways[2].url, state: 'healthy', successes: 1, failures: 0 },
      { gateway: gateways[0].url, state: 'failing', lastError: expect.stringContaining('hash') },
      { gateway: gateways[1].url, state: 'rate_limited' },
    ])
    await expectBytes(second.get(file.root), big)
    expect(gateways.map(({ requests }) => requests.length)).toEqual([asked[0], asked[1], asked[2] + 1])
  })

  test.each(['unixfs-v1-2025', 'unixfs-v0-2015', 'kubo-v1'])(
    'proves plain bytes by packing them under %s',
    async (profile) => {
      const content = seededBytes(1_200_000, profile)
      const { root, car } = await packInto(kubo, content, { profile })
      const pinner = await through([await gateway('plain')])
      await expectBytes(pinner.get(root), content)
      expect(await pinner.pinCid(root)).toMatchObject({ state: 'pinned', size: car.length })
    },
  )

  test('plain bytes that no profile proves are refused, unless the user opts in', async () => {
    const plain = await gateway('plain')
    const refused = await attempt((await through([plain])).get(file.root))
    expect(refused.bytes).toHaveLength(0)
    expect(refused.error.message).toContain('no known profile')

    const notices = []
    const trusting = await through(
      [await gateway('html'), plain],
      { allowUnverified: true },
      { onNotice: (notice) => notices.push(notice) },
    )
    await expectBytes(trusting.get(`${site.root}/big.bin`, { range: { start: 10, end: 9000 } }), big.subarray(10, 9000))
    expect(notices).toEqual([{ level: 'warn', message: expect.stringContaining('NOT verified') }])
    expect(await trusting.pinCid(file.root).catch((error) => ({ error: error.message }))).toMatchObject({
      error: expect.stringContaining('no known profile'),
    })
  })

  test("takes templates, and keeps a gateway's key out of errors and health", async () => {
    const honest = await gateway('honest')
    await expectBytes((await through([`${honest.url}/ipfs/%s?key=hush`])).get(`${site.root}/big.bin`), big)
    expect(honest.requests[0].url).toMatch(/big\.bin\?key=hush&format=car/)

    const pinner = await through([`${(await gateway('error')).url.replace('//', '//me:hush@')}/hush/%s?token=hush`])
    const { error } = await attempt(pinner.get(file.root))
    expect(error.message + JSON.stringify(await pinner.gatewayHealth())).not.toContain('hush')
  })

  test('the store comes first, and offline reads nothing else', async () => {
    const honest = await gateway('honest')
    const pinner = await through([honest])
    await expect(pinner.stat(site.root, { offline: true })).rejects.toMatchObject({ code: 'not_found' })
    await pinner.pinCar(site.path)
    await expectBytes(pinner.get(file.root), big)
    expect(honest.requests).toEqual([])
  })

  test('a block that the store has is taken from it when the gateway leaves it out', async () => {
    const leaf = leaves()[40]
    const pinner = await through([await gateway('omit', { cids: [leaf.cid] })])
    await pinner.pin(leaf.bytes)
    await expectBytes(pinner.get(file.root), big)
    expect(await pinner.pinCid(file.root)).toMatchObject({ state: 'pinned', size: file.car.length })
  })

  test('the bytes are right when an answer that was overtaken moves again', async () => {
    const overtaken = gate()
    const halting = await gateway(
      async ({ honest, response }) => {
        const { type, body } = await honest()
        response.writeHead(200, { 'content-type': type }).write(body.subarray(0, 100_000))
        await overtaken
        response.end(body.subarray(100_000))
      },
      { times: 1 },
    )
    const blocks = await gateway('raw-only')
    const pinner = await through([halting, blocks], { hedgeDelay: 200 })
    const parts = []
    for await (const chunk of pinner.get(file.root)) if (parts.push(chunk) === 26) overtaken.open()
    expect(Buffer.concat(parts).equals(big)).toBe(true)
    expect(blocks.requests.length).toBeGreaterThan(0)
  })

  test('an abort, or closing the pinner, ends a read that is waiting', async () => {
    for (const how of ['abort', 'close']) {
      const stop = new AbortController()
      const pinner = await through([await gateway(() => (how === 'abort' ? stop.abort() : pinner.close()))])
      expect((await attempt(pinner.get(file.root, { signal: stop.signal }))).error).toMatchObject({ code: 'aborted' })
    }
  })

  test('a reader that leaves early closes the connection', async () => {
    let closed
    const watched = await gateway(async ({ honest, response }) => {
      const { type, body } = await honest()
      closed = new Promise((resolve) => response.on('close', resolve))
      response.writeHead(200, { 'content-type': type }).write(body.subarray(0, 100_000))
    })
    for await (const chunk of (await through([watched])).get(file.root)) {
      expect(chunk.length).toBe(4096)
      break
    }
    await closed
  })
})
