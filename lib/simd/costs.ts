// What decides between SIMD and JavaScript. The unit is a simple instruction, of which a processor does
// some fifteen in a nanosecond. benchmark/fit-costs.js fits these to measurements.

export const COSTS = {
  // An instruction, for all its lanes.
  simple: 1,
  address: 0.76,
  shuffle: 1.2,
  conversion: 1.3,
  laneMove: 1.2,
  extreme: 8,
  division: 5.7,
  callForLane: 89,
  // Running a loop, and bringing its records.
  call: 1100,
  stream: 250,
  copy: 1200,
  /** The share of a call and its streams that is left where it has the plan of the one before. */
  again: 0.5,
  copiedByte: 0.18,
  pickedWord: 21,
  // What JavaScript takes.
  scalarOperator: 0.71,
  scalarAccess: 1.8,
  scalarConversion: 1.2,
  scalarRounding: 8.8,
  scalarBranch: 4.6,
  scalarRound: 1.9,
  scalarDivision: 17,
  scalarFunction: 84,
  /** The share of an inner loop's rounds that a record takes part in, where nothing bounds their number. */
  evenness: 0.43,
  /** An addition that must wait for the one before. */
  waiting: 9,
  /** JavaScriptCore's code for a plain loop is quicker than others', and its SIMD is not. */
  shareInJavaScriptCore: 0.59,
  /** It also takes so many times as long to reach memory lane by lane. */
  movesInJavaScriptCore: 1.8,
  /** Estimates are rough, so SIMD must promise to take no more than this share of the time. */
  margin: 0.9,
};

/** How often an inner loop is taken to go round. */
export const USUAL_ROUNDS = 8;
/** How often a branch that can be skipped is taken to run. It is low, as SIMD gains least where that is rare. */
export const BRANCH_SHARE = 0.125;
