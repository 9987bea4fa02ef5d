// Moves a collection from one provider to all the others in carpin.yaml, with every CID intact. Run it again to resume.
//
//   node examples/move-collection.js pinata [NAME]
//
// NAME keeps to the pins whose names hold that text. "carpin migrate" and "carpin audit" do the same.
import { createPinner, loadConfig } from 'carpin'

const [from = 'pinata', name] = process.argv.slice(2)
const pinner = await createPinner(await loadConfig())
try {
  const moved = await pinner.migrate({
    from,
    name,
    maxDisk: '20GB',
    report: 'moved.csv',
    onItem: (item) => console.log(`${item.state} ${item.cid} ${item.name}`),
  })

  // So far there is only the new providers' word. Before closing the old account, ask them for every block.
  const { roots, short, verdicts } = await pinner.audit({ full: true })
  console.log(`Audited ${roots}: ${short} short of copies, ${verdicts.claimed} that could not be read back`)
  if (!moved.ok || short > 0 || verdicts.claimed > 0) process.exitCode = 1
} finally {
  await pinner.close()
}
