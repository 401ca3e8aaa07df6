package harness;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.metadata.authorizer.StandardAuthorizer;
import org.apache.kafka.server.authorizer.Action;
import org.apache.kafka.server.authorizer.AuthorizableRequestContext;
import org.apache.kafka.server.authorizer.AuthorizationResult;

/** Kafka's own ACL authorizer, but for IAM principals: as on MSK, their policies decide and ACLs do not count. */
public final class MskAuthorizer extends StandardAuthorizer {
  private static final Map<String, String> IAM_ACTIONS =
      Map.ofEntries(
          Map.entry("CLUSTER DESCRIBE", "DescribeCluster"),
          Map.entry("CLUSTER ALTER", "AlterCluster"),
          Map.entry("CLUSTER IDEMPOTENT_WRITE", "WriteDataIdempotently"),
          Map.entry("CLUSTER DESCRIBE_CONFIGS", "DescribeClusterDynamicConfiguration"),
          Map.entry("CLUSTER ALTER_CONFIGS", "AlterClusterDynamicConfiguration"),
          Map.entry("TOPIC CREATE", "CreateTopic"),
          Map.entry("TOPIC DESCRIBE", "DescribeTopic"),
          Map.entry("TOPIC ALTER", "AlterTopic"),
          Map.entry("TOPIC DELETE", "DeleteTopic"),
          Map.entry("TOPIC DESCRIBE_CONFIGS", "DescribeTopicDynamicConfiguration"),
          Map.entry("TOPIC ALTER_CONFIGS", "AlterTopicDynamicConfiguration"),
          Map.entry("TOPIC READ", "ReadData"),
          Map.entry("TOPIC WRITE", "WriteData"),
          Map.entry("GROUP DESCRIBE", "DescribeGroup"),
          Map.entry("GROUP DELETE", "DeleteGroup"),
          Map.entry("GROUP READ", "AlterGroup"),
          Map.entry("TRANSACTIONAL_ID DESCRIBE", "DescribeTransactionalId"),
          Map.entry("TRANSACTIONAL_ID WRITE", "AlterTransactionalId"));

  @Override
  public List<AuthorizationResult> authorize(AuthorizableRequestContext request, List<Action> actions) {
    List<AuthorizationResult> results = decide(request, actions);
    if (!Set.of("INTERNAL", "CONTROLLER").contains(request.listenerName())) {
      Witness.note(this, request, actions, results);
    }
    return results;
  }

  private List<AuthorizationResult> decide(AuthorizableRequestContext request, List<Action> actions) {
    if (!isIam(request)) {
      return super.authorize(request, actions);
    }
    String accessKey = request.principal().getName().substring(IamGate.PRINCIPAL_PREFIX.length());
    return actions.stream()
        .map(action -> allows(accessKey, action) ? AuthorizationResult.ALLOWED : AuthorizationResult.DENIED)
        .toList();
  }

  @Override
  public AuthorizationResult authorizeByResourceType(
      AuthorizableRequestContext request, AclOperation operation, ResourceType type) {
    return isIam(request) ? AuthorizationResult.DENIED : super.authorizeByResourceType(request, operation, type);
  }

  private static boolean isIam(AuthorizableRequestContext request) {
    return request.principal().getName().startsWith(IamGate.PRINCIPAL_PREFIX);
  }

  private static boolean allows(String accessKey, Action action) {
    ResourceType type = action.resourcePattern().resourceType();
    String iamAction = IAM_ACTIONS.get(type + " " + action.operation());
    String arnType = type == ResourceType.CLUSTER ? "" : type.name().toLowerCase().replace('_', '-');
    return iamAction != null && IamGate.allows(accessKey, iamAction, arnType, action.resourcePattern().name());
  }
}
