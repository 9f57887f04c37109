import { useProgram } from './program.js';
import { createSwitch } from './switch.js';
import { DT, GRAVITY, Particle, particles, WAYS } from './ways.js';

const BIRTHS_A_FRAME = 280;

let time = 0;

/** Stars are born along three turning arms, each in a circular orbit. */
function giveBirth(arm, age) {
  const radius = 0.06 + 0.9 * Math.random() ** 1.3;
  const scatter = (Math.random() - 0.5) * (Math.random() + 0.3) * 1.3;
  const angle = arm * ((2 * Math.PI) / 3) - radius * 4 + scatter + time * 0.25;
  const [cos, sin, speed] = [Math.cos(angle), Math.sin(angle), Math.sqrt(GRAVITY)];
  particles.push({
    position: { x: radius * cos, y: radius * sin },
    velocity: { x: -speed * sin, y: speed * cos },
    color: { r: 1.1 - radius, g: 0.55, b: 0.25 + radius, a: 0.55 },
    age,
    lifetime: 4 + 4 * Math.random(),
  });
}

/** Backwards, so that the particle which takes a dead one's place has been looked at already. */
function removeDead() {
  for (let i = particles.length - 1; i >= 0; i--) {
    const { age, lifetime } = particles.at(i);
    if (age >= lifetime) particles.swapRemove(i);
  }
}

const move = createSwitch(document.querySelector('fieldset'), WAYS);

async function step() {
  time += DT;
  for (let i = 0; i < BIRTHS_A_FRAME; i++) giveBirth(i % 3, 0);
  await move();
  removeDead();
}

for (let i = 0; i < 100_000; i++) giveBirth(i % 3, 6 * Math.random());

function start(gl, status) {
  const { canvas } = gl;
  const program = useProgram(
    gl,
    `attribute vec2 position, life; attribute vec4 color; uniform vec2 scale; varying vec4 tint;
     void main() {
       gl_Position = vec4(position * scale, 0, 1);
       gl_PointSize = 1.5;
       tint = vec4(color.rgb, color.a * sin(3.14159 * life.x / life.y));
     }`,
    'precision mediump float; varying vec4 tint; void main() { gl_FragColor = tint; }',
  );
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  for (const [name, field, size, type] of [
    ['position', 'position', 2, gl.FLOAT],
    ['color', 'color', 4, gl.UNSIGNED_BYTE],
    ['life', 'age', 2, gl.FLOAT],
  ]) {
    const location = gl.getAttribLocation(program, name);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(
      location,
      size,
      type,
      true,
      Particle.byteLength,
      Particle.offsetOf(field),
    );
  }
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE);
  gl.clearColor(0.027, 0.031, 0.059, 1);

  requestAnimationFrame(function draw() {
    status.textContent = `${particles.length.toLocaleString('en-US')} particles, ${Particle.byteLength} bytes each, in one list of structs`;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.uniform2f(gl.getUniformLocation(program, 'scale'), 0.95, 0.85);
    gl.bufferData(gl.ARRAY_BUFFER, particles.bytes, gl.DYNAMIC_DRAW);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.drawArrays(gl.POINTS, 0, particles.length);
    // Reading a pixel waits for the GPU, so that the step after the paint is timed alone. It must
    // come before the paint: later, WebGL would first clear the canvas, and the screen show that.
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    setTimeout(async () => {
      await step();
      requestAnimationFrame(draw);
    });
  });
}

const gl = document.querySelector('canvas').getContext('webgl2', { alpha: false });
const status = document.querySelector('p');
if (gl) start(gl, status);
else status.textContent = 'This page needs WebGL 2.';
