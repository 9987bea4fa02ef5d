// A folder of 10,000 files to a `static` bucket, against `rclone copy` of the same files.
import assert from 'node:assert/strict'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { seededBytes, writeTree } from '../../test/support/files.js'
import { minioBin, startMinio } from '../../test/support/minio.js'
import { findProgram } from '../../test/support/programs.js'
import * as bench from '../lib/index.js'

const { carpin, formatRatio, interleave, measure, quick, scratchFolder, table, timeAndMemoryCell } = bench

/** As many as carpin uses. */
const transfers = 32
const rounds = quick ? 1 : 3
const rclone = findProgram('rclone')
if (!minioBin || !rclone) process.exit(0)
scratchFolder()

function filesOf(count, sizeOf) {
  const entries = Array.from({ length: count }, (_, index) => [`${index}.bin`, seededBytes(sizeOf(index), `${index}`)])
  return writeTree(Object.fromEntries(entries))
}
const count = quick ? 1000 : 10_000
const sets = {
  'of 0.2 to 1.7 kB': filesOf(count, (index) => 200 + ((index * 7919) % 1500)),
  'like `nft`': quick ? filesOf(count, (index) => (index % 2 ? 400 : 100_000)) : bench.makeSets('nft').nft,
}

/** Each run has a new MinIO, so that none pays for what another left. */
async function withBucket(run) {
  const data = scratchFolder()
  const minio = await startMinio({ home: data })
  try {
    const bucket = await minio.makeBucket()
    const result = await run(bucket)
    const objects = readdirSync(join(data, 'data', bucket.bucket), { recursive: true })
    assert.ok(objects.filter((name) => name.endsWith('xl.meta')).length >= count, 'Not every file arrived')
    return result
  } finally {
    await minio.stop()
    rmSync(data, { recursive: true })
  }
}

async function pin(folder, bucket) {
  const home = writeTree({ 'carpin.yaml': JSON.stringify({ providers: { www: { type: 'static', ...bucket } } }) })
  const result = await measure(carpin('pin', folder), { cwd: home, env: { ...bench.plainEnv, CARPIN_HOME: home } })
  rmSync(home, { recursive: true })
  return result
}

function copy(folder, { url, bucket, accessKeyId, secretAccessKey }) {
  const env = {
    HOME: scratchFolder(),
    RCLONE_S3_PROVIDER: 'Minio',
    RCLONE_S3_ENDPOINT: url,
    RCLONE_S3_ACCESS_KEY_ID: accessKeyId,
    RCLONE_S3_SECRET_ACCESS_KEY: secretAccessKey,
  }
  return measure([rclone, 'copy', folder, `:s3:${bucket}`, '--transfers', `${transfers}`], { env })
}

const rows = []
for (const [name, folder] of Object.entries(sets)) {
  // Neither should be the one that reads it from the disk.
  for (const file of readdirSync(folder)) readFileSync(join(folder, file))
  const { ours, theirs } = await interleave(
    {
      ours: () => withBucket((bucket) => pin(folder, bucket)),
      theirs: () => withBucket((bucket) => copy(folder, bucket)),
    },
    { rounds },
  )
  rows.push([
    `${count.toLocaleString('en')} ${name}`,
    timeAndMemoryCell(ours),
    timeAndMemoryCell(theirs),
    formatRatio(theirs.seconds / ours.seconds),
  ])
}

bench.report(
  'static',
  `## A static bucket

A folder goes to MinIO with ${transfers} transfers at a time. carpin also packs it and stores its CAR.

${table([['files', '`carpin pin`', '`rclone copy`', "rclone's time over carpin's"], ...rows])}`,
)
