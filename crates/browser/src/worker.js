// Runs a script in a worker that has not started yet. Chromium adds WebGPU's interfaces only as the worker starts, so the
// script runs again when the worker first reads `navigator`, which it must do before it can use them.
(script) => {
  if (globalThis.document) return;
  script();
  if (globalThis.GPUDevice) return;
  const find = (object) => object && (Object.getOwnPropertyDescriptor(object, "navigator") ?? find(Object.getPrototypeOf(object)));
  const read = find(globalThis)?.get;
  if (!read) return;
  let isDone = false;
  Object.defineProperty(globalThis, "navigator", {
    configurable: true,
    get() {
      if (!isDone) {
        isDone = true;
        script();
      }
      return read.call(globalThis);
    },
  });
}
