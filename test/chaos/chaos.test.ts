import { execFile } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createPinner } from '@carpin/core'
import { describe, expect, onTestFinished, test } from 'vitest'
import { repository, writeTree } from '../support/files.js'
import { kuboBin } from '../support/kubo.js'
import { minioBin } from '../support/minio.js'
import { listOf } from '../support/pinner.js'
import { initdbBin } from '../support/postgres.js'
import { checkCopies, checkDuplicates, checkStorage } from './checks.js'
import { judgeFlatness } from './flatness.js'
import { createSite, startProviders, stopProviders } from './site.js'
import { bytesOf } from './uploads.js'

function runChaos(...args) {
  return new Promise((resolve) => {
    const done = (error, stdout, stderr) => resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr })
    const child = execFile(process.execPath, [join(repository, 'test/chaos/run.js'), ...args], done)
    onTestFinished(() => void child.kill())
  })
}

describe.skipIf(!kuboBin || process.platform === 'win32')('chaos', { timeout: 1_500_000 }, () => {
  // As many faults as there are kinds, so that each strikes once.
  test.for([
    ['embedded', 17],
    ['fleet', 21],
  ])('%s: no acknowledged upload is lost in %d faults', async ([mode, faults], { skip }) => {
    skip(mode === 'fleet' && !(minioBin && initdbBin))
    const { code, stdout, stderr } = await runChaos('--mode', mode, '--uploads', '60', '--faults', `${faults}`)
    expect(stdout, stderr).not.toBe('')
    const report = JSON.parse(stdout)
    expect(report.problems).toEqual([])
    expect(code, stderr).toBe(0)
    expect(report.lostAnswers).toBeGreaterThan(0)
    expect(report.faults).toBe(faults)
    expect(report.acknowledged).toBeGreaterThanOrEqual(60)
  })

  test('each check fails when it should', async () => {
    const providers = await startProviders(['pinion'])
    onTestFinished(() => stopProviders(providers))
    const [{ double, kubo }] = providers
    const site = await createSite({ providers })
    const pinner = await createPinner(site.options)
    onTestFinished(() => pinner.close())
    const uploads = []
    for (const seed of ['dropped', 'hollow', 'doubled', 'resent', 'swapped']) {
      const files = [{ size: 100, seed }]
      const { cid, id } = await pinner.pin(bytesOf(files[0]))
      uploads.push({ cid, id, files, to: ['pinion'] })
    }
    const pins = await listOf(pinner.list())
    const check = async () => [
      ...(await checkCopies(site, uploads, pins)),
      ...(await checkDuplicates(site)).problems,
      ...checkStorage(site, pins),
    ]
    expect(await check()).toEqual([])

    const [dropped, hollow, doubled, resent, swapped] = uploads
    const store = join(pinner.home, 'store')
    await double.forget(dropped.cid)
    // The provider goes on listing this one.
    await (await kubo.rpc('pin/rm', { arg: hollow.cid })).text()
    double.seed([{ cid: doubled.cid }])
    // Removing the second pin does not excuse the upload.
    await fetch(`${double.url}/upload/api/v1/?format=car`, {
      method: 'POST',
      headers: { authorization: `Bearer ${double.config.token}` },
      body: readFileSync(join(store, `${resent.cid}.car`)),
    }).then((reply) => reply.text())
    await double.remove(double.pins.at(-1))
    Object.assign(swapped, { id: 'unknown', files: dropped.files })
    writeTree({ 'tmp/left': '' }, store)
    rmSync(join(store, `${doubled.cid}.car`))
    expect((await check()).sort()).toEqual(
      [
        ...[dropped, hollow].flatMap(({ cid }) => [
          `lost: ${cid} was acknowledged, and is not whole at pinion`,
          `false claim: ${cid} is called pinned at pinion`,
        ]),
        `held twice: ${doubled.cid} at pinion`,
        `sent twice: ${resent.cid} to pinion, though no answer was lost`,
        `lost: the pin of ${swapped.cid}`,
        `lost: ${swapped.cid} has other bytes at pinion`,
        `temporary file: ${join(store, 'tmp', 'left')}`,
        `false claim: ${doubled.cid} is not stored`,
      ].sort(),
    )
  })
})

test("a soak's rule forgives warm-up and spikes, and not a slow leak", () => {
  const judge = (sampleAt) => {
    const { rss, handles } = judgeFlatness(Array.from({ length: 360 }, (_, n) => sampleAt(n)))
    return [rss.isFlat, handles.isFlat]
  }
  expect(judge((n) => ({ rss: Math.min(150, 80 + n), handles: n % 10 ? 30 : 90 }))).toEqual([true, true])
  expect(judge((n) => ({ rss: 150 + n / 10, handles: 30 }))).toEqual([false, true])
  expect(judge((n) => ({ rss: 150, handles: 30 + n / 20 }))).toEqual([true, false])
})
