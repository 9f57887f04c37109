// A program written against 5fd6374, with all of its exports and types.
import namedtypedtuple from 'named-typed-tuple';
import { rowCodec } from 'named-typed-tuple/binary';
import { check } from './parts/check.js';
import { User } from './parts/formats.js';
import './parts/values.js';

export const Size = namedtypedtuple(['width', 'height'], { dtype: 'uint16' });
const area: number = Size.of(2, 3).reduce((product, side) => product * side, 1);
check(area, 6);

export const codecs = [User].map(rowCodec);
check(codecs.length, 1);
