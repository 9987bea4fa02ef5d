// Runs each command with --json, so that as many keys as can be show up. A new command needs a step here.
// Add steps, and leave the others as they are: the release's report names their flags.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { deadGateway } from '../support/cli.js'
import { writeTree } from '../support/files.js'

/** Nothing in the scenario holds it. */
export const absentCid = 'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e'

const artifact = (cid) => `---
version: 2
title: A pamphlet
description: Scanned from the first printing
files: [{ name: Scan, mediaType: text/plain, filename: scan.txt, cid: ${cid} }]
fromYear: 1972
decades: [1970]
---
`

function writeInputs({ folder, kubo }) {
  const config = {
    providers: {
      disk: { type: 'directory', path: 'disk' },
      node: { type: 'kubo', url: kubo.url, gateway: kubo.gateway },
      down: { type: 'kubo', url: deadGateway },
    },
    store: { limit: '1GB' },
    retry: { attempts: 1, minDelay: 1, maxDelay: 1 },
    retrieval: { maxWait: 1 },
    names: { dnsServers: ['127.0.0.1:9'], ethereumRpc: deadGateway },
    service: { allowAddresses: ['127.0.0.1/32'] },
  }
  const publishers = { live: { type: 'ipns' }, eth: { type: 'ens', name: 'example.eth' } }
  const files = {
    'names.json': JSON.stringify({ ...config, providers: { node: config.providers.node }, routers: [], publishers }),
    'site/a.txt': 'a',
    'site/more/b.txt': 'b',
    'site/.hidden': '',
    'note.txt': 'note',
    'lone.txt': 'lone',
    'closing.txt': 'closing',
    'closing/.keep': '',
  }
  writeTree({ ...files, 'carpin.json': JSON.stringify(config), 'disk/.keep': '', 'spare/.keep': '' }, folder)
}

async function setUpProviders({ run }) {
  await run('provider add', 'spare --type directory --set path=spare')
  await run('provider add', 'closing --type directory --set path=closing')
  await run('pin', 'closing.txt --to closing')
  await run('provider rename', 'closing closed')
  await run('provider remove', 'closed')
  await run('unpin', 'closing.txt')
  await run('provider ls')
  await run('provider ls', '--types')
  await run('provider check', 'disk down --round-trip', { exit: 1 })
  await run('provider bootstrap', 'node /ip4/127.0.0.1/tcp/9/p2p/QmNnooDu7bfjPFoTZYxMNLWUQJyrVwtbZg5gBMjTezGAJN')
}

async function pinAndRead({ run }) {
  const site = await run('pin', 'site --to disk,node')
  const note = await run('pin', 'note.txt --to disk,down', { exit: 1 })
  await run('pin', 'nothing', { exit: 1 })
  await run('pin', '', { exit: 2 })
  await run('ls')
  await run('ls', 'site --recursive')
  await run('ls', '--remote disk')
  await run('status')
  await run('status', note.cid)
  await run('diff', 'site/more ./site')
  await run('pin', 'site/a.txt --name kept --to disk')
  await run('pin', 'site/more/b.txt --name kept --to disk --keep 1')
  await run('unpin', 'kept')
  const named = { env: { CARPIN_CONFIG: 'names.json', CARPIN_MAKE_KEYS: 'true', CARPIN_ROUTERS: '' }, home: 'named' }
  await run('pin', 'site --to node --publish live,eth', named)
  await run('status', 'site', named)
  await run('publish', 'site --to live,eth', named)
  await run('publish', `${absentCid} --to live`, { ...named, exit: 1 })
  await run('get', site.cid)
  await run('get', `${site.cid} --output got`)
  await run('get', `${site.cid} --car --output got.car`)
  await run('get', `${absentCid} --offline`, { exit: 1 })
  return { site, note }
}

async function packAndMatch({ run }, { site }) {
  await run('cid', 'site')
  await run('pack', 'site --output site.car')
  await run('inspect', 'site.car')
  await run('unpack', 'site.car --output unpacked')
  await run('match', `site ${site.cid}`)
  await run('match', `site/more ${site.cid} --offline`, { exit: 1 })
  await run('completion', 'bash')
}

async function moveAndSync({ run, start, folder }, { site, note }) {
  const members = [{ ensname: 'member', quotum: '1000', manifest: `/ipfs/${note.cid}` }]
  const sets = {
    'list.txt': `${site.cid}\n${absentCid}\nnonsense\n`,
    'pins.yaml': 'providers: [disk]\npins: { more: ./site/more }',
    'consortium.json': JSON.stringify({ type: 'consortium', quotum: '1000', members }),
    'archive/artifacts/pamphlet.md': artifact(note.cid),
  }
  writeTree(sets, folder)
  await run('migrate', '--from disk --to spare --dry-run')
  await run('migrate', '--from disk --to spare --dry-run --follow-links')
  await run('migrate', 'list.txt --to spare', { exit: 1 })
  await run('sync', 'pins.yaml')
  await run('sync', 'consortium.json --dry-run', { exit: 1 })
  await (await start('sync', 'pins.yaml --watch')).stop()

  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false']
  const env = { PATH: process.env.PATH, HOME: folder }
  for (const step of ['init', 'add --all', 'commit --message=first']) {
    const args = [...settings.flatMap((setting) => ['-c', setting]), ...step.split(' ')]
    execFileSync('git', args, { cwd: join(folder, 'archive'), env, stdio: 'pipe' })
  }
  await run('archive', '--repo archive --mode pin --to disk')
  await run('archive', '--repo archive --mode history --output artifacts')
  await run('archive', '--repo archive --mode history --output cids')
  writeTree({ 'archive/artifacts/pamphlet.md': artifact('nonsense') }, folder)
  await run('archive', '--repo archive', { exit: 1 })
}

async function auditAndSign({ run, folder }, { site }) {
  rmSync(join(folder, 'disk', `${site.cid}.car`))
  await run('audit', '--repair', { exit: 1 })
  await run('audit', `${site.cid} --links --report proof.csv`)
  await run('key new')
  await run('key rotate')
  await run('key ls')
  const { anchor } = await run('receipt', '--output chain.car --pin --to disk')
  await run('receipt verify', `chain.car --anchor ${anchor} --list`)
  await run('receipt import', `chain.car --anchor ${anchor}`, { home: 'other' })
}

async function keepHouse({ run, start, postgres }) {
  await run('token create', 'first --quota 1GB --rate 100/s --expires-in 1d')
  await run('token rotate', 'first')
  await run('token revoke', 'first')
  await run('token ls')
  await run('pin', 'lone.txt --to disk')
  await run('unpin', 'lone.txt')
  await run('gc')
  await run('backup', 'ledger.backup')
  await run('restore', 'ledger.backup', { home: 'restored' })
  await run('rebuild', '--from disk', { home: 'restored' })

  const fleet = { home: 'other', env: { CARPIN_DATABASE_URL: await postgres.newDatabase(), CARPIN_STORE: 'shared' } }
  await run('fleet move', '', fleet)
  const worker = await start('worker', '', fleet)
  await run('fleet ls', '', fleet)
  await worker.stop()
}

/** Gives the pins `site` and `note`, which stay in the home. */
export async function runEveryCommand(stage) {
  writeInputs(stage)
  await setUpProviders(stage)
  const pins = await pinAndRead(stage)
  for (const steps of [packAndMatch, moveAndSync, auditAndSign, keepHouse]) await steps(stage, pins)
  return pins
}
