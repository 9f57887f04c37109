import { compose, transform } from 'named-typed-tuple/bulk';
import { matrixMath, quatMath, shapes, vectorMath } from 'named-typed-tuple/math';
import { assign, struct } from 'named-typed-tuple/struct';
import { accepts, typeOf } from './same.js';

const { Vec3, Vec4, Quat, Mat3, Mat4 } = shapes();
const [quat, m4] = [quatMath(Quat), matrixMath(Mat4)];
const theirs = { elements: [1, 0] };
typeOf(quat.fromEuler(1, 2, 3)).is<typeof Quat.prototype>();
typeOf(quat.fromEuler(1, 2, 3, 'ZYX', { x: 0, y: 0, z: 0, w: 0, id: 1 }).id).is<number>();
typeOf(m4.multiply(theirs, Mat4())).is<typeof Mat4.prototype>();
typeOf(m4.invert(Mat4(), theirs)).is<typeof theirs>();
typeOf(m4.normalMatrix(Mat4())).is<typeof Mat3.prototype>();
typeOf(m4.decompose(theirs).rotation).is<typeof Quat.prototype>();
typeOf(vectorMath(Vec3).rotate(Vec3(), Quat()).z).is<number>();
typeOf(vectorMath(Quat).multiply(Quat(), Quat()).w).is<number>();
typeOf(quat.toEuler(Quat())).is<typeof Vec3.prototype>();
typeOf(quat.toEuler(Quat(), 'YXZ')).is<typeof Vec3.prototype>();
typeOf(quat.toEuler(Quat(), undefined, { x: 0, y: 0, z: 0, id: 1 }).id).is<number>();
typeOf(quat.toAxisAngle(Quat())).is<{ axis: typeof Vec3.prototype; angle: number }>();
typeOf(
  quat.toAxisAngle(Quat(), struct({ axis: Vec3, angle: 'float32', on: 'bool' })()).on,
).is<boolean>();
typeOf(quat.angle(Quat(), { x: 0, y: 0, z: 0, w: 1 })).is<number>();
typeOf(
  quatMath(shapes({ dtype: 'float64' }).Quat)
    .toEuler(Quat())
    .subarray(),
).is<Float64Array<ArrayBuffer>>();
typeOf(matrixMath(Mat3).rotation(Quat())).is<typeof Mat3.prototype>();
typeOf(m4.targetTo(Vec3(), Vec3(), Vec3(), theirs)).is<typeof theirs>();
typeOf(matrixMath(Mat3).invert(Mat3(new DOMMatrix()), new DOMMatrix())).is<DOMMatrix>();
// @ts-expect-error: the order comes before `out`
quat.toEuler(Quat(), Vec3());
// @ts-expect-error: `out` needs an angle
quat.toAxisAngle(Quat(), { axis: Vec3() });
// @ts-expect-error: a Mat2 has no rotation by a quaternion
matrixMath(shapes().Mat2).rotation;
// @ts-expect-error: only a Mat4 has it
matrixMath(Mat3).targetTo;
accepts<typeof Quat>(Vec4);
// @ts-expect-error: the api is required
m4.perspective(1, 1, 1, 9);
// @ts-expect-error: no such order
quat.fromEuler(1, 2, 3, 'xyz');
// @ts-expect-error: only a Mat4 has it
matrixMath(Mat3).lookAt;
// @ts-expect-error: no quaternion
quatMath(Vec3);
// @ts-expect-error: no floats
matrixMath(shapes({ dtype: 'int8' }).Mat4);

Mat4.fromObject(theirs).set(theirs);
Mat4.array([theirs, Mat4(theirs)]).set(0, theirs);
assign(struct({ world: Mat4 })(), { world: theirs });
// @ts-expect-error: no matrix
Vec3.array(1).set(0, theirs);
typeOf(compose(Mat4.array(1), Vec3.array(1), Quat(), 2).at(0).m44).is<number>();
transform(Vec3.array(1), theirs, { normal: true });
