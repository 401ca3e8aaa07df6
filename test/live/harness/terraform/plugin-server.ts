import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { parse } from 'protobufjs';

// As much of version 6 of Terraform's plugin protocol as a plan and an apply need.
const { root } = parse(`
  syntax = "proto3";
  message Value { bytes msgpack = 1; bytes json = 2; }
  message Problem { int32 severity = 1; string summary = 2; }
  message Step { string attribute = 1; }
  message Path { repeated Step steps = 1; }
  message Attribute { string name = 1; bytes type = 2; bool optional = 5; bool computed = 6; bool writeOnly = 11; }
  message Block { repeated Attribute attributes = 2; }
  message Schema { Block block = 2; }
  message Nothing {}
  message Schemas {
    Schema provider = 1; map<string, Schema> resource = 2; map<string, Schema> data = 3; map<string, Schema> ephemeral = 8;
  }
  message RawState { bytes json = 1; }
  message Upgrade { string type = 1; RawState state = 3; }
  message Read { string type = 1; Value value = 2; }
  message State { Value value = 1; repeated Problem problems = 2; }
  message Opened { repeated Problem problems = 1; Value value = 3; }
  message Change { string type = 1; Value prior = 2; Value next = 3; Value config = 4; }
  message Planned { Value value = 1; repeated Path replace = 2; repeated Problem problems = 4; }
  message Applied { Value value = 1; repeated Problem problems = 3; }
`);

const CALLS = {
  GetProviderSchema: ['Nothing', 'Schemas'],
  UpgradeResourceState: ['Upgrade', 'State'],
  ReadResource: ['Read', 'State'],
  ReadDataSource: ['Read', 'State'],
  OpenEphemeralResource: ['Read', 'Opened'],
  PlanResourceChange: ['Change', 'Planned'],
  ApplyResourceChange: ['Change', 'Applied'],
};
const ACKNOWLEDGED = [
  'ValidateProviderConfig',
  'ValidateResourceConfig',
  'ValidateDataResourceConfig',
  'ValidateEphemeralResourceConfig',
  'CloseEphemeralResource',
  'GetResourceIdentitySchemas',
  'ConfigureProvider',
  'StopProvider',
];

export type PluginCalls = Record<keyof typeof CALLS, (request: any) => object | Promise<object>>;

export interface PluginServer {
  /** What `TF_REATTACH_PROVIDERS` says of it. */
  readonly address: object;
  stop(): void;
}

/** Serves a Terraform provider from this process, on loopback. */
export async function servePlugin(calls: PluginCalls): Promise<PluginServer> {
  const server = new grpc.Server();
  const all = [...Object.entries(CALLS), ...ACKNOWLEDGED.map((name) => [name, ['Nothing', 'Nothing']] as const)];
  for (const [name, types] of all) {
    const [request, response] = types.map((type) => root.lookupType(type));
    const answer: grpc.handleUnaryCall<object, object> = async (call, reply) => {
      try {
        reply(null, (await calls[name as keyof PluginCalls]?.(call.request)) ?? {});
      } catch (error: any) {
        reply(null, { problems: [{ severity: 1, summary: error.message }] });
      }
    };
    const encode = (message: object) => Buffer.from(response.encode(message).finish());
    server.register(`/tfplugin6.Provider/${name}`, answer, encode, (bytes: Buffer) => request.decode(bytes), 'unary');
  }
  const port = await promisify(server.bindAsync).call(server, '127.0.0.1:0', grpc.ServerCredentials.createInsecure());
  const Addr = { Network: 'tcp', String: `127.0.0.1:${port}` };
  return {
    address: { Protocol: 'grpc', ProtocolVersion: 6, Pid: process.pid, Test: true, Addr },
    stop: () => server.forceShutdown(),
  };
}
