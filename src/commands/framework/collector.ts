let tuned = false;

/**
 * For long runs of short-lived strings. V8 would grow its young generation to 32 MB and sweep it on
 * several threads; kept small and on one thread, the same memory is used again instead of being mapped
 * afresh. It takes a few milliseconds to set, and belongs to the command, never to a library's host.
 */
export function tuneCollectorForScanning(): void {
  // A flag that a later V8 no longer knows would print an error.
  if (tuned || Number.parseInt(process.versions.node, 10) > 24) return;
  tuned = true;
  const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--no-parallel-scavenge');
}

/** Code that is cached after that would be rejected by every later run. */
export function collectorIsTuned(): boolean {
  return tuned;
}
