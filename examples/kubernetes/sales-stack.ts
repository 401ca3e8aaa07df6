import { join } from 'node:path';
import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { TerraformOutput, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Delivery } from 'secure-kafka-constructs';
import {
  FlinkSql,
  FlinkSqlDeployment,
  KafkaVersion,
  SqlRunner,
  StateStorage,
  StrimziCluster,
  TableFormat,
  UpgradeMode,
} from 'secure-kafka-constructs/kubernetes';
import { Mode } from './modes';
import { NAMESPACE, schemaRegistry, volumeClaim } from './supporting-objects';

const COLUMNS = 'invoice_id STRING, user_id STRING, product_id STRING, quantity STRING, unit_cost STRING';

/** A SQL job that copies ten sales records. Only the listener and the authentication differ between the modes. */
export class SalesStack extends TerraformStack {
  constructor(scope: Construct, id: string, mode: Mode) {
    super(scope, id);
    new KubernetesProvider(this, 'Kubernetes', { configPath: '~/.kube/config' });
    const name = id.toLowerCase();
    const { listener, signIn, dependsOn } = mode(this);
    const registry = schemaRegistry(this, `${name}-registry`);
    const state = volumeClaim(this, `${name}-state`);

    // So that `terraform destroy` leaves nothing. By default, data is kept, and Terraform refuses to destroy.
    const deletionProtection = false;
    const cluster = new StrimziCluster(this, 'Kafka', {
      namespace: NAMESPACE,
      clusterName: name,
      kafkaVersion: KafkaVersion.V4_2_0,
      listeners: [listener],
      nodePools: [{ name: 'nodes', replicas: 1, volumeSizeGiB: 10 }],
      keepData: false,
      deletionProtection,
      dependsOn,
    });
    const sales = cluster.addTopic('flink.sales.records');
    const copies = cluster.addTopic('flink.sales.copies');

    const job = new FlinkSqlDeployment(this, 'Sales', {
      namespace: NAMESPACE,
      runner: SqlRunner.V0_4_0,
      sql: FlinkSql.fromFile(join(__dirname, 'sales.sql')),
      authentication: signIn('sales'),
      stateStorage: StateStorage.fromVolumeClaim(`${name}-state`),
      checkpointIntervalSeconds: 2,
      deletionProtection,
      dependsOn: [registry.service, state],
    });
    const format = TableFormat.avroConfluent(registry.url);
    job.addSource('SalesRecordTable', sales, {
      schema: `${COLUMNS},
        purchase_time TIMESTAMP(3) METADATA FROM 'timestamp',
        WATERMARK FOR purchase_time AS purchase_time - INTERVAL '1' SECOND`,
      format,
      groupId: 'sales-record-group',
    });
    job.addSink('SalesCopy', copies, { schema: COLUMNS, format, delivery: Delivery.EXACTLY_ONCE });

    // Makes up the sales.
    const shop = new FlinkSqlDeployment(this, 'Shop', {
      namespace: NAMESPACE,
      runner: SqlRunner.V0_4_0,
      sql: FlinkSql.fromInline(`
        CREATE TABLE Invented (${COLUMNS}) WITH ('connector' = 'datagen', 'number-of-rows' = '15');
        INSERT INTO Sales SELECT * FROM Invented;`),
      authentication: signIn('shop'),
      upgradeMode: UpgradeMode.STATELESS,
      dependsOn: [registry.service],
    });
    shop.addSink('Sales', sales, { schema: COLUMNS, format });

    new TerraformOutput(this, 'BootstrapBrokers', { value: cluster.bootstrapBrokers });
  }
}
