import { execFile } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { Ajv } from 'ajv'
import { describe, expect, onTestFinished, test } from 'vitest'
import { parse } from 'yaml'
import { repository, sharedPath, temporaryFolder } from '../support/files.js'
import { clientOf, fileOf, startService, startSite } from './support.js'

const spec = process.env.PINNING_API_SPEC ?? sharedPath('fixtures/ipfs-pinning-service.yaml')
const suite = join(repository, 'test/node_modules/@ipfs-shipyard/pinning-service-compliance/dist/src/index.js')
/** Four of its nine need the specification. */
const checks = spec ? 9 : 5

async function runSuite({ withContent }) {
  // The gateway never answers, as on a network where nobody has the content.
  const { url, caller } = await startService({ gateways: [(await startSite(() => {})).url] })
  const [client, uploader] = [await caller('suite'), await caller('uploader')]
  const upload = { url: `${url}/upload`, headers: { authorization: `Bearer ${uploader.secret}` } }
  const data = {
    spec: spec ?? join(temporaryFolder(), 'absent.yaml'),
    output: temporaryFolder(),
    upload: withContent ? upload : undefined,
  }
  const hooks = JSON.stringify(new URL('./compliance-hooks.js', import.meta.url))
  const register = `import { register } from 'node:module'; register(${hooks}, ${JSON.stringify({ data })})`
  const args = ['--import', `data:text/javascript,${encodeURIComponent(register)}`, suite, '-s', url, client.secret]
  const running = promisify(execFile)(process.execPath, args, { cwd: data.output, env: { PATH: process.env.PATH } })
  onTestFinished(() => void running.child.kill('SIGKILL'))
  const { stdout } = await running
  const totals = readdirSync(data.output).find((name) => name.endsWith('.json'))
  const failures = new Set(stdout.match(/(?<=(?:❌|⚠️) ).*/g))
  return { ...JSON.parse(readFileSync(join(data.output, totals), 'utf8')), failures: [...failures] }
}

describe('the compliance suite', () => {
  test('passes every check that runs, once the content that it names exists', async () => {
    const { total, failed, failures } = await runSuite({ withContent: true })
    expect({ total, failed, failures }).toEqual({ total: checks, failed: 0, failures: [] })
  })

  test('otherwise fails only where it looks among pinned pins for content that nobody has', async () => {
    const failures = [
      'Count is equal to 1',
      'Name matches name provided during creation',
      expect.stringMatching(/^Can create a pin with name/),
    ]
    expect(await runSuite({ withContent: false })).toMatchObject({ total: checks, failed: 1, failures })
  })
})

test.skipIf(!spec)("replies fit the specification's own schemas", async () => {
  // The prose around them is not strict YAML.
  const [schemas] = /^components:.*?(?=^ {2}parameters:)/ms.exec(readFileSync(spec, 'utf8'))
  const formats = { int32: true, 'date-time': /^\d{4}-\d\d-\d\dT[\d:.]+Z$/ }
  const ajv = new Ajv({ strict: false, formats }).addSchema(parse(schemas), 'spec')
  const { url, caller } = await startService()
  const ci = await caller('ci')
  const replies = [
    ['PinStatus', 202, await ci.post('/pins', { cid: fileOf(0).cid })],
    [
      'PinStatus',
      202,
      await ci.post('/pins', { cid: fileOf(1).cid, name: 'a', meta: { a: 'b' }, origins: ['/p2p/Qm'] }),
    ],
    ['PinResults', 200, await ci.get('/pins?status=queued,pinning,pinned,failed')],
    ['Failure', 401, await clientOf(url).get('/pins')],
    ['Failure', 401, await clientOf(url, 'wrong').get('/pins')],
  ]
  for (const [name, status, reply] of replies) {
    ajv.validate(`spec#/components/schemas/${name}`, reply.body)
    expect([name, reply.status, ajv.errors]).toEqual([name, status, null])
  }
})
