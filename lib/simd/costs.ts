// What decides between SIMD and JavaScript. The unit is a simple instruction, of which a processor does
// some fifteen in a nanosecond. benchmark/fit-costs.js fits these to measurements.

export const COSTS = {
  // An instruction, for all its lanes.
  simple: 1,
  address: 0.5,
  shuffle: 1,
  conversion: 2,
  laneMove: 2,
  extreme: 8,
  division: 12,
  callForLane: 120,
  // Running a loop, and bringing its records.
  call: 1200,
  stream: 300,
  copy: 700,
  copiedByte: 0.25,
  pickedWord: 9,
  // What JavaScript takes.
  scalarOperator: 1,
  scalarAccess: 1.3,
  scalarConversion: 1.2,
  scalarRounding: 8,
  scalarBranch: 3,
  scalarRound: 2,
  scalarDivision: 12,
  scalarFunction: 100,
  /** The share of an inner loop's rounds that a record takes part in, where nothing bounds their number. */
  evenness: 0.6,
  /** An addition that must wait for the one before. */
  waiting: 12,
  /** JavaScriptCore's code for a plain loop is quicker than others', and its SIMD is not. */
  shareInJavaScriptCore: 0.7,
  /** It also takes so many times as long to reach memory lane by lane. */
  movesInJavaScriptCore: 1.5,
  /** Estimates are rough, so SIMD must promise to take no more than this share of the time. */
  margin: 0.9,
};

/** How often an inner loop is taken to go round. */
export const USUAL_ROUNDS = 8;
/** How often a branch that can be skipped is taken to run. It is low, as SIMD gains least where that is rare. */
export const BRANCH_SHARE = 0.125;
