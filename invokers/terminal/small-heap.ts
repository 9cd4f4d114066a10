// Node's own modules come compiled for V8's default flags. After a change of flags they would be compiled again.
import 'node:assert';
import 'node:crypto';
import 'node:tls';
import 'node:zlib';
import v8 from 'node:v8';

/**
 * V8 lets garbage grow to several times what is alive, which takes a large mailing past the 150 MB that a small host
 * allows. These make it collect sooner. Only a process of our own may set them, so the library does not.
 * Set them before the bulk of the code loads: the heap does not give back what it has grown by then.
 */
export function keepHeapSmall(): void {
  v8.setFlagsFromString('--heap-growing-percent=30');
  v8.setFlagsFromString('--semi-space-growth-factor=1');
}
