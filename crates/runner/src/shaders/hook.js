// Runs in every document and worker before the page's own scripts. It reports each shader module that the page creates,
// and compiles its replacement if it has one. The argument is a list of pairs of an original and its replacement.
(pairs) => {
  const prototype = globalThis.GPUDevice?.prototype;
  if (!prototype) return;
  const [replacements, send, { createShaderModule }] = [new Map(pairs), globalThis.clipspaceReport, prototype];
  prototype.createShaderModule = function (descriptor) {
    const code = String(descriptor.code);
    send?.(JSON.stringify({ shader: [descriptor.label || "<shader of the page>", code] }));
    const replacement = replacements.get(code);
    return createShaderModule.call(this, replacement ? { ...descriptor, code: replacement } : descriptor);
  };
}
