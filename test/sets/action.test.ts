// Runs the action's entry point as GitHub's runner does: with its variables and files, and no arguments.
import { execFile, spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid, pack } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { parse } from 'yaml'
import { startDouble } from '../doubles/index.js'
import { repository, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { findProgram } from '../support/programs.js'
import { addTo, artifactFile, gitRepository, pinnedIn } from './support.js'

const manifestText = readFileSync(join(repository, 'action.yml'), 'utf8')
const manifest = parse(manifestText)
const actionlint = findProgram('actionlint')

describe.skipIf(!actionlint)('actionlint', () => {
  function lint(workflow) {
    const { folder } = gitRepository()
    const local = workflow.replaceAll(/uses: \S+\/carpin@\S+/g, 'uses: ./')
    writeTree({ 'action.yml': manifestText, [manifest.runs.main]: '', '.github/workflows/test.yml': local }, folder)
    return spawnSync(actionlint, ['-shellcheck=', '-pyflakes='], { cwd: folder, encoding: 'utf8' })
  }
  const page = readFileSync(join(repository, 'docs/github-action.md'), 'utf8')
  const workflows = [...page.matchAll(/```yaml\n(on:.*?)```/gs)].map(([, workflow]) => workflow)

  it("passes action.yml with each of the manual's workflows", () => {
    expect(workflows.length).toBeGreaterThan(1)
    for (const workflow of workflows) expect(lint(workflow)).toMatchObject({ status: 0, stdout: '' })
  })

  it('does read action.yml', () => {
    expect(lint(workflows[0].replace('path:', 'folder:')).stdout).toContain('input "folder" is not defined in action')
  })
})

describe.skipIf(!kuboBin)('the action', () => {
  let kubo
  let config
  beforeAll(async () => {
    kubo = await startKubo()
    config = { 'carpin.yaml': `providers:\n  node: { type: kubo, url: "${kubo.url}" }\n` }
  })
  afterAll(() => kubo?.stop())

  async function runAction(workspace, inputs, variables = {}) {
    const temp = writeTree({ output: '', summary: '' })
    const env = {
      ...{
        PATH: process.env.PATH,
        CARPIN_GATEWAYS: kubo.gateway,
        GITHUB_ACTIONS: 'true',
        RUNNER_TEMP: temp,
        ...variables,
      },
      ...{
        GITHUB_WORKSPACE: workspace,
        GITHUB_OUTPUT: join(temp, 'output'),
        GITHUB_STEP_SUMMARY: join(temp, 'summary'),
      },
    }
    expect(Object.keys(manifest.inputs)).toEqual(expect.arrayContaining(Object.keys(inputs)))
    for (const [name, input] of Object.entries(manifest.inputs))
      env[`INPUT_${name.toUpperCase()}`] = inputs[name] ?? input.default ?? ''
    const { code, log } = await new Promise((resolve) => {
      execFile(
        process.execPath,
        [join(repository, manifest.runs.main)],
        { cwd: workspace, env },
        (error, stdout, stderr) => resolve({ code: error?.code ?? 0, log: stdout + stderr }),
      )
    })
    const written = readFileSync(env.GITHUB_OUTPUT, 'utf8').matchAll(/^(\w+)<<(.+)\n([\s\S]*?)\n\2$/gm)
    const outputs = Object.fromEntries([...written].map(([, name, , value]) => [name, value]))
    expect(Object.keys(manifest.outputs)).toEqual(expect.arrayContaining(Object.keys(outputs)))
    const commands = log
      .replaceAll(/^::stop-commands::(.+)\n[\s\S]*?^::\1::\n/gm, '')
      .split('\n')
      .filter(Boolean)
    return { code, log, commands, outputs, summary: readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8') }
  }

  it('pins a folder whose name would be code to a shell', async () => {
    const path = '$(touch pwned); `touch pwned`'
    const workspace = writeTree({ ...config, [`${path}/index.html`]: 'site', [`${path}/.env`]: 'x' })
    const cid = String(await computeCid(join(workspace, path)))
    const { code, outputs, summary, commands } = await runAction(workspace, { path })
    expect([code, outputs]).toEqual([0, { cid, root: cid, cids: `["${cid}"]` }])
    expect(await pinnedIn(kubo, cid)).toEqual([true])
    expect(summary).toContain(`<td>${cid}</td><td>node</td><td>pinned</td>`)
    expect(summary).toContain(`<a href="https://${cid}.ipfs.inbrowser.link/">`)
    expect(commands).toEqual([expect.stringMatching(/^::warning::Dot files/)])
    expect(existsSync(join(workspace, 'pwned'))).toBe(false)
  })

  it('pins a CAR, masks the token, and fails when the provider does', async () => {
    const pinata = await startDouble('pinata', kubo)
    onTestFinished(() => pinata.stop())
    const { token } = pinata.config
    const workspace = writeTree({
      'carpin.json': JSON.stringify({ providers: { pinata: { ...pinata.config, token: '${JWT}' } } }),
    })
    const { root } = await pack(Buffer.from('a build'), { output: join(workspace, 'build.car') })
    const { code, outputs, commands, log } = await runAction(workspace, { car: 'build.car' }, { JWT: token })
    expect([code, outputs.cid, commands]).toEqual([0, String(root), [`::add-mask::${token}`]])
    expect(log.split(token)).toHaveLength(2)

    const refused = await runAction(workspace, { car: 'build.car' }, { JWT: 'wrong-token' })
    expect([refused.code, refused.commands.at(-1)]).toEqual([
      1,
      expect.stringMatching(/^::error::.* is not pinned: pinata/),
    ])
  })

  it('syncs a set, and keeps its names text in the log, the outputs and the summary', async () => {
    const cid = await addTo(kubo, 'in a set')
    const name = '<b>x</b>\n::error::forged ##[error]forged'
    const workspace = writeTree({ ...config, 'pins.yaml': JSON.stringify({ pins: { [name]: cid } }) })
    const { code, outputs, summary, commands } = await runAction(workspace, { set: 'pins.yaml' })
    expect([code, JSON.parse(outputs.pins), commands]).toEqual([0, { [name]: cid }, []])
    expect(summary).toContain('<td>&#60;b&#62;x')
    expect(await pinnedIn(kubo, cid)).toEqual([true])
  })

  it('prunes in favour of an empty version only with force', async () => {
    const workspace = writeTree({ ...config, 'pins.yaml': 'pins: { notes: ./notes }', notes: 'worth keeping' })
    const variables = { CARPIN_HOME: writeTree({}) }
    const sync = (more) => runAction(workspace, { set: 'pins.yaml', prune: 'true', ...more }, variables)
    const old = JSON.parse((await sync()).outputs.pins).notes
    writeTree({ notes: '' }, workspace)
    const held = await sync()
    expect([held.code, held.commands]).toEqual([1, [expect.stringMatching(/^::error::.*the new version is empty/)]])
    expect(await pinnedIn(kubo, old)).toEqual([true])
    expect([(await sync({ force: 'true' })).code, await pinnedIn(kubo, old)]).toEqual([0, [false]])
  })

  it("takes Ace Archive's inputs, and annotates a bad artifact", async () => {
    const service = await startDouble('psa', kubo)
    onTestFinished(() => service.stop())
    const cid = await addTo(kubo, 'in an archive')
    const repo = gitRepository()
    repo.commit({ 'artifacts/a.md': artifactFile({ 'a.txt': cid }) })
    const { url, token } = service.config
    const pinned = await runAction(repo.folder, {
      mode: 'pin',
      path: 'artifacts',
      'pin-endpoint': url,
      'pin-token': token,
    })
    expect([pinned.code, pinned.commands[0], pinned.outputs.cids]).toEqual([0, `::add-mask::${token}`, `["${cid}"]`])
    expect(JSON.parse(pinned.outputs.artifacts)).toMatchObject({
      root: pinned.outputs.root,
      artifacts: [{ slug: 'a' }],
    })
    expect(await service.roots()).toEqual([cid])

    writeTree({ 'artifacts/b,c.md': artifactFile({ 'b.txt': 'nonsense' }) }, repo.folder)
    const { code, commands } = await runAction(repo.folder, { mode: 'validate' })
    expect([code, commands]).toEqual([1, ['::error file=artifacts/b%2Cc.md,line=8::files[0].cid is not a CID']])
  })

  it.each([
    [{}, 'Give one of the inputs'],
    [{ path: '.', set: 'pins.yaml' }, 'Give one of the inputs'],
    [{ path: '.', 'dry-run': 'yes' }, 'The input dry-run is not valid'],
    [{ path: '.' }, 'No provider is configured'],
  ])('refuses %j', async (inputs, message) => {
    const { code, commands } = await runAction(writeTree({}), inputs)
    expect([code, commands]).toEqual([1, [expect.stringContaining(`::error::${message}`)]])
  })
})
