import { rowCodec, schema } from '../../../dist/binary.js';

// A worklet has no TextEncoder and no TextDecoder.
const rows = rowCodec(schema({ name: 'Café', fields: { text: 'string' } }));
const { text } = rows.decode(rows.encode({ text: 'café😀'.repeat(50) }));

registerProcessor(
  'text-as-samples',
  class extends AudioWorkletProcessor {
    process(_inputs, [[samples]]) {
      for (let i = 0; i < samples.length; i++) samples[i] = text.charCodeAt(i);
      return true;
    }
  },
);
