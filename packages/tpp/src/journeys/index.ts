export { toJUnit } from './junit';
export { readJourney, type ReadJourney } from './read';
export { runJourney, type JourneyResult, type StepResult } from './run';
export { JourneyFile } from './schema';
