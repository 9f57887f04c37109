import bilinear from './bilinear.js';
import boxBlur from './box-blur.js';
import collatz from './collatz.js';
import directFilter from './direct-filter.js';
import haversine from './haversine.js';
import nearestCentre from './nearest-centre.js';
import rgbaBytes from './rgba-bytes.js';
import smoothing from './smoothing.js';
import springs from './springs.js';
import stateMachine from './state-machine.js';
import stencil from './stencil.js';

// Other programs of the same kinds, which show whether a gain holds beyond the twenty. They have the
// forms `hand` and `natural`.

export const KINDS = {
  directFilter,
  stencil,
  boxBlur,
  rgbaBytes,
  collatz,
  nearestCentre,
  stateMachine,
  bilinear,
  haversine,
  springs,
  smoothing,
};
