// What decides between SIMD and JavaScript. The unit is a simple instruction, of which a processor does
// some fifteen in a nanosecond. benchmark/fit-costs.js fits these to measurements.

export const COSTS = {
  // An instruction, for all its lanes.
  simple: 1,
  address: 0.82,
  shuffle: 1,
  conversion: 0.92,
  laneMove: 1,
  extreme: 8,
  division: 3.8,
  callForLane: 74,
  // Running a loop, and bringing its records.
  call: 1200,
  stream: 250,
  copy: 1700,
  /** The share of a call and its streams that is left where it has the plan of the one before. */
  again: 0.28,
  copiedByte: 0.18,
  pickedWord: 37,
  /** Giving one back to shared memory. No program of the fit does that. */
  scatteredWord: 9,
  // What JavaScript takes.
  scalarOperator: 0.55,
  scalarAccess: 2.2,
  scalarConversion: 0.83,
  scalarRounding: 8,
  scalarBranch: 5.4,
  scalarRound: 2.4,
  scalarDivision: 13,
  scalarFunction: 72,
  /** The share of an inner loop's rounds that a record takes part in, where nothing bounds their number. */
  evenness: 0.33,
  /** An addition that must wait for the one before. */
  waiting: 8.6,
  /** JavaScriptCore's code for a plain loop is quicker than others', and its SIMD is not. */
  shareInJavaScriptCore: 0.65,
  /** It is quicker still at reaching an element. */
  accessInJavaScriptCore: 0.6,
  /** Its SIMD takes so many times as long to reach memory lane by lane. */
  movesInJavaScriptCore: 1.7,
  /** SIMD must promise to take no more than this share of the time. The fit errs on the side of JavaScript. */
  margin: 0.98,
};

/** How often an inner loop is taken to go round. */
export const USUAL_ROUNDS = 8;
/** How often a branch that can be skipped is taken to run. It is low, as SIMD gains least where that is rare. */
export const BRANCH_SHARE = 0.125;
