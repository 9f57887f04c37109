export { help, helpText } from './help.ts';
