export { ratioCell, slowestOf, spread, timeAndMemoryCell, timeCell } from './cells.js'
export { interleave, measure, median } from './measure.js'
export { formatMemory, formatRatio, formatSeconds, machine, quick, report, table, writing } from './report.js'
export { carpin, clear, floor, growFile, ipfsCar, makeSets, plainEnv, scratchFolder } from './setup.js'
