import { interleave, namedtypedtuple } from '../../dist/index.js';
import { useLayout, useProgram } from './program.js';

const COUNT = 100_000;
const GRAVITY = 0.02;

// The GPU reads the very bytes that `step` writes: position in xy, velocity in zw.
const Motion = namedtypedtuple(['x', 'y', 'vx', 'vy'], { dtype: 'float32' });
const Rgba = namedtypedtuple(['r', 'g', 'b', 'a'], { dtype: 'uint8' });
const Particle = interleave({ motion: Motion, color: { type: Rgba, normalized: true } });
const particles = Particle.array(COUNT);
const { motion, color } = particles.attributes;

for (let i = 0; i < COUNT; i++) {
  const radius = 0.06 + 0.9 * Math.random() ** 1.3;
  const scatter = (Math.random() - 0.5) * (Math.random() + 0.3) * 1.6;
  const angle = (i % 3) * ((2 * Math.PI) / 3) - radius * 4 + scatter;
  const [cos, sin, speed] = [Math.cos(angle), Math.sin(angle), Math.sqrt(GRAVITY)];
  motion.set(i, { x: radius * cos, y: radius * sin, vx: -speed * sin, vy: speed * cos });
  color.set(i, { r: 1.1 - radius, g: 0.55, b: 0.25 + radius, a: 0.3 });
}

function step(dt) {
  motion.forEach((p) => {
    const pull = (GRAVITY * dt) / (p.x * p.x + p.y * p.y);
    p.vx -= p.x * pull;
    p.vy -= p.y * pull;
    p.x += p.vx * dt;
    p.y += p.vy * dt;
  });
}

function start(gl, status) {
  const { canvas } = gl;
  const program = useProgram(
    gl,
    `attribute vec4 motion, color; uniform vec2 scale; varying vec4 tint;
     void main() { gl_Position = vec4(motion.xy * scale, 0, 1); gl_PointSize = 1.5; tint = color; }`,
    'precision mediump float; varying vec4 tint; void main() { gl_FragColor = tint; }',
  );
  useLayout(gl, program, Particle);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE);
  gl.clearColor(0.027, 0.031, 0.059, 1);
  status.textContent = `${COUNT.toLocaleString('en-US')} particles, ${Particle.byteStride} bytes each, in one tuple array`;

  requestAnimationFrame(function draw() {
    step(1 / 60);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.uniform2f(gl.getUniformLocation(program, 'scale'), 0.95, 0.85);
    gl.bufferData(gl.ARRAY_BUFFER, particles.bytes, gl.DYNAMIC_DRAW);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.drawArrays(gl.POINTS, 0, particles.length);
    requestAnimationFrame(draw);
  });
}

const gl = document.querySelector('canvas').getContext('webgl2', { alpha: false });
const status = document.querySelector('p');
if (gl) start(gl, status);
else status.textContent = 'This page needs WebGL 2.';
