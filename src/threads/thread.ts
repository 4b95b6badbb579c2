// What each of the pool's threads starts with. It answers its requests one at a time, in order.
import { type CreateHandler, failureOf, type Handler, type Reply, type Request } from "./protocol.ts";

interface Port {
  onmessage: ((event: MessageEvent<Request>) => void) | null;
  postMessage(message: Reply, transfer: Transferable[]): void;
}

const port = self as unknown as Port;
const handlers = new Map<number, Promise<Handler<unknown, unknown>>>();

async function load(url: string, setup: unknown): Promise<Handler<unknown, unknown>> {
  const create: CreateHandler<unknown, unknown, unknown> = (await import(url)).default;
  return create(setup);
}

async function answer(request: Request): Promise<void> {
  if ("isOver" in request) return void handlers.delete(request.service);
  try {
    if (request.url) handlers.set(request.service, load(request.url, request.setup));
    const handler = await handlers.get(request.service)!;
    const transfer: Transferable[] = [];
    const result = await handler(request.job, transfer);
    port.postMessage({ result }, transfer);
  } catch (error) {
    port.postMessage({ failure: failureOf(error) }, []);
  }
}

let queue: Promise<void> = Promise.resolve();
port.onmessage = ({ data }): void => {
  queue = queue.then(() => answer(data));
};
