/** Ends the run with one line of counts. A file that fails outside its tests counts as a failure. */
export class CountsReporter {
  onTestRunEnd(modules, unhandledErrors) {
    const counts = { passed: 0, failed: unhandledErrors.length, skipped: 0, pending: 0 }
    for (const module of modules) {
      const failedBefore = counts.failed
      for (const test of module.children.allTests()) counts[test.result().state]++
      if (module.state() === 'failed' && counts.failed === failedBefore) counts.failed++
    }
    const skipped = counts.skipped + counts.pending
    process.once('exit', () => {
      console.log(`${counts.passed} passed, ${counts.failed} failed${skipped ? `, ${skipped} skipped` : ''}`)
    })
  }
}
