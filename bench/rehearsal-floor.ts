// Starts a rehearsal's broker and Flink at once, with no TLS, topic, rule or job, and ends them.
import { once } from 'node:events';
import { FlinkJob } from '../lib/rehearsal/flink/flink-job';
import { launchOf } from '../lib/rehearsal/flink/launch';
import { Brokers } from '../lib/rehearsal/kafka/brokers';
import { Workspace } from '../lib/rehearsal/machine/workspace';

async function floor() {
  const workspace = new Workspace();
  const launch = await launchOf(workspace, 'FLINK-1_20', '');
  const flink = new FlinkJob(workspace, { ...launch, name: 'bare', settings: {}, after: new Promise(() => {}) });
  const brokers = await Brokers.plan(workspace, { count: 1, serverProperties: '', listeners: {} });
  await Promise.all([brokers.start(), once(flink.events, 'listening')]);
  await workspace.close();
}

void floor();
