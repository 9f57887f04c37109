// Usage: node benchmark/draw-chart.js [FILE]. Draws docs/speed.svg, or FILE, without measuring again.
import { drawChart } from './measurements.js';

drawChart(process.argv[2]);
