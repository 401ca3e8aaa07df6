// What the examples in the docs may use without declaring it.
declare const vpc: import('aws-cdk-lib/aws-ec2').IVpc;
declare const bucket: import('aws-cdk-lib/aws-s3').IBucket;
declare const role: import('aws-cdk-lib/aws-iam').IRole;
declare const secret: import('aws-cdk-lib/aws-secretsmanager').ISecret;
declare const cluster: import('secure-kafka-constructs/aws-cdk').MskCluster;
declare const orders: import('secure-kafka-constructs/aws-cdk').MskTopic;
declare const totals: import('secure-kafka-constructs/aws-cdk').MskTopic;
declare const job: import('secure-kafka-constructs/aws-cdk').FlinkApplication;
declare const runtime: import('secure-kafka-constructs/aws-cdk').FlinkRuntime;
declare const code: import('secure-kafka-constructs/aws-cdk').FlinkCode;
declare const handler: import('aws-cdk-lib/aws-lambda').Function;
declare const service: import('aws-cdk-lib/aws-ecs').FargateService;
declare const alarmActions: import('aws-cdk-lib/aws-cloudwatch').IAlarmAction[];
declare const strimzi: import('secure-kafka-constructs/kubernetes').StrimziCluster;
declare const deployment: import('secure-kafka-constructs/kubernetes').FlinkDeployment;
