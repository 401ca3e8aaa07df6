package harness;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.UserScramCredentialAlteration;
import org.apache.kafka.clients.admin.UserScramCredentialDeletion;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.*;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.quota.*;
import org.apache.kafka.common.resource.*;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Kafka's Java clients, driven by one JSON request a line. Each request brings its own client properties. */
public final class Client {
  private static final ObjectMapper JSON = new ObjectMapper();

  public record Request(
      int id,
      String action,
      Map<String, Object> properties,
      String name,
      String password,
      String mechanism,
      boolean keyless,
      List<String> values,
      Integer partitions,
      Short replicas,
      Map<String, String> config) {}

  private static final PrintStream REPLIES = new PrintStream(System.out, true, StandardCharsets.UTF_8);

  public static void main(String[] args) throws Exception {
    System.setOut(System.err);
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      Request request = JSON.readValue(line, Request.class);
      new Thread(() -> answer(request)).start();
    }
    Runtime.getRuntime().halt(0);
  }

  private static void answer(Request request) {
    Map<String, Object> reply = new HashMap<>(Map.of("id", request.id()));
    try {
      reply.put("result", perform(request));
    } catch (Throwable error) {
      List<String> causes = new ArrayList<>();
      for (Throwable cause = error; cause != null; cause = cause.getCause()) {
        causes.add(cause.toString());
      }
      reply.put("error", String.join("\n", causes));
    }
    REPLIES.println(JSON.valueToTree(reply).toString());
  }

  private static Object perform(Request request) throws Exception {
    if (request.action().equals("write")) {
      return write(request);
    }
    if (request.action().equals("read") || request.action().equals("resume")) {
      return read(request);
    }
    if (request.action().equals("summary")) {
      List<String> values = read(request);
      return Map.of("count", values.size(), "first", values.subList(0, Math.min(values.size(), 3)));
    }
    if (request.action().equals("decisions")) {
      return MskAuthorizer.DECISIONS;
    }
    try (Admin admin = Admin.create(request.properties())) {
      return switch (request.action()) {
        case "brokerCount" -> admin.describeCluster().nodes().get().size();
        case "topics" -> admin.listTopics().names().get();
        case "topic" -> topic(admin, request.name());
        case "firstOffset" -> offset(admin, new TopicPartition(request.name(), 0), OffsetSpec.earliest());
        case "lags" -> lags(admin);
        case "logFolders" -> admin.describeLogDirs(List.of(1)).allDescriptions().get().get(1).keySet();
        case "brokerSetting" -> brokerSetting(admin, request.name());
        case "acls" -> acls(admin);
        case "setUser" -> setUser(admin, request.name(), request.password(), request.mechanism());
        case "createTopic" -> createTopic(admin, request);
        case "alterTopic" -> alterTopic(admin, request);
        case "setQuotas" -> setQuotas(admin, request);
        case "deleteTopic" -> admin.deleteTopics(Set.of(request.name())).all().get();
        case "setAcls" -> setAcls(admin, request.name(), request.values());
        default -> throw new IllegalArgumentException(request.action());
      };
    }
  }

  private static Object write(Request request) throws Exception {
    boolean transactional = request.properties().containsKey("transactional.id");
    try (var producer = new KafkaProducer<>(request.properties(), new StringSerializer(), new StringSerializer())) {
      if (transactional) {
        producer.initTransactions();
        producer.beginTransaction();
      }
      var sends =
          request.values().stream()
              .map(value -> producer.send(new ProducerRecord<>(request.name(), request.keyless() ? null : value, value)))
              .toList();
      for (var send : sends) {
        send.get();
      }
      if (transactional) {
        producer.commitTransaction();
      }
      return sends.size();
    }
  }

  /** All that the topic holds now, or to resume, what follows the group's offsets. With a group, it commits too. */
  private static List<String> read(Request request) {
    try (var consumer = new KafkaConsumer<>(request.properties(), new StringDeserializer(), new StringDeserializer())) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(request.name()).stream().map(p -> new TopicPartition(p.topic(), p.partition())).toList();
      consumer.assign(partitions);
      if (!request.action().equals("resume")) {
        consumer.seekToBeginning(partitions);
      }
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      List<String> values = new ArrayList<>();
      while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
        consumer.poll(Duration.ofMillis(100)).forEach(record -> values.add(record.value()));
      }
      if (request.properties().containsKey("group.id")) {
        consumer.commitSync();
      }
      return values;
    }
  }

  private static Object topic(Admin admin, String name) throws Exception {
    TopicDescription topic = admin.describeTopics(Set.of(name)).allTopicNames().get().get(name);
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, name);
    Map<String, String> config =
        admin.describeConfigs(Set.of(resource)).all().get().get(resource).entries().stream()
            .filter(entry -> entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG)
            .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
    int copies = topic.partitions().get(0).replicas().size();
    return Map.of("partitions", topic.partitions().size(), "replicationFactor", copies, "config", config);
  }

  private static long offset(Admin admin, TopicPartition partition, OffsetSpec which) throws Exception {
    return admin.listOffsets(Map.of(partition, which)).partitionResult(partition).get().offset();
  }

  private static Map<String, Long> lags(Admin admin) throws Exception {
    Map<String, Long> lags = new HashMap<>();
    for (var group : admin.listConsumerGroups().all().get()) {
      for (var done : admin.listConsumerGroupOffsets(group.groupId()).partitionsToOffsetAndMetadata().get().entrySet()) {
        lags.merge(group.groupId(), offset(admin, done.getKey(), OffsetSpec.latest()) - done.getValue().offset(), Long::sum);
      }
    }
    return lags;
  }

  private static String brokerSetting(Admin admin, String name) throws Exception {
    ConfigResource broker = new ConfigResource(ConfigResource.Type.BROKER, "1");
    return admin.describeConfigs(Set.of(broker)).all().get().get(broker).get(name).value();
  }

  private static List<String> acls(Admin admin) throws Exception {
    return admin.describeAcls(AclBindingFilter.ANY).values().get().stream()
        .map(
            acl ->
                "%s %s %s %s %s %s"
                    .formatted(
                        acl.entry().principal(),
                        acl.entry().permissionType(),
                        acl.entry().operation(),
                        acl.pattern().resourceType(),
                        acl.pattern().patternType(),
                        acl.pattern().name()))
        .sorted()
        .toList();
  }

  private static Object createTopic(Admin admin, Request request) throws Exception {
    if (admin.listTopics().names().get().contains(request.name())) {
      return null;
    }
    NewTopic topic =
        new NewTopic(request.name(), Optional.ofNullable(request.partitions()), Optional.ofNullable(request.replicas()));
    return admin.createTopics(List.of(topic.configs(request.config()))).all().get();
  }

  private static Object alterTopic(Admin admin, Request request) throws Exception {
    var topic = new ConfigResource(ConfigResource.Type.TOPIC, request.name());
    List<AlterConfigOp> changes = new ArrayList<>();
    request.config().forEach((key, value) -> changes.add(new AlterConfigOp(new ConfigEntry(key, value), AlterConfigOp.OpType.SET)));
    for (ConfigEntry entry : admin.describeConfigs(Set.of(topic)).all().get().get(topic).entries()) {
      if (entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG && !request.config().containsKey(entry.name())) {
        changes.add(new AlterConfigOp(entry, AlterConfigOp.OpType.DELETE));
      }
    }
    admin.incrementalAlterConfigs(Map.of(topic, changes)).all().get();
    if (request.partitions() == null) {
      return null;
    }
    return admin.createPartitions(Map.of(request.name(), NewPartitions.increaseTo(request.partitions()))).all().get();
  }

  private static Object setQuotas(Admin admin, Request request) throws Exception {
    var user = new ClientQuotaEntity(Map.of(ClientQuotaEntity.USER, request.name()));
    List<ClientQuotaAlteration.Op> changes = new ArrayList<>();
    request.config().forEach((key, value) -> changes.add(new ClientQuotaAlteration.Op(key, Double.valueOf(value))));
    admin.alterClientQuotas(List.of(new ClientQuotaAlteration(user, changes))).all().get();
    return admin.describeClientQuotas(ClientQuotaFilter.all()).entities().get().get(user);
  }

  private static Object setAcls(Admin admin, String principal, List<String> lines) throws Exception {
    var entries = new AccessControlEntryFilter(principal, null, AclOperation.ANY, AclPermissionType.ANY);
    var before = admin.describeAcls(new AclBindingFilter(ResourcePatternFilter.ANY, entries)).values().get();
    List<AclBinding> acls = new ArrayList<>();
    for (String line : lines) {
      String[] parts = line.split(" ", 4);
      acls.add(
          new AclBinding(
              new ResourcePattern(ResourceType.valueOf(parts[1]), parts[3], PatternType.valueOf(parts[2])),
              new AccessControlEntry(principal, "*", AclOperation.valueOf(parts[0]), AclPermissionType.ALLOW)));
    }
    // A running client must never lack an ACL that it has both before and after.
    admin.createAcls(acls).all().get();
    admin.deleteAcls(before.stream().filter(acl -> !acls.contains(acl)).map(AclBinding::toFilter).toList()).all().get();
    return null;
  }

  /** No password removes the user. */
  private static Object setUser(Admin admin, String name, String password, String method) throws Exception {
    ScramMechanism mechanism = ScramMechanism.fromMechanismName(method);
    UserScramCredentialAlteration change =
        password == null
            ? new UserScramCredentialDeletion(name, mechanism)
            : new UserScramCredentialUpsertion(name, new ScramCredentialInfo(mechanism, 4096), password);
    return admin.alterUserScramCredentials(List.of(change)).all().get();
  }
}
