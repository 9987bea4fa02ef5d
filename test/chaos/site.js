// A whole installation on loopback: real carpin processes, their ledger and store, and providers.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { startDouble } from '../doubles/index.js'
import { cliPath, deadGateway } from '../support/cli.js'
import { temporaryFolder } from '../support/files.js'
import { startKubo } from '../support/kubo.js'
import { Member } from './member.js'

/** Each has a Kubo of its own, so that what one lacks cannot be found at another. */
export async function startProviders(types = ['pinata', 'pinion', 'kubo']) {
  const start = async (type) => {
    const kubo = await startKubo()
    return { name: type, kubo, double: await startDouble(type, kubo) }
  }
  return Promise.all(types.map(start))
}

export const stopProviders = (providers) =>
  Promise.all(providers.flatMap(({ kubo, double }) => [double.stop(), kubo.stop()]))

export async function startBackEnds({ minioHome = temporaryFolder() } = {}) {
  const [{ startPostgres }, { startMinio }] = await Promise.all([
    import('../support/postgres.js'),
    import('../support/minio.js'),
  ])
  const [postgres, minio] = await Promise.all([startPostgres(), startMinio({ home: minioHome })])
  return { postgres, minio, minioHome }
}

async function sharedState({ postgres, minio }) {
  const { url: endpoint, bucket, accessKeyId, secretAccessKey } = await minio.makeBucket()
  const store = { url: `s3://${bucket}/cars`, endpoint, accessKeyId, secretAccessKey }
  return { bucket, databaseUrl: await postgres.newDatabase(), store }
}

/**
 * With `backEnds` it is a fleet, where each process has a home of its own and servers leave the background work to
 * the workers. Without, all processes share one home. Nothing runs until `start()`.
 */
export async function createSite({ providers, backEnds, servers = 1, workers = 0, homes, settings = {} }) {
  const folder = temporaryFolder()
  const { bucket, databaseUrl, store } = backEnds ? await sharedState(backEnds) : {}
  const configOf = ({ name, double }) => [name, { ...double.config, stallTimeout: '5s', ...settings.provider }]
  const options = {
    databaseUrl,
    store: { ...store, limit: settings.storeLimit },
    providers: Object.fromEntries(providers.map(configOf)),
    gateways: [deadGateway],
    retry: settings.retry ?? { attempts: 4, minDelay: '50ms', maxDelay: '500ms', confirmTimeout: '10s' },
  }
  const env = { PATH: process.env.PATH, CARPIN_CONFIG: join(folder, 'carpin.json') }
  writeFileSync(env.CARPIN_CONFIG, JSON.stringify(options), { mode: 0o600 })

  const homeOf = (name) => join(homes ?? folder, backEnds ? name : 'home')
  const some = (count, role, args) =>
    Array.from({ length: count }, (_, index) => {
      const name = `${role}-${index + 1}`
      return new Member({
        name,
        args,
        env,
        nodeFlags: settings.nodeFlags,
        home: homeOf(name),
        logFile: join(folder, `${name}.log`),
      })
    })
  const serve = ['serve', '--port', '0', '--log-level', 'warn', ...(backEnds ? ['--no-work'] : [])]
  const site = {
    mode: backEnds ? 'fleet' : 'embedded',
    folder,
    providers,
    bucket,
    ...backEnds,
    options: { ...options, home: homeOf('operator') },
    servers: some(servers, 'server', serve),
    workers: some(workers, 'worker', ['worker']),
    /** `{ effect, from, to }` for each fault that has ended. */
    history: [],
    members: () => [...site.servers, ...site.workers],
    start: () => Promise.all(site.members().map((member) => member.start())),
    stop: (signal) => Promise.all(site.members().map((member) => member.stop(signal))),
    /** Runs a command as the operator would. */
    async carpin(...args) {
      const child = spawn(process.execPath, [cliPath, ...args], { env: { ...env, CARPIN_HOME: site.options.home } })
      const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
      return { code, stdout, stderr }
    },
  }
  return site
}
