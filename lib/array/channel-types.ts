// The type of `channels` is exact where an array is made with `planar: true`. These types keep that
// from refusing programs that take any array's channels for "some typed arrays, or undefined".
// They lean on how the checker compares, so test/releases holds them to TypeScript 5 and 7.

/**
 * `Known`, which after `!`, `?.` or a test for truth also takes any string as a key. Until then the
 * halves share no index signature, so a misspelt path is an error. Those tests remove the `void` half.
 */
export type WithAnyKey<Known, Channel> =
  | NoInfer<Known & Readonly<Record<string, Channel>>>
  // biome-ignore lint/suspicious/noConfusingVoidType: with `undefined`, this half would be `never`
  | NoInfer<Known & { readonly [path: string & {}]: Channel } & void>;

/**
 * Just `Channels`, in a form that the checker passes over when one array is assigned to another.
 * It compares their `Demanded` instead, which is `Channels` unless an array says otherwise.
 */
export type Uncompared<Channels> = Channels extends infer Same extends Channels ? Same : never;

/**
 * The `Demanded` of an array that was made planar, whose variable may later be given an interleaved
 * one. The optional key allows that, and still keeps a union of the two from passing for planar.
 */
export type AnyLayout = (object & { readonly '~planar'?: never }) | undefined;
