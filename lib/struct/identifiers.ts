import { invalid } from '../support/errors.ts';

// Which names may reach shader text. The browser tests hold these lists against Chromium.

/** The keywords and reserved words of WGSL. */
const WGSL_WORDS = `
  alias break case const const_assert continue continuing default diagnostic discard else enable
  false fn for if let loop override requires return struct switch true var while NULL Self abstract
  active alignas alignof as asm asm_fragment async attribute auto await become cast catch class
  co_await co_return co_yield coherent column_major common compile compile_fragment concept
  const_cast consteval constexpr constinit crate debugger decltype delete demote demote_to_helper do
  dynamic_cast enum explicit export extends extern external fallthrough filter final finally friend
  from fxgroup get goto groupshared highp impl implements import inline instanceof interface layout
  lowp macro macro_rules match mediump meta mod module move mut mutable namespace new nil noexcept
  noinline nointerpolation non_coherent noncoherent noperspective null nullptr of operator package
  packoffset partition pass patch pixelfragment precise precision premerge priv protected pub public
  readonly ref regardless register reinterpret_cast require resource restrict self set shared sizeof
  smooth snorm static static_assert static_cast std subroutine super target template this
  thread_local throw trait try type typedef typeid typename typeof union unless unorm unsafe unsized
  use using varying virtual volatile wgsl where with writeonly yield`;

/** A struct of such a name would hide a type that the declarations use. */
const WGSL_TYPES = /^([fiu]32|f16|array|vec[2-4]|mat[2-4]x[2-4])$/;

/** A struct of such a name would hide a word that declares its buffer, as in `var<uniform>`. */
const WGSL_BUFFER_WORDS = { uniform: ['uniform'], storage: ['storage', 'read_write'] };
type AddressSpace = keyof typeof WGSL_BUFFER_WORDS;

/** Those of GLSL ES 3.00, but for the families below. */
const GLSL_WORDS = `
  const uniform layout centroid flat smooth break continue do for while switch case default if else
  in out inout float int uint void bool true false invariant discard return lowp mediump highp
  precision struct attribute varying coherent volatile restrict readonly writeonly resource
  atomic_uint noperspective patch sample subroutine common partition active asm class union enum
  typedef template this goto inline noinline public static extern external interface long short
  double half fixed unsigned superp input output filter sizeof cast namespace using`;

const GLSL_FAMILIES =
  /^([biudhf]?vec[2-4]|mat[2-4](x[2-4])?|[iu]?(sampler|image)([123]D|Cube|Buffer)(Array|Shadow|Rect|MS)*)$/;
/** Reserved beginnings, which include the predefined macros. */
const GLSL_RESERVED = /^(gl_|GL_[A-Z]|_?webgl_)|__/;
const MAX_GLSL_NAME_LENGTH = 256;

function checkUnreserved(
  name: string,
  subject: string,
  language: string,
  words: string,
  taken: boolean,
): void {
  if (!taken && !words.split(/\s/).includes(name)) return;
  throw invalid(subject, `no word that ${language} reserves (${name}_ would do)`, name);
}

/** `space` is given for the name of a struct: the address space that it is laid out for. */
export function checkWgslName(name: string, subject: string, space?: AddressSpace): void {
  if (!/^(\p{XID_Start}|_(?!_|$))\p{XID_Continue}*$/u.test(name)) {
    const expected = 'a WGSL identifier: letters, digits and _, with no digit or __ first';
    throw invalid(subject, expected, name);
  }
  const hides =
    space !== undefined && (WGSL_TYPES.test(name) || WGSL_BUFFER_WORDS[space].includes(name));
  checkUnreserved(name, subject, 'WGSL', WGSL_WORDS, hides);
}

/** A struct may have this name, as long as nobody asks for its text, where it would hide the type. */
export function checkPrintedName(name: string, subject: string): void {
  checkUnreserved(name, subject, 'WGSL', 'atomic', false);
}

export function checkGlslName(name: string, subject: string): void {
  if (
    !/^[A-Za-z_]\w*$/.test(name) ||
    GLSL_RESERVED.test(name) ||
    name.length > MAX_GLSL_NAME_LENGTH
  ) {
    const letters = `up to ${MAX_GLSL_NAME_LENGTH} ASCII letters, digits and single _`;
    throw invalid(
      subject,
      `a GLSL identifier: ${letters}, with no digit, gl_ or webgl_ first`,
      name,
    );
  }
  checkUnreserved(name, subject, 'GLSL', GLSL_WORDS, GLSL_FAMILIES.test(name));
}
