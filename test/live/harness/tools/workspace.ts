import { ChildProcess, spawn, StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, openSync, readdirSync, rmSync } from 'node:fs';
import { AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { CACHE } from './software';

export const RUNS = join(CACHE, 'runs');

// Short runs on few cores gain more from a quick start than from optimised code.
export const QUICK_JVM = [
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  // Else loading classes sets off one full collection after another.
  '-XX:MetaspaceSize=200m',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
  '-XX:+DisplayVMOutputToStderr',
  '-Xmx768m',
  '-Djava.net.preferIPv4Stack=true',
];

export interface ProcessOptions {
  readonly env?: Record<string, string>;
  /** `lines` keeps the output for the caller to read, and `ipc` adds Node's message channel. */
  readonly talk?: 'lines' | 'ipc';
}

/** A scratch folder and the processes that run in it. Its logs stay until the next run; all else goes on `close`. */
export class Workspace {
  public readonly root: string;
  private readonly processes = new Set<ChildProcess>();
  private closed = false;

  constructor() {
    mkdirSync(RUNS, { recursive: true });
    this.root = mkdtempSync(join(RUNS, `${new Date().toISOString().slice(11, 19).replaceAll(':', '')}-`));
  }

  public folder(name: string): string {
    return mkdtempSync(join(this.root, `${name}-`));
  }

  /** A process gets only the environment given, so no credential of this machine can reach it. */
  public start(name: string, command: string, args: string[], options: ProcessOptions = {}): ChildProcess {
    if (this.closed) throw new Error(`${name} was started after the workspace closed.`);
    const log = openSync(join(this.root, `${name}.log`), 'a');
    const stdio: StdioOptions = ['pipe', options.talk === 'lines' ? 'pipe' : log, log];
    const child = spawn(command, args, {
      cwd: this.root,
      env: { PATH: process.env.PATH, HOME: this.root, AWS_EC2_METADATA_DISABLED: 'true', ...options.env },
      stdio: options.talk === 'ipc' ? [...stdio, 'ipc'] : stdio,
    });
    child.stdin!.on('error', () => undefined);
    this.processes.add(child);
    child.once('exit', () => this.processes.delete(child));
    return child;
  }

  public java(name: string, args: string[], options?: ProcessOptions): ChildProcess {
    return this.start(name, 'java', [...QUICK_JVM, `-Djava.io.tmpdir=${this.folder('tmp')}`, ...args], options);
  }

  public async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.processes].map(kill));
    for (const entry of readdirSync(this.root).filter((name) => !name.endsWith('.log'))) {
      rmSync(join(this.root, entry), { recursive: true, force: true });
    }
  }
}

export async function kill(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill('SIGKILL');
  await once(child, 'exit');
}

// Below the range that the system hands to outgoing connections, so none of those takes a port before its server does.
let nextPort = 12_000 + (process.pid % 180) * 100;

export async function freePort(): Promise<number> {
  for (;;) {
    const server = createServer().listen(nextPort++, '127.0.0.1');
    try {
      await once(server, 'listening');
    } catch {
      continue;
    }
    const { port } = server.address() as AddressInfo;
    await once(server.close(), 'close');
    return port;
  }
}
