// Hands each message to the WebAssembly module, and posts its answer.

import type { Reply } from "./protocol";

interface Module {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  answer(): number;
}

const compiled = fetch("mouse2c.wasm").then(async (file) =>
  WebAssembly.compile(await file.arrayBuffer()),
);

async function instantiate(): Promise<Module> {
  const instance = await WebAssembly.instantiate(await compiled, {
    page: { milliseconds: Date.now },
  });
  return instance.exports as unknown as Module;
}

let ready = instantiate();

function ask(module: Module, request: unknown): Reply {
  // The memory can move whenever the module runs, so each view of it is made afresh.
  const buffer = (length: number): Uint8Array => {
    const address = module.buffer(length) >>> 0;
    return new Uint8Array(module.memory.buffer, address, length);
  };
  const bytes = new TextEncoder().encode(JSON.stringify(request));
  buffer(bytes.length).set(bytes);
  return JSON.parse(new TextDecoder().decode(buffer(module.answer()))) as Reply;
}

onmessage = async ({ data }: MessageEvent<unknown>) => {
  try {
    postMessage(ask(await ready, data));
  } catch (error) {
    // A trap leaves the module in no state to go on.
    ready = instantiate();
    postMessage({ error: String(error) } satisfies Reply);
  }
};
